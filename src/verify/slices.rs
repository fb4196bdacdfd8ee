//! Error slices and verification slices. They come after the verdict, and never change it.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::counterexample::{Blame, Counterexample};
use super::obligation::Checker;
use super::switchboard::{Status, Switchboard};
use crate::base::{Rational, Stop};
use crate::logic::{Binder, Linear, Node, Relation, Term, TermMap};
use crate::rules::Obligation;
use crate::slicing::{Candidates, Purpose, Search, Switch, switched};
use crate::solve::{Answer, Model, Problem, Solver};
use crate::syntax::Direction;
use crate::types::Value;

/// Slices that nobody asked for get this long, or twice as long as the verdict took.
const ERROR_TIME: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum SliceMethod {
    /// An unsatisfiable core: one query, not minimal
    Core,
    /// A minimal subset: no single statement can go
    Mus,
    /// A smallest subset
    Sus,
    /// A smallest subset by ∃∀ queries; needs a goal without funcs
    ExistsForall,
}

#[derive(Debug, Clone, Default)]
pub struct SliceOptions {
    pub errors: bool,
    /// Take the first minimal error slice.
    pub first: bool,
    /// Also guess from the candidate of an unknown result.
    pub guess: bool,
    pub rewards: bool,
    pub sampling: bool,
    pub verification: Option<SliceMethod>,
}

#[derive(Debug, Clone)]
pub struct Slice {
    /// An error slice lists the statements that fail together; a verification slice lists those
    /// that can all go.
    pub purpose: Purpose,
    pub statements: Vec<Blame>,
    /// Whether the search ran to its end.
    pub complete: bool,
}

fn is_allowed(switches: &[Switch], on: &[bool]) -> bool {
    switches
        .iter()
        .zip(on)
        .all(|(switch, &is_on)| is_on || switch.sibling.is_none_or(|sibling| on[sibling]))
}

fn listed(
    switches: &[Switch],
    on: &[bool],
    wanted: bool,
    message: impl Fn(&Switch) -> String,
) -> Vec<Blame> {
    let chosen = switches.iter().zip(on).filter(|(_, on)| **on == wanted);
    let mut blame: Vec<Blame> = chosen
        .map(|(switch, _)| Blame { span: switch.origin.span, message: message(switch) })
        .collect();
    blame.sort_by_key(|blame| blame.span);
    blame
}

impl Checker<'_> {
    /// The time for slicing. Under a limit for the whole run, most is left for later verdicts.
    fn slicing_time(&self, wanted: Duration) -> Duration {
        self.budget.remaining().map_or(wanted, |left| wanted.min(left / 4))
    }

    /// The slice, and a counterexample in which it fails. With `guessing`, a candidate of the solver
    /// counts as one.
    pub(super) fn error_slice(
        &mut self,
        claim: &Obligation,
        spent: Duration,
        guessing: bool,
    ) -> Option<(Slice, Option<Counterexample>)> {
        let rewards = self.settings.slicing.rewards;
        self.aside(self.slicing_time(ERROR_TIME.max(2 * spent)), false, |checker| {
            let found = checker.slice_error_with(claim, rewards, guessing)?;
            if found.0.statements.is_empty() && !rewards && claim.direction == Direction::Upper {
                return Stop::catch(|| checker.slice_error_with(claim, true, guessing))
                    .ok()
                    .flatten()
                    .or(Some(found));
            }
            Some(found)
        })?
    }

    fn slice_error_with(
        &mut self,
        claim: &Obligation,
        rewards: bool,
        guessing: bool,
    ) -> Option<(Slice, Option<Counterexample>)> {
        let SliceOptions { first, sampling, .. } = self.settings.slicing;
        let (obligation, switches) =
            switched(claim, Candidates { purpose: Purpose::Error, rewards, sampling });
        let mut board =
            Switchboard::of(self, &obligation, switches.iter().map(|switch| &switch.var));
        let all = vec![true; switches.len()];
        let budget = self.budget.clone();
        let mut failures = FxHashMap::<Vec<bool>, (usize, Model)>::default();
        let mut fails = |on: &[bool]| {
            let failure = match is_allowed(&switches, on).then(|| board.status(self, on)) {
                Some(Status::Fails(goal, model)) => (goal, model),
                Some(Status::Unknown(Some(candidate))) if guessing => candidate,
                _ => return false,
            };
            failures.insert(on.to_vec(), failure);
            true
        };
        fails(&all).then_some(())?;
        let check = || budget.check();
        let mut search = Search::new(
            all.clone(),
            switches.iter().map(|switch| switch.monotone).collect(),
            &mut fails,
            &check,
        );
        let complete =
            Stop::catch(|| if first { search.minimise() } else { search.find_smallest() }).is_ok();
        let best = search.best;
        let alone = best.iter().filter(|&&on| on).count() == 1;
        let slice = Slice {
            purpose: Purpose::Error,
            statements: listed(&switches, &best, true, |switch| switch.failure(alone)),
            complete,
        };

        // The state is shown with the values of the whole program, in which it must fail too.
        let (goal, mut model) = failures.remove(&best)?;
        board.set(&mut model, &all);
        let only_monotone_went =
            switches.iter().zip(&best).all(|(switch, &on)| on || switch.monotone);
        let shown = Stop::catch(|| {
            (guessing || only_monotone_went || board.fails_in(goal, &model)).then(|| {
                if !guessing {
                    super::counterexample::replay(&mut board.conditions, &model);
                }
                Counterexample::new(&mut board.conditions, &board.goals[goal], &model)
            })
        });
        Some((slice, shown.ok().flatten().filter(|_| budget.exhausted().is_none())))
    }

    pub(super) fn verification_slice(&mut self, claim: &Obligation, method: SliceMethod) -> Slice {
        let SliceOptions { rewards, sampling, .. } = self.settings.slicing;
        let purpose = Purpose::Verification;
        let (obligation, switches) = switched(claim, Candidates { purpose, rewards, sampling });
        let mut best = vec![true; switches.len()];
        let searched = self.aside(self.slicing_time(Duration::MAX), false, |checker| {
            let mut board =
                Switchboard::of(checker, &obligation, switches.iter().map(|switch| &switch.var));
            let direct = match method {
                SliceMethod::Core => checker.by_core(&mut board, &switches, &mut best),
                SliceMethod::ExistsForall => {
                    checker.by_exists_forall(&mut board, &switches, &mut best)
                }
                SliceMethod::Mus | SliceMethod::Sus => false,
            };
            if !direct {
                checker.by_search(&mut board, &switches, &mut best, method);
            }
            direct || matches!(method, SliceMethod::Mus | SliceMethod::Sus)
        });
        if searched == Some(false) {
            self.outcome.notes.push(
                "that slicing method gave no answer here, so subsets were searched instead".into(),
            );
        }
        Slice {
            purpose,
            statements: listed(&switches, &best, false, Switch::needlessness),
            complete: searched.is_some(),
        }
    }

    fn by_search(
        &mut self,
        board: &mut Switchboard,
        switches: &[Switch],
        best: &mut Vec<bool>,
        method: SliceMethod,
    ) {
        let budget = self.budget.clone();
        let check = || budget.check();
        let mut holds = |on: &[bool]| {
            is_allowed(switches, on) && matches!(board.status(self, on), Status::Holds)
        };
        let mut search = Search::new(
            best.clone(),
            switches.iter().map(|switch| switch.monotone).collect(),
            &mut holds,
            &check,
        );
        let smallest = matches!(method, SliceMethod::Sus | SliceMethod::ExistsForall);
        let ended =
            Stop::catch(|| if smallest { search.find_smallest() } else { search.minimise() });
        *best = search.best;
        ended.unwrap_or_else(|stop| stop.raise());
    }

    /// The proof holds however the switches outside of the core are set.
    fn by_core(&mut self, board: &mut Switchboard, switches: &[Switch], best: &mut [bool]) -> bool {
        let (failure, symbols) =
            (board.failure(), board.symbols.iter().flatten().copied().collect::<Vec<_>>());
        let conditions = &mut board.conditions;
        let mut solver = Solver::new(self.program, &conditions.theory, &self.settings.solver);
        let Some(core) = solver.unsatisfiable_core(&mut conditions.terms, failure, &symbols) else {
            return false;
        };
        for (on, symbol) in best.iter_mut().zip(&board.symbols) {
            *on = symbol.is_some_and(|symbol| core.contains(&symbol));
        }
        for (position, switch) in switches.iter().enumerate() {
            best[position] |= switch.sibling.is_some_and(|sibling| !best[sibling]);
        }
        true
    }

    /// Asks for ever fewer switches such that, for all values of the other symbols, no goal fails.
    fn by_exists_forall(
        &mut self,
        board: &mut Switchboard,
        switches: &[Switch],
        best: &mut Vec<bool>,
    ) -> bool {
        let failure = board.failure();
        let terms = &mut board.conditions.terms;
        let parts = terms.reachable(&[failure], |_| true);
        // Functions would have to be quantified too.
        if parts.iter().any(|&part| matches!(terms[part], Node::Apply(..) | Node::Extremum(_))) {
            return false;
        }
        let is_other = |part: &Term| {
            matches!(terms[*part], Node::Symbol { bound: false, .. })
                && !board.symbols.contains(&Some(*part))
        };
        let others: Vec<Term> = parts.iter().copied().filter(is_other).collect();
        let bind = |&symbol: &Term| {
            let ty = terms.ty(symbol).clone();
            terms.bound_symbol("any", &ty)
        };
        let symbols: Vec<Term> = others.iter().map(bind).collect();
        let renamed = terms.substitute(
            failure,
            &others.into_iter().zip(symbols.iter().copied()).collect::<TermMap<_>>(),
        );
        let body = terms.not(renamed);
        let mut required =
            vec![terms.quantify(Direction::Lower, Binder { symbols, triggers: Vec::new(), body })];

        let on: Vec<Term> = board
            .symbols
            .iter()
            .map(|symbol| symbol.unwrap_or_else(|| terms.symbol("", &crate::types::Type::Bool)))
            .collect();
        let mut count = Linear::default();
        for (switch, &symbol) in switches.iter().zip(&on) {
            required.extend(switch.sibling.map(|sibling| terms.or(symbol, on[sibling])));
            let indicator = terms.indicator(symbol);
            count.add(terms, &Rational::ONE, indicator);
        }
        let (hypotheses, count) = (terms.all(required), terms.sum(count));
        loop {
            let size = Rational::from(best.iter().filter(|&&on| on).count() as u64);
            let violation = board.conditions.terms.bound(Relation::Lt, count, &size);
            let model = match self
                .decide(&mut board.conditions, Problem { hypotheses, violation, wanted: &on })
            {
                Answer::Proved => return true,
                Answer::Unknown { .. } => return false,
                Answer::Refuted { model, .. } => model,
            };
            let smaller: Vec<bool> = on
                .iter()
                .map(|symbol| model.values.get(symbol) == Some(&Value::Bool(true)))
                .collect();
            // The query may also have picked convenient results for division by zero.
            if !matches!(board.status(self, &smaller), Status::Holds) {
                return false;
            }
            *best = smaller;
        }
    }
}
