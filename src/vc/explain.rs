//! The expectation before each statement.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Op};
use super::optimisations::Optimisations;
use super::unfold::Unfolder;
use crate::base::{Budget, Stop};
use crate::logic::Terms;
use crate::rules::core::StmtKind;
use crate::rules::{Obligation, Role};
use crate::source::Span;
use crate::types::{self, Proc, Program, statements};

/// Steps spent on one expectation, and the size of the largest that is shown.
const STEPS: u64 = 200_000;
const MAX_SIZE: u32 = 400;

/// For each statement of `proc`, and for the end of its body, the value from there on. Before a loop
/// with an invariant that is the invariant. Statements within unrolled loops have one per copy, and
/// are left out.
pub fn explain(
    program: &Program,
    proc: &Proc,
    claim: &Obligation,
    budget: &Budget,
) -> Vec<(Span, String)> {
    let mut graph = Graph::new(program, true);
    graph.add_program(&claim.body);
    let role = |graph: &Graph, at: usize| graph.nodes[at].stmt.origin.role.clone();
    for at in 0..graph.nodes.len() {
        if let (Op::Wrap(next), StmtKind::Check(_, _, invariant)) =
            (graph.nodes[at].op, &graph.nodes[at].stmt.kind)
            && graph.nodes[next]
                .op
                .successors()
                .any(|after| role(&graph, after) == Role::InvariantAssumed)
            && role(&graph, at) == Role::InvariantOnEntry
        {
            graph.nodes[at].op = Op::Value(invariant);
        }
    }
    let mut terms = Terms::new(budget.clone());
    let mut unfolder = Unfolder::new(program, &mut terms, graph, Optimisations::default());

    // Of the nodes with one span, the last one built runs first.
    let counts_rounds = |at: usize| {
        unfolder.live.at(at).iter().any(|&slot| unfolder.graph.vars[slot as usize].name.is_empty())
    };
    let nodes = unfolder.graph.nodes.iter().enumerate().filter(|(at, _)| !counts_rounds(*at));
    let entries: FxHashMap<Span, usize> =
        nodes.map(|(at, node)| (node.stmt.origin.span, at)).collect();

    let places =
        statements(proc.body.as_deref().unwrap_or_default()).filter_map(|stmt| match &stmt.kind {
            types::StmtKind::Marked(..)
            | types::StmtKind::Declare(_)
            | types::StmtKind::Arbitrary(_) => None,
            types::StmtKind::While(looping) => looping.rule.as_ref().map(|(_, span)| *span),
            _ => Some(stmt.span),
        });
    let closing_brace = Span { start: proc.span.end - 1, ..proc.span };
    // The posts come last, and so were built first.
    let places: Vec<(Span, usize)> = places
        .filter_map(|span| Some((span, *entries.get(&span)?)))
        .chain([(closing_brace, proc.posts.len())])
        .collect();

    let mut explained = Vec::new();
    for (span, at) in places {
        terms.limit_steps(STEPS);
        let value = Stop::catch(|| unfolder.unfold(&mut terms, at, unfolder.generic.clone(), None));
        let small =
            value.as_ref().ok().and_then(|value| value.as_ref().ok()).filter(|value| {
                terms.size(value.infinite).max(terms.size(value.value)) <= MAX_SIZE
            });
        explained.push((
            span,
            small.map_or("(too large to show)".into(), |value| {
                terms.quote_expectation(program, *value).to_string()
            }),
        ));
        if value.is_err() {
            unfolder.recover();
        }
    }
    explained
}
