//! Finds the funcs on a cycle of calls, by Tarjan's strongly connected components.

use crate::base::deep;
use crate::types::{Expr, ExprKind, Func};

/// Returns the groups of funcs that call each other.
pub fn mark_recursive(funcs: &mut [Func]) -> Vec<Vec<usize>> {
    let calls: Vec<Vec<usize>> = funcs.iter().map(callees).collect();
    let mut search = Search {
        calls: &calls,
        states: vec![State::New; funcs.len()],
        stack: Vec::new(),
        cycles: Vec::new(),
        funcs,
    };
    for func in 0..calls.len() {
        search.visit(func);
    }
    search.cycles
}

fn callees(func: &Func) -> Vec<usize> {
    let callee = |expr: &Expr| match expr.kind {
        ExprKind::Call(id, _) => Some(id.0),
        _ => None,
    };
    func.body.iter().flat_map(Expr::walk).filter_map(callee).collect()
}

#[derive(Clone, Copy)]
enum State {
    New,
    OnStack(usize),
    Done,
}

struct Search<'a> {
    funcs: &'a mut [Func],
    calls: &'a [Vec<usize>],
    states: Vec<State>,
    stack: Vec<usize>,
    cycles: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// The lowest position on the stack that `func` leads back to.
    fn visit(&mut self, func: usize) -> Option<usize> {
        let position = match self.states[func] {
            State::New => self.stack.len(),
            State::OnStack(position) => return Some(position),
            State::Done => return None,
        };
        self.states[func] = State::OnStack(position);
        self.stack.push(func);
        let lowest =
            self.calls[func].iter().filter_map(|&callee| deep(|| self.visit(callee))).min();
        if lowest.is_some_and(|lowest| lowest < position) {
            return lowest;
        }
        self.cycles.extend(lowest.map(|_| self.stack[position..].to_vec()));
        for member in self.stack.drain(position..) {
            self.states[member] = State::Done;
            self.funcs[member].recursive = lowest.is_some();
        }
        None
    }
}
