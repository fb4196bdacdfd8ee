//! Merges the code between locations into edges, by running it on terms.
//!
//! Branches before the first draw become guards. Later ones become conditions in the
//! probabilities, so that one iteration of a loop is one step.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use serde_json::{Value as Json, json};

use super::expressions::{Bindings, Extended, Translator};
use super::term::{Term, object};
use crate::base::Budget;
use crate::mc::Automaton;
use crate::mc::automaton::{Action, BLOCKED, DONE, ENDS, INFINITE, NodeId, Slot};
use crate::source::Diagnostic;
use crate::types::{Type, Value};

/// The size of a term from which its path ends at a new location, so that terms stay small.
const MAX_MERGED: usize = 400;

pub struct Edges {
    pub json: Vec<Json>,
    /// The first is the initial one.
    pub locations: IndexSet<NodeId>,
    /// The variables that are live at some location.
    pub slots: BTreeSet<Slot>,
}

pub fn location_name(node: NodeId) -> String {
    match node {
        DONE => "done".into(),
        BLOCKED => "blocked".into(),
        INFINITE => "infinite".into(),
        _ => format!("l{node}"),
    }
}

/// What a variable holds while it is dead or unset.
pub fn resting_value(ty: &Type) -> Extended {
    literal(&Value::default_of(ty)).into()
}

pub fn literal(value: &Value) -> Term {
    value.as_number().map_or((*value == Value::Bool(true)).into(), |number| number.clone().into())
}

#[derive(Clone)]
struct Path {
    at: NodeId,
    assigned: Bindings,
    /// The guard so far, or after the first draw the condition since then.
    condition: Term,
    probability: Term,
    reward: Term,
    /// The edge that the first draw opened.
    edge: Option<usize>,
    is_large: bool,
}

pub struct Merger<'a, 'b> {
    pub automaton: &'a Automaton<'a>,
    pub translator: &'b mut Translator<'a>,
    /// Each input and variable as its JANI name.
    pub declared: &'b Bindings,
    pub reward: &'b str,
    pub budget: &'a Budget,
}

/// A guard, and destinations.
type Edge = (Term, Vec<Json>);

impl Merger<'_, '_> {
    pub fn edges(&mut self) -> Result<Edges, Diagnostic> {
        let mut locations = IndexSet::from([self.automaton.entry]);
        let (mut json, mut slots) = (Vec::new(), BTreeSet::new());
        let mut finished = 0;
        while let Some(&source) = locations.get_index(finished) {
            finished += 1;
            slots.extend(self.automaton.liveness.slots(source));
            for (guard, destinations) in self.edges_from(source, &mut locations)? {
                let guard =
                    guard.as_bool().is_none().then(|| ("guard", object([("exp", guard.json())])));
                let location = [("location", location_name(source).into())];
                let destinations = [("destinations", destinations.into())];
                json.push(object(location.into_iter().chain(guard).chain(destinations)));
            }
        }
        Ok(Edges { json, locations, slots })
    }

    fn edges_from(
        &mut self,
        source: NodeId,
        locations: &mut IndexSet<NodeId>,
    ) -> Result<Vec<Edge>, Diagnostic> {
        let start = Path {
            at: source,
            assigned: Bindings::default(),
            condition: true.into(),
            probability: Term::one(),
            reward: Term::zero(),
            edge: None,
            is_large: false,
        };
        let (mut edges, mut pending) = (Vec::new(), Vec::new());
        self.advance(start, &mut edges, &mut pending)?;
        while let Some(mut path) = pending.pop() {
            self.budget.check();
            if path.condition.as_bool() == Some(false) || path.probability.is_zero() {
                continue;
            }
            let sizes = [&path.condition, &path.probability, &path.reward].map(Term::size);
            let is_large = path.is_large || sizes.iter().any(|&size| size > MAX_MERGED);
            if is_large || self.automaton.nodes[path.at].is_location {
                locations.insert(path.at);
                let edge = open_edge(&mut path, &mut edges);
                edges[edge].1.push(self.destination(source, &path));
            } else {
                self.advance(path, &mut edges, &mut pending)?;
            }
        }
        Ok(edges)
    }

    /// Runs one node, and leaves its continuations in `pending`, the first on top.
    fn advance(
        &mut self,
        mut path: Path,
        edges: &mut Vec<Edge>,
        pending: &mut Vec<Path>,
    ) -> Result<(), Diagnostic> {
        let Automaton { nodes, variables, .. } = self.automaton;
        let node = &nodes[path.at];
        let operand = match node.action.operand() {
            Some(expr) => self.translator.translate(expr, &[self.declared, &path.assigned])?,
            None => Term::zero().into(),
        };
        if path.at >= ENDS {
            path.at = node.next[0];
        }
        let second = |path: &Path| Path { at: node.next[1], ..path.clone() };
        match &node.action {
            Action::Skip => {}
            // An end loops, and collecting 1 each time round makes it worth ∞.
            Action::End if path.at == INFINITE => path.reward = Term::one(),
            Action::End => {}
            Action::Assign(slot, _) => {
                path.is_large = operand.size() > MAX_MERGED;
                path.assigned.insert(variables[*slot].clone(), operand);
            }
            Action::Unset(slot) => {
                path.assigned.insert(variables[*slot].clone(), resting_value(&variables[*slot].ty));
            }
            Action::Reward(..) => {
                pending.push(Path { at: INFINITE, ..path.clone() }.given(&operand.infinite));
                path = path.given(&operand.infinite.not());
                path.reward = path.reward.arithmetic("+", &operand.finite);
            }
            Action::Branch(_) => {
                pending.push(second(&path).given(&operand.finite.not()));
                path = path.given(&operand.finite);
            }
            Action::Choose => pending.push(second(&path)),
            Action::Flip(_) => {
                open_edge(&mut path, edges);
                let chance = operand.finite.arithmetic("min", &Term::one());
                pending.push(second(&path).scaled(&Term::one().arithmetic("-", &chance)));
                path = path.scaled(&chance);
            }
            Action::Draw(slot, table) => {
                open_edge(&mut path, edges);
                for (value, chance) in table.iter().rev() {
                    let mut outcome = path.clone().scaled(&chance.clone().into());
                    outcome
                        .assigned
                        .insert(variables[*slot].clone(), Term::from(value.clone()).into());
                    pending.push(outcome);
                }
                return Ok(());
            }
        }
        pending.push(path);
        Ok(())
    }

    /// Dead variables are reset, so that they do not tell states apart.
    fn destination(&self, source: NodeId, path: &Path) -> Json {
        let Automaton { variables, liveness, .. } = self.automaton;
        let mut assignments = Vec::new();
        let mut assign = |name: Json, value: &Term| {
            assignments.push(object([("ref", name), ("value", value.json())]));
        };
        for slot in liveness.slots(source).chain(liveness.slots(path.at)).collect::<BTreeSet<_>>() {
            let var = &variables[slot];
            let value = match liveness.is_live(path.at, slot) {
                true => path.assigned.get(var).cloned(),
                false => Some(resting_value(&var.ty)),
            };
            if let Some(value) = value {
                assign(self.declared[var].finite.json(), &value.finite);
                if var.ty == Type::EUReal {
                    assign(self.declared[var].infinite.json(), &value.infinite);
                }
            }
        }
        // Storm refuses a reward that is assigned nowhere.
        if !path.reward.is_zero() || source == self.automaton.entry {
            assign(json!(self.reward), &path.reward);
        }
        let probability = path.condition.ite(&path.probability, &Term::zero());
        object([
            ("location", location_name(path.at).into()),
            ("probability", object([("exp", probability.json())])),
            ("assignments", assignments.into()),
        ])
    }
}

impl Path {
    fn given(mut self, condition: &Term) -> Path {
        // On a path of probability 0, the condition need not have a value.
        if condition.is_partial() {
            self.condition = self.condition.and(&Term::zero().compare("<", &self.probability));
        }
        self.condition = self.condition.and(condition);
        self
    }

    fn scaled(mut self, chance: &Term) -> Path {
        self.probability = self.probability.arithmetic("*", chance);
        self
    }
}

/// The path's edge. If it has none yet, its condition becomes the guard of a new one.
fn open_edge(path: &mut Path, edges: &mut Vec<Edge>) -> usize {
    *path.edge.get_or_insert_with(|| {
        edges.push((std::mem::replace(&mut path.condition, true.into()), Vec::new()));
        edges.len() - 1
    })
}
