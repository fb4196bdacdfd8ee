//! The goals of a switched obligation, built once and decided under many settings of the switches.

use rustc_hash::FxHashMap;

use super::counterexample::wanted_terms;
use super::obligation::{Checker, Conditions};
use crate::logic::{Rewriter, Substitution, Term, TermMap};
use crate::rules::Obligation;
use crate::solve::{Answer, Model, Problem};
use crate::types::{Value, Var};
use crate::vc::Goal;

pub(super) enum Status {
    Holds,
    /// The position of a goal, and a model of it.
    Fails(usize, Model),
    /// With the solver's last candidate, if it has one.
    Unknown(Option<(usize, Model)>),
}

pub(super) struct Switchboard<'a> {
    pub conditions: Conditions<'a>,
    pub goals: Vec<Goal>,
    /// The symbol of each switch, unless it has no effect.
    pub symbols: Vec<Option<Term>>,
    answers: FxHashMap<[Term; 2], Answer>,
    /// The last counterexample often is one to the next setting too.
    latest: Option<(usize, Model)>,
}

impl<'a> Switchboard<'a> {
    pub fn new<'v>(
        mut conditions: Conditions<'a>,
        switches: impl IntoIterator<Item = &'v Var>,
    ) -> Self {
        let goals = std::iter::from_fn(|| conditions.goals.next(&mut conditions.terms)).collect();
        let inputs: FxHashMap<&Var, Term> =
            conditions.goals.inputs.iter().map(|(var, symbol)| (var, *symbol)).collect();
        let symbols = switches.into_iter().map(|var| inputs.get(var).copied()).collect();
        Switchboard { conditions, goals, symbols, answers: FxHashMap::default(), latest: None }
    }

    pub fn of<'v>(
        checker: &Checker<'a>,
        obligation: &'a Obligation,
        switches: impl IntoIterator<Item = &'v Var>,
    ) -> Self {
        Switchboard::new(checker.conditions(obligation), switches)
    }

    /// That some goal fails, with the switches left open.
    pub fn failure(&mut self) -> Term {
        let terms = &mut self.conditions.terms;
        let failures: Vec<Term> =
            self.goals.iter().map(|goal| terms.and(goal.hypotheses, goal.violation)).collect();
        terms.any(failures)
    }

    /// Writes a setting of the switches into a model.
    pub fn set(&self, model: &mut Model, on: &[bool]) {
        model.values.extend(
            self.symbols
                .iter()
                .zip(on)
                .filter_map(|(symbol, &on)| Some(((*symbol)?, Value::Bool(on)))),
        );
    }

    /// Whether the goal fails in the model, as far as evaluation can tell.
    pub fn fails_in(&mut self, goal: usize, model: &Model) -> bool {
        let Conditions { terms, theory, .. } = &mut self.conditions;
        let Goal { hypotheses, violation, .. } = self.goals[goal];
        !model.rounded
            && model
                .evaluate(terms, theory, &[hypotheses, violation])
                .iter()
                .all(|value| *value == Some(Value::Bool(true)))
    }

    pub fn status(&mut self, checker: &mut Checker, on: &[bool]) -> Status {
        if let Some((goal, mut model)) = self.latest.clone() {
            self.set(&mut model, on);
            if self.fails_in(goal, &model) {
                return Status::Fails(goal, model);
            }
        }
        let setting: TermMap<Term> = self
            .symbols
            .iter()
            .zip(on)
            .filter_map(|(symbol, &on)| Some(((*symbol)?, Term::from_bool(on))))
            .collect();
        let mut rewriter = Rewriter::new(Substitution(&setting));
        let mut status = Status::Holds;
        for (position, goal) in self.goals.iter().enumerate() {
            let violation = rewriter.term(&mut self.conditions.terms, goal.violation);
            if violation == Term::FALSE {
                continue;
            }
            let hypotheses = rewriter.term(&mut self.conditions.terms, goal.hypotheses);
            let mut wanted = wanted_terms(&self.conditions, goal);
            wanted.push(goal.hypotheses);
            let answer = self.answers.entry([hypotheses, violation]);
            let answer = answer
                .or_insert_with(|| {
                    checker.decide(
                        &mut self.conditions,
                        Problem { hypotheses, violation, wanted: &wanted },
                    )
                })
                .clone();
            let completed = |mut model: Model| {
                model.complete(&self.conditions.terms, &wanted);
                self.set(&mut model, on);
                (position, model)
            };
            match answer {
                Answer::Proved => {}
                Answer::Refuted { model, .. } => {
                    let (position, model) = completed(model);
                    self.latest = Some((position, model.clone()));
                    return Status::Fails(position, model);
                }
                Answer::Unknown { candidate, .. }
                    if !matches!(status, Status::Unknown(Some(_))) =>
                {
                    status = Status::Unknown(candidate.map(completed))
                }
                Answer::Unknown { .. } => {}
            }
        }
        status
    }
}
