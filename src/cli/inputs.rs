//! From the paths on the command line to projects.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::args::InputArgs;
use super::output::Output;
use crate::source::{Sources, read_text};
use crate::types::ProcId;
use crate::verify::Project;

/// The files that are verified together: those named, and each file below a folder on its own.
pub fn groups(args: &InputArgs) -> Result<Vec<Vec<PathBuf>>, String> {
    let (folders, files): (Vec<&PathBuf>, Vec<_>) =
        args.files.iter().partition(|path| path.is_dir());
    let files: indexmap::IndexSet<PathBuf> = files.into_iter().cloned().collect();
    let mut groups: Vec<Vec<PathBuf>> =
        Vec::from_iter((!files.is_empty()).then(|| files.into_iter().collect()));
    for folder in folders {
        let walk = walkdir::WalkDir::new(folder).sort_by_file_name();
        for entry in walk {
            let path = entry
                .map_err(|error| format!("cannot read {}: {error}", folder.display()))?
                .into_path();
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("heyvl"))
                && !path.is_dir()
            {
                groups.push(vec![path]);
            }
        }
    }
    Ok(groups)
}

/// Fails with a message for each file that cannot be read.
pub fn load(paths: &[PathBuf], raw: bool) -> Result<Project, Vec<String>> {
    let mut sources = Sources::default();
    let mut problems = Vec::new();
    for path in paths {
        let name =
            if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
        match read(path) {
            Ok(text) => drop(sources.add(name, &text)),
            Err(error) => problems.push(format!("cannot read {name}: {error}")),
        }
    }
    if problems.is_empty() { Ok(Project::load(sources, raw)) } else { Err(problems) }
}

/// The projects without errors. What is wrong with the others goes to `output`.
pub fn well_formed(args: &InputArgs, output: &mut Output) -> Vec<Project> {
    let mut projects = Vec::new();
    for paths in groups(args).inspect_err(|problem| output.error(problem)).unwrap_or_default() {
        match load(&paths, args.raw) {
            Ok(project) if output.diagnostics(&project.sources, &project.diagnostics) => {}
            Ok(project) => projects.push(project),
            Err(problems) => problems.iter().for_each(|problem| output.error(problem)),
        }
    }
    projects
}

fn read(path: &Path) -> io::Result<String> {
    if path == Path::new("-") { read_text(io::stdin()) } else { read_text(File::open(path)?) }
}

impl InputArgs {
    /// The warning for a run in which nothing was `done`, since it met no `wanted` declaration.
    pub fn lacks(&self, done: &str, wanted: &str) -> String {
        let reason = if self.filter.is_some() { "the filter matches no" } else { "there is no" };
        format!("nothing was {done}: {reason} {wanted}")
    }

    /// The procedures that the filter lets through.
    pub fn selected(&self, project: &Project) -> Vec<ProcId> {
        let passes = |&id: &ProcId| {
            self.filter.as_ref().is_none_or(|filter| {
                filter.is_match(&project.title(id)) || filter.is_match(&project.program[id].name)
            })
        };
        (0..project.program.procs.len()).map(ProcId).filter(passes).collect()
    }
}
