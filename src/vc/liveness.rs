//! Which variables matter before each node.

use std::rc::Rc;

use super::graph::{Graph, Node, NodeId, Op, Slot};
use crate::base::Budget;

/// For each node, the sorted slots whose values can reach a use.
pub struct Liveness(Vec<Rc<[Slot]>>);

impl Liveness {
    /// The variables on which the value depends at all.
    pub fn of_values(graph: &Graph, budget: &Budget) -> Liveness {
        Liveness::of(graph, budget, |_| true)
    }

    /// The variables on which the course of a run depends.
    pub fn of_control(graph: &Graph, budget: &Budget) -> Liveness {
        Liveness::of(graph, budget, |node| {
            matches!(node.op, Op::Branch { .. } | Op::CountDown { .. })
        })
    }

    /// An assignment passes a need on from its target to its operands, and is no use itself.
    fn of(graph: &Graph, budget: &Budget, is_use: impl Fn(&Node) -> bool) -> Liveness {
        let mut live = Liveness(vec![Rc::from([]); graph.nodes.len()]);
        let cyclic = graph.nodes.iter().any(|node| matches!(node.op, Op::CountDown { .. }));
        loop {
            let mut grown = false;
            for (id, node) in graph.nodes.iter().enumerate() {
                if id.is_multiple_of(256) {
                    budget.check();
                }
                let before = live.before(node, &is_use);
                grown |= before.len() > live.0[id].len();
                live.0[id] = before;
            }
            if !grown || !cyclic {
                return live;
            }
        }
    }

    fn before(&self, node: &Node, is_use: impl Fn(&Node) -> bool) -> Rc<[Slot]> {
        let mut slots: Vec<Slot> = Vec::new();
        node.op.successors().for_each(|next| slots.extend_from_slice(self.at(next)));
        let reads = match node.op {
            Op::Assign(target, _, next) | Op::Sample(target, _, next) => {
                self.contains(next, target)
            }
            _ => is_use(node),
        };
        match node.writes[..] {
            [] => {}
            [only] => slots.retain(|&slot| slot != only),
            _ => {
                let written: rustc_hash::FxHashSet<_> = node.writes.iter().collect();
                slots.retain(|slot| !written.contains(slot));
            }
        }
        if reads {
            slots.extend(&node.reads);
        }
        // The stable sort merges sorted runs in linear time.
        slots.sort();
        slots.dedup();
        let unchanged =
            node.op.successors().map(|next| &self.0[next]).find(|after| after[..] == slots[..]);
        unchanged.cloned().unwrap_or_else(|| slots.into())
    }

    pub fn at(&self, node: NodeId) -> &[Slot] {
        &self.0[node]
    }

    pub fn contains(&self, node: NodeId, slot: Slot) -> bool {
        self.at(node).binary_search(&slot).is_ok()
    }
}
