//! Files that share a namespace, taken through the front end.

use super::sanity::Consistency;
use crate::base::parallel::in_chunks;
use crate::base::{Budget, Stop};
use crate::rules::{self, Plan};
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::{self, ast};
use crate::types::{self, ProcId, Program};

pub struct Project {
    pub sources: Sources,
    pub files: Vec<ast::File>,
    /// Incomplete if there are errors.
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    pub(super) consistency: Consistency,
}

impl Project {
    /// With `raw`, each file is the body of a proc.
    pub fn load(sources: Sources, raw: bool) -> Project {
        let _phase = tracing::info_span!("front end").entered();
        let mut diagnostics = Vec::new();
        let files: Vec<_> = sources
            .ids()
            .map(|file| syntax::parse(&sources, file, raw, &mut diagnostics))
            .collect();
        let program = types::check(&files, &mut diagnostics);
        Project { sources, files, program, diagnostics, consistency: Consistency::default() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// `FILE::NAME`
    pub fn title(&self, id: ProcId) -> String {
        let proc = &self.program[id];
        format!("{}::{}", self.sources.name(proc.span.file), proc.name)
    }

    /// The expectation before each statement. Empty if the budget ends first.
    pub fn explain(&self, plan: &Plan, budget: &Budget) -> Vec<(Span, String)> {
        Stop::catch(|| {
            crate::vc::explain(&self.program, &self.program[plan.proc], &plan.claim, budget)
        })
        .unwrap_or_default()
    }

    /// Applies the proof rules to the selected procedures, which may add diagnostics.
    pub fn plans(&mut self, selected: &[ProcId]) -> Vec<Plan> {
        let program = &self.program;
        let plan = |id: ProcId, diagnostics: &mut Vec<Diagnostic>| {
            Stop::catch(|| rules::plan(program, id, diagnostics)).unwrap_or_else(|_| {
                let message = "a constant in this procedure is too large";
                diagnostics.push(Diagnostic::error(program[id].name_span, message));
                None
            })
        };
        let (plans, diagnostics): (Vec<Vec<Plan>>, Vec<_>) = in_chunks(selected, |chunk| {
            let mut diagnostics = Vec::new();
            (chunk.iter().filter_map(|&id| plan(id, &mut diagnostics)).collect(), diagnostics)
        })
        .into_iter()
        .unzip();
        self.diagnostics.extend(diagnostics.into_iter().flatten());
        plans.into_iter().flatten().collect()
    }
}
