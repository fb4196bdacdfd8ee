//! The variables whose values can still affect the result. Only those tell states apart.

use indexmap::IndexSet;
use num_bigint::BigUint;

use super::automaton::{Node, NodeId, Slot};
use super::executable::is_total;
use crate::base::Budget;
use crate::types::Var;

/// For each node, the slots that are live before it, as bits.
pub struct Liveness(Vec<BigUint>);

impl Liveness {
    /// An assignment to a dead variable reads nothing, unless it might divide by zero. So a counter
    /// that feeds only itself is dead.
    pub fn new(nodes: &[Node], variables: &IndexSet<Var>, budget: &Budget) -> Liveness {
        let reads = |node: &Node| {
            let mut bits = BigUint::ZERO;
            let read = node.action.operand().map(|expr| expr.free_vars()).unwrap_or_default();
            for slot in read.iter().filter_map(|var| variables.get_index_of(var)) {
                bits.set_bit(slot as u64, true);
            }
            (bits, node.action.operand().is_none_or(is_total))
        };
        let reads: Vec<_> = nodes.iter().map(reads).collect();
        let mut live = vec![BigUint::ZERO; nodes.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            budget.check();
            for (id, (node, (read, total))) in nodes.iter().zip(&reads).enumerate() {
                let mut bits = node.next.iter().fold(BigUint::ZERO, |bits, &to| bits | &live[to]);
                let target = node.action.target().map(|slot| slot as u64);
                let matters = !total || target.is_none_or(|slot| bits.bit(slot));
                if let Some(slot) = target {
                    bits.set_bit(slot, false);
                }
                if matters {
                    bits |= read;
                }
                changed |= bits != live[id];
                live[id] = bits;
            }
        }
        Liveness(live)
    }

    pub fn is_live(&self, node: NodeId, slot: Slot) -> bool {
        self.0[node].bit(slot as u64)
    }

    pub fn slots(&self, node: NodeId) -> impl Iterator<Item = Slot> {
        (0..self.0[node].bits() as Slot).filter(move |&slot| self.is_live(node, slot))
    }
}
