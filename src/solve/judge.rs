//! What a reply of Z3 means for the goal.

use std::collections::BTreeMap;
use std::time::Duration;

use super::confirm;
use super::model::Model;
use super::portfolio::{self, Attempt};
use super::solver::{Answer, Solver};
use super::task::Task;
use crate::logic::{Node, Term, Terms};
use crate::smt::{FunctionEncoding, Outcome, Query, Reply, Settings};

/// The time for what is left of a goal once its inputs are fixed.
const RESIDUE_TIME: Duration = Duration::from_millis(500);

impl Solver<'_> {
    /// A proof counts unless the goal was restricted. A model counts only if Z3 saw the whole definitions.
    pub(super) fn interpret(
        &mut self,
        terms: &mut Terms,
        task: &Task,
        attempt: &Attempt,
        reply: Reply,
    ) -> Answer {
        let Reply { outcome, values, unread, exact, inspected, .. } = reply;
        self.inspected.extend(Some(inspected).filter(|text| !text.is_empty()));
        let model = Model { values, unread, rounded: !exact };
        let complete = attempt.unfolding.is_none()
            && (attempt.settings.synonyms || !attempt.settings.encoding.uses_fuel());
        match outcome {
            Outcome::Unsat if attempt.small_world => {
                return Answer::Unknown {
                    reason: "there is no small counterexample".into(),
                    candidate: None,
                };
            }
            Outcome::Unsat => return Answer::Proved,
            Outcome::Sat if complete || !task.features.recursive => {
                let genuine = !may_tell_equal_lists_apart(terms, task);
                return Answer::Refuted { model: self.simplest(terms, task, model), genuine };
            }
            _ => {}
        }
        if let Some(confirmed) = self.confirm(terms, task, &model) {
            return confirmed;
        }
        let reason = match outcome {
            Outcome::Unknown(reason) => explain(&reason),
            _ if attempt.unfolding.is_none() => return Answer::Refuted { model, genuine: false },
            _ => "the definitions were not unfolded far enough".into(),
        };
        Answer::Unknown { reason, candidate: Some(model).filter(|model| !model.values.is_empty()) }
    }

    /// Keeps the inputs of a candidate, computes the calls, and leaves the rest to Z3.
    fn confirm(&mut self, terms: &mut Terms, task: &Task, candidate: &Model) -> Option<Answer> {
        let mut model = Model::exact(candidate.values.clone());
        model.values.retain(|term, _| {
            confirm::is_input(&terms[*term]) && terms.ty(*term).domain().is_none()
        });
        let residue = confirm::residue(terms, self.theory, &task.checkable, &model)?;
        if residue == Term::TRUE {
            let model = confirm::shrunk(terms, self.theory, &task.checkable, model);
            return Some(self.refuted(terms, task, model));
        }
        if !task.features.recursive || self.options.quick {
            return None;
        }
        let query =
            Query { assertions: &[residue], definitions: &BTreeMap::new(), wanted: task.wanted };
        let attempted = self.script.take();
        let script = self.script(terms, &query, &portfolio::base_settings(self.options));
        let Some(Reply { outcome: Outcome::Sat, values, exact, .. }) =
            self.start(script).wait(RESIDUE_TIME, &terms.budget)
        else {
            self.script = attempted;
            return None;
        };
        // What Z3 chose for terms with inputs in them belongs to other values of those.
        let has_input = |term: Term| {
            terms.reachable(&[term], |_| true).iter().any(|part| model.values.contains_key(part))
        };
        let chosen: Vec<_> = values.into_iter().filter(|(term, _)| !has_input(*term)).collect();
        model.values.extend(chosen);
        model.rounded = !exact;
        Some(Answer::Refuted { model, genuine: true })
    }

    /// Z3's model, or a smaller one if evaluation alone can check that.
    fn simplest(&self, terms: &mut Terms, task: &Task, model: Model) -> Model {
        if model.rounded
            || confirm::residue(terms, self.theory, &task.checkable, &model) != Some(Term::TRUE)
        {
            return model;
        }
        confirm::shrunk(terms, self.theory, &task.checkable, model)
    }

    /// For inputs that satisfy the goal by evaluation.
    pub(super) fn refuted(&mut self, terms: &mut Terms, task: &Task, mut model: Model) -> Answer {
        if self.options.keep_scripts && task.features.recursive {
            let mut pins: Vec<(Term, Term)> =
                confirm::pinned_inputs(terms, self.theory, &model).into_iter().collect();
            pins.sort_unstable();
            let mut assertions = task.checkable.clone();
            assertions.extend(pins.into_iter().map(|(input, value)| terms.equal(input, value)));
            let settings = Settings {
                encoding: FunctionEncoding::DefineFunRec,
                ..portfolio::base_settings(self.options)
            };
            self.script(
                terms,
                &Query {
                    assertions: &assertions,
                    definitions: &self.theory.definitions,
                    wanted: &[],
                },
                &settings,
            );
        }
        model.complete(terms, task.wanted);
        Answer::Refuted { model, genuine: true }
    }
}

/// Under a quantifier, Z3 is not told that a func gives equal results on equal lists.
fn may_tell_equal_lists_apart(terms: &Terms, task: &Task) -> bool {
    let parts = terms.reachable(&task.assertions, |_| task.features.lists);
    let is_list = |term: &Term| terms.ty(*term).element().is_some();
    let is_open_call = |&part: &Term| matches!(&terms[part], Node::Apply(_, _, args) if args.iter().any(is_list) && terms.has_bound_symbol(part));
    parts.iter().any(is_open_call)
        && parts.iter().any(|&part| matches!(&terms[part], Node::Equal(a, _) if is_list(a)))
}

/// Z3's reason for giving up, in plainer words.
fn explain(reason: &str) -> String {
    // That is all it says when it also hands over a candidate.
    let reason = if reason == "unknown" { "quantifiers" } else { reason };
    let known = [
        (
            "quantifiers",
            "the solver could neither prove nor refute it with the quantifiers and recursive funcs at hand",
        ),
        ("arithmetic", "the solver gave up on nonlinear arithmetic"),
        ("resource", "the solver used up its --rlimit"),
        ("canceled", "the solver used up its --rlimit"),
    ];
    let plain = known.into_iter().find(|(keyword, _)| reason.contains(keyword));
    plain.map_or_else(|| format!("the solver gave up ({reason})"), |(_, words)| words.into())
}
