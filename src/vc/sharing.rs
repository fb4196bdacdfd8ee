//! Paying for states, not paths.
//!
//! A state is a node with the values of its live variables, and is unfolded once. Where variables
//! only flow into the result, as a counter does, all their values share one small *summary*.

use rustc_hash::FxHashMap;

use super::graph::{Graph, NodeId, Op};
use super::liveness::Liveness;
use super::optimisations::{Optimisation, Optimisations};
use super::path_facts::Reliance;
use super::translate::Polarity;
use super::unfold::{Store, Unfolded, Unfolder};
use crate::base::Budget;
use crate::logic::{Expectation, Rewriter, Substitution, Term, TermMap, Terms};

/// A larger summary costs more to instantiate than it saves.
const MAX_SUMMARY_SIZE: u32 = 96;

/// Abandons all summaries under construction, since each contains the one that grew too large.
#[derive(Debug)]
pub struct SummaryTooLarge;

type State = (NodeId, Polarity, Box<[Term]>);

pub struct Sharing {
    /// The values of a state, each with the literals under which it holds.
    known: FxHashMap<State, Vec<(Expectation, Vec<Term>)>>,
    /// The states unfolded so far.
    pub states: u64,
    control: Option<Liveness>,
    summarisable: Vec<bool>,
    summary_depth: usize,
}

impl Sharing {
    pub fn new(
        graph: &Graph,
        live: &Liveness,
        optimisations: Optimisations,
        budget: &Budget,
    ) -> Sharing {
        let samples = graph.nodes.iter().filter(|node| matches!(node.op, Op::Sample(..))).count();
        let wanted =
            optimisations.has(Optimisation::Summaries) && (samples > 1 || graph.is_heavy());
        let control = wanted.then(|| Liveness::of_control(graph, budget));
        let chooses = reaches_a_quantifier(graph, live);
        let summarisable = |(id, node): (NodeId, &super::graph::Node)| {
            matches!(node.op, Op::Sample(..))
                && !chooses[id]
                && control.as_ref().is_some_and(|control| control.at(id).len() < live.at(id).len())
        };
        let summarisable = graph.nodes.iter().enumerate().map(summarisable).collect();
        Sharing { known: FxHashMap::default(), states: 0, control, summarisable, summary_depth: 0 }
    }

    /// Forgets all values, for a goal with other hypotheses.
    pub fn reset(&mut self) {
        self.known.clear();
        self.summary_depth = 0;
    }
}

/// Each state must make its own choices, so no summary may contain one.
fn reaches_a_quantifier(graph: &Graph, live: &Liveness) -> Vec<bool> {
    let chooses = |node: &super::graph::Node| match node.op {
        Op::Havoc(next) => node.writes.iter().any(|&slot| live.contains(next, slot)),
        _ => node.quantified,
    };
    let mut reaches: Vec<bool> = graph.nodes.iter().map(chooses).collect();
    let mut grown = true;
    while std::mem::take(&mut grown) {
        for (id, node) in graph.nodes.iter().enumerate() {
            if !reaches[id] && node.op.successors().any(|next| reaches[next]) {
                (reaches[id], grown) = (true, true);
            }
        }
    }
    reaches
}

impl Unfolder<'_> {
    /// [`Unfolder::fork`], unless the result is known.
    pub fn shared(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        store: Store,
        polarity: Polarity,
    ) -> Unfolded {
        if self.sharing.summarisable[at] {
            match self.summarised(terms, at, &store, polarity) {
                Ok(value) => return Ok(value),
                Err(too_large) => {
                    self.sharing.summarisable[at] = false;
                    if self.sharing.summary_depth > 0 {
                        return Err(too_large);
                    }
                }
            }
        }
        let value = self.memoised(terms, at, store, polarity)?;
        if self.sharing.summary_depth > 0 { small(terms, value) } else { Ok(value) }
    }

    fn summarised(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        store: &Store,
        polarity: Polarity,
    ) -> Unfolded {
        let mut generic = store.clone();
        let mut actual = TermMap::default();
        for &slot in self.live.at(at) {
            if self.sharing.control.as_ref().is_some_and(|control| !control.contains(at, slot)) {
                generic[slot as usize] = self.generic[slot as usize];
                actual.insert(generic[slot as usize], store[slot as usize]);
            }
        }
        self.sharing.summary_depth += 1;
        let summary = self.memoised(terms, at, generic, polarity);
        self.sharing.summary_depth -= 1;
        Ok(Rewriter::new(Substitution(&actual)).expectation(terms, small(terms, summary?)?))
    }

    fn memoised(
        &mut self,
        terms: &mut Terms,
        at: NodeId,
        store: Store,
        polarity: Polarity,
    ) -> Unfolded {
        if !self.optimisations.has(Optimisation::Sharing) {
            self.sharing.states += 1;
            return self.fork(terms, at, store, polarity);
        }
        let state =
            (at, polarity, self.live.at(at).iter().map(|&slot| store[slot as usize]).collect());
        let known = self.sharing.known.get(&state).map_or(&[][..], Vec::as_slice);
        if let Some((value, _)) =
            known.iter().rev().find(|(_, needs)| self.facts.adopt(terms, needs))
        {
            return Ok(*value);
        }
        // Each time a value does not fit, the next one rests on less. The third fits everywhere.
        let reliance = [Reliance::Everything, Reliance::LatestCondition].get(known.len());
        let outer = self.facts.begin_shared(terms, *reliance.unwrap_or(&Reliance::Nothing));
        self.sharing.states += 1;
        let value = self.fork(terms, at, store, polarity);
        let needs = self.facts.end_shared(terms, outer);
        let value = value?;
        self.sharing.known.entry(state).or_default().push((value, needs));
        Ok(value)
    }
}

fn small(terms: &Terms, value: Expectation) -> Unfolded {
    let size = terms.size(value.value).max(terms.size(value.infinite));
    if size <= MAX_SUMMARY_SIZE { Ok(value) } else { Err(SummaryTooLarge) }
}
