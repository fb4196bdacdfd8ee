//! What the fuzzer runs. It exists only in builds by cargo-fuzz.

use crate::report::render_diagnostics;
use crate::source::{Sources, read_text};
use crate::syntax::parse;
use crate::types::ProcId;
use crate::verify::Project;

/// Decodes, parses, checks and lowers any bytes, and renders the diagnostics. What parses must
/// print as text that parses to the same tree.
pub fn front_end(bytes: &[u8]) {
    let Ok(text) = read_text(bytes) else { return };
    let mut sources = Sources::default();
    let file = sources.add("fuzzed", &text);
    let mut syntax_errors = Vec::new();
    let printed = parse(&sources, file, false, &mut syntax_errors).to_string();

    let mut project = Project::load(sources, bytes.len().is_multiple_of(16));
    if !project.has_errors() {
        project.plans(&(0..project.program.procs.len()).map(ProcId).collect::<Vec<_>>());
    }
    render_diagnostics(&project.sources, &project.diagnostics, false);

    if syntax_errors.is_empty() {
        let again = project.sources.add("printed", &printed);
        assert_eq!(parse(&project.sources, again, false, &mut syntax_errors).to_string(), printed);
    }
}
