//! `@auto`: the families take turns until one of them decides the procedure.

use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use super::draft::Draft;
use super::family::{Decision, Family};
use super::invariants::Synthesiser;
use crate::base::{Budget, Stop, panic_message};
use crate::rules::Plan;
use crate::syntax::Direction;
use crate::types::{Loop, Proc, ProcId, Rule};
use crate::verify::{self, Outcome, Project, Settings, Verdict};

/// Every attempt counts as at least this long, so the order of quick ones does not depend on load.
const TURN: Duration = Duration::from_millis(100);

/// An attempt may take this long, or as long as its family has taken so far.
const PATIENCE: Duration = Duration::from_secs(2);

/// Like [`verify::verify`], after a search for the rules that are left to `@auto`.
pub fn verify(project: &Project, plan: &Plan, settings: &Settings, budget: &Budget) -> Outcome {
    if settings.skip_solving || !project.program[plan.proc].loops().any(Loop::is_open) {
        return verify::verify(project, plan, settings, budget);
    }
    let mut outcome = limited(plan.proc, settings, budget, |budget| {
        let mut draft = Draft::new(project, project.program.clone(), plan.proc, settings, budget);
        let mut families = Family::all(&draft);
        let verdict = match Stop::catch(|| take_turns(&mut draft, &mut families, budget)) {
            Ok(Some((rules, bare))) => {
                // Once more, for the slices, warnings and inspection that were asked for.
                let full = draft.check_with(&rules, settings, budget);
                let mut outcome =
                    if full.verdict.line() == bare.verdict.line() { full } else { bare };
                if outcome.verdict.is_verified() {
                    outcome.notes.extend(termination_note(draft.proc(), &rules));
                }
                return outcome;
            }
            Ok(None) => Verdict::Unknown("`@auto` found no proof and no counterexample".into()),
            Err(stop) => Verdict::Stopped(stop),
        };
        Outcome {
            notes: families.iter().map(Family::summary).collect(),
            ..Outcome::new(plan.proc, verdict)
        }
    });
    outcome.callees = plan.callees.clone();
    outcome
}

/// Without a calculus the rule picks the fixed point, and here the user did not pick the rule.
fn termination_note(proc: &Proc, rules: &[Rule]) -> Option<String> {
    let inducts = rules.iter().any(|rule| matches!(rule, Rule::Induction { .. }));
    (inducts && proc.calculus.is_none() && proc.direction == Direction::Lower).then(|| {
        "without a calculus, a run that never ends counts in favour of this claim; \
         under `@wp` it counts 0"
            .into()
    })
}

/// Runs a search within the time for one procedure. Never panics.
pub(super) fn limited(
    id: ProcId,
    settings: &Settings,
    budget: &Budget,
    search: impl FnOnce(&Budget) -> Outcome,
) -> Outcome {
    let _phase = tracing::info_span!("search").entered();
    let start = Instant::now();
    let budget = settings.time_limit.map_or(budget.clone(), |limit| budget.at_most(limit));
    let outcome = match panic::catch_unwind(AssertUnwindSafe(|| Stop::catch(|| search(&budget)))) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(stop)) => Outcome::new(id, Verdict::Stopped(stop)),
        Err(payload) => Outcome::new(id, Verdict::Bug(panic_message(&*payload))),
    };
    Outcome { time: start.elapsed(), ..outcome }
}

/// The family that has had the least time for its share goes next.
fn take_turns(draft: &mut Draft, families: &mut [Family], budget: &Budget) -> Option<Decision> {
    let mut synthesiser = Synthesiser::default();
    let mut spent = vec![Duration::ZERO; families.len()];
    loop {
        let open = families.iter_mut().zip(&mut spent).filter(|(family, _)| !family.is_exhausted());
        let mut open: Vec<_> = open.collect();
        let is_alone = open.len() == 1;
        let (family, spent) =
            open.iter_mut().min_by_key(|(family, spent)| **spent / family.share)?;
        let start = Instant::now();
        let share = budget.at_most(PATIENCE.max(**spent) * if is_alone { 4 } else { 1 });
        let result = Stop::catch(|| family.advance(draft, &mut synthesiser, &share));
        tracing::debug!(time = ?start.elapsed(), stop = ?result.as_ref().err(), "{}", family.summary());
        match result {
            Ok(Some(decision)) => return Some(decision),
            Ok(None) => {}
            Err(Stop::Timeout) => family.postpone(),
            Err(_) => family.skip(),
        }
        budget.check();
        **spent += start.elapsed().max(TURN);
    }
}
