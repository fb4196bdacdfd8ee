//! Which verdict a proof or a counterexample deserves, given how the program is approximated.

use crate::support::Verdict;
use crate::syntax::*;

pub fn expected_verdict(program: &Program, bound_holds: bool) -> Verdict {
    let errs_towards = |side| program.statements().iter().any(|it| may_err(program, it, side));
    match bound_holds {
        true if errs_towards(program.side.dual()) => Verdict::Unsound,
        true => Verdict::Verified,
        false if errs_towards(program.side) => Verdict::CounterexampleToVerification,
        false => Verdict::CounterexampleToProperty,
    }
}

/// Whether the encoding may be below (`Plain`) or above (`Co`) the true value.
fn may_err(program: &Program, stmt: &Stmt, side: Side) -> bool {
    match stmt {
        Stmt::Negate(_) => true,
        Stmt::Call(_) | Stmt::While(Rule::Induction { .. }, ..) => side == program.side,
        Stmt::While(Rule::Unroll(_, terminator), ..) => match (terminator, program.calculus) {
            (Terminator::Zero, _) => side == Side::Plain,
            (Terminator::Infinity, _) => side == Side::Co,
            (Terminator::Default, Some(Calculus::Wp | Calculus::Ert)) => side == Side::Plain,
            (Terminator::Default, Some(Calculus::Wlp | Calculus::Uwlp)) => side == Side::Co,
            (Terminator::Default | Terminator::Other(_), None) => side == program.side,
            (Terminator::Other(_), Some(_)) => true,
        },
        _ => false,
    }
}
