//! What the inspection flags print and write.

use std::path::Path;

use super::args::InspectionArgs;
use super::files::{FileNames, file_name_part, write_whole};
use super::output::Output;
use super::terminal::err;
use crate::base::Budget;
use crate::report::render_explanation;
use crate::rules::{Plan, quote_obligation};
use crate::source::Sources;
use crate::syntax::ast;
use crate::types::ProcId;
use crate::verify::{Artifact, Outcome, Project};

pub struct Inspector<'a> {
    args: &'a InspectionArgs,
    file_names: FileNames,
}

impl<'a> Inspector<'a> {
    pub fn new(args: &'a InspectionArgs) -> Self {
        Inspector { args, file_names: FileNames::default() }
    }

    pub fn parsed(&self, output: &Output, project: &Project) {
        if self.args.print_core_procs && !self.args.print_parsed {
            let declarations = project.files.iter().flat_map(|file| &file.decls);
            for domain in declarations.filter(|decl| matches!(decl, ast::Decl::Domain(_))) {
                output.inspected(&format!("{}\n", domain.to_string().trim_end()));
            }
        }
        if self.args.print_parsed {
            project
                .files
                .iter()
                .for_each(|file| output.inspected(&format!("{}\n", file.to_string().trim_end())));
        }
    }

    pub fn planned(&self, output: &Output, project: &Project, plan: &Plan, budget: &Budget) {
        let InspectionArgs { print_core, print_core_procs, explain_vc, explain_core_vc, .. } =
            *self.args;
        if explain_vc {
            output.inspected(&explanation(project, plan, budget));
        }
        if !print_core && !print_core_procs && !explain_core_vc {
            return;
        }
        let name = &project.program[plan.proc].name;
        let premises = plan.premises.iter().zip(1..).map(|(premise, number)| {
            (
                format!("{name}_premise_{number}"),
                format!("{name}: {}", premise.name),
                &premise.obligation,
            )
        });
        for (name, purpose, obligation) in
            premises.chain([(name.clone(), name.clone(), &plan.claim)])
        {
            for proc in quote_obligation(&project.program, &name, obligation) {
                let body = proc.body.as_ref().filter(|_| print_core).map(ToString::to_string);
                let whole = ast::Decl::Proc(proc).to_string();
                let explained = explain_core_vc.then(|| explained_core(project, &whole, budget));
                for text in
                    [body, print_core_procs.then_some(whole), explained].into_iter().flatten()
                {
                    output.inspected(&format!("// {purpose}\n{}\n", text.trim_end()));
                }
            }
        }
    }

    pub fn decided(
        &mut self,
        output: &Output,
        project: &Project,
        outcome: &Outcome,
    ) -> Result<(), String> {
        let proc = &project.program[outcome.proc];
        let name = &proc.name;
        for artifact in &outcome.artifacts {
            match artifact {
                Artifact::Theorem(text) => {
                    output.inspected(&format!("// a goal of {name}\n{text}\n"))
                }
                Artifact::Inspected(text) => err(&format!("; Z3 on a goal of {name}\n{text}\n")),
                Artifact::Script(text) => {
                    if self.args.print_smt {
                        output.inspected(&format!("; a goal of {name}\n{text}"));
                    }
                    if let Some(folder) = &self.args.smt_dir {
                        let file = Path::new(project.sources.name(proc.span.file))
                            .file_stem()
                            .unwrap_or_default();
                        let stem = format!(
                            "{}.{}",
                            file_name_part(&file.to_string_lossy()),
                            file_name_part(name)
                        );
                        let unused =
                            self.file_names.fresh(|number| format!("{stem}.{number}.smt2"));
                        write_whole(&folder.join(unused), text)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn explanation(project: &Project, plan: &Plan, budget: &Budget) -> String {
    render_explanation(
        &project.sources,
        project.program[plan.proc].span,
        &project.explain(plan, budget),
    )
}

/// A printed core procedure is HeyVL, so it is explained like any other, beside the project's domains.
fn explained_core(project: &Project, core: &str, budget: &Budget) -> String {
    let mut sources = Sources::default();
    let domains = project
        .files
        .iter()
        .flat_map(|file| &file.decls)
        .filter(|decl| matches!(decl, ast::Decl::Domain(_)));
    sources.add(
        "core",
        &domains.map(|domain| format!("{domain}\n")).chain([core.to_owned()]).collect::<String>(),
    );
    let mut reloaded = Project::load(sources, false);
    let plan = if reloaded.has_errors() { None } else { reloaded.plans(&[ProcId(0)]).pop() };
    plan.map_or(core.to_owned(), |plan| explanation(&reloaded, &plan, budget))
}
