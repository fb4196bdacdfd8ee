//! One version of a file, taken through the front end.

use std::panic::{self, AssertUnwindSafe};

use rustc_hash::FxHashMap;

use super::fingerprint::{Fingerprint, Parts};
use super::positions::{Encoding, Lines};
use crate::base::panic_message;
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::ast;
use crate::types::ProcId;
use crate::verify::Project;

/// A procedure with a body.
pub struct Procedure {
    pub name: String,
    pub name_span: Span,
    pub span: Span,
    /// Missing while the file has errors.
    pub fingerprint: Option<Fingerprint>,
    /// The procedures whose specifications its proof uses.
    pub callees: Vec<String>,
}

pub struct Analysis {
    pub project: Project,
    pub lines: Lines,
    pub parts: Parts,
    pub procedures: Vec<Procedure>,
}

/// Each file is a project of its own.
pub fn load(text: &str) -> Project {
    Project::load(sources(text), false)
}

fn sources(text: &str) -> Sources {
    let mut sources = Sources::default();
    sources.add("", text);
    sources
}

impl Analysis {
    /// A panic in the front end becomes an error at the start of the file.
    pub fn new(text: &str, encoding: Encoding) -> Analysis {
        let analysed = panic::catch_unwind(AssertUnwindSafe(|| Analysis::of(load(text), encoding)));
        analysed.unwrap_or_else(|payload| {
            let mut project = load("");
            project.sources = sources(text);
            let message = format!("internal error: {}", panic_message(&*payload));
            project.diagnostics.push(Diagnostic::error(Span::default(), message));
            Analysis::of(project, encoding)
        })
    }

    fn of(mut project: Project, encoding: Encoding) -> Analysis {
        let all: Vec<ProcId> = (0..project.program.procs.len()).map(ProcId).collect();
        let plans = if project.has_errors() { Vec::new() } else { project.plans(&all) };
        let parts = if project.has_errors() { Parts::default() } else { Parts::of(&project) };

        let name = |id: &ProcId| project.program[*id].name.clone();
        let mut callees: FxHashMap<String, Vec<String>> = plans
            .iter()
            .map(|plan| (name(&plan.proc), plan.callees.iter().map(name).collect()))
            .collect();
        let procedure = |decl: &ast::Decl| match decl {
            ast::Decl::Proc(proc) if proc.body.is_some() => Some(Procedure {
                name: proc.name.text.clone(),
                name_span: proc.name.span,
                span: proc.span,
                fingerprint: parts.fingerprint(proc.span),
                callees: callees.remove(&proc.name.text).unwrap_or_default(),
            }),
            _ => None,
        };
        let decls = project.files.iter().flat_map(|file| &file.decls);
        let procedures = decls.filter_map(procedure).collect();
        let lines = Lines::new(project.sources.text(FileId::default()), encoding);
        Analysis { project, lines, parts, procedures }
    }

    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        self.project.sources.text(FileId::default())
    }

    pub fn fingerprints(&self) -> impl Iterator<Item = Fingerprint> {
        self.procedures.iter().filter_map(|procedure| procedure.fingerprint)
    }
}
