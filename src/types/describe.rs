//! Statements as an error names them.

use super::{Stmt, StmtKind};
use crate::source::Span;
use crate::syntax::{Choice, Direction};

/// The part of a statement to point at.
pub fn head_of(stmt: &Stmt) -> Span {
    match &stmt.kind {
        StmtKind::While(looping) => looping.head,
        StmtKind::Choice(..) | StmtKind::If(..) => Span { end: stmt.span.start + 2, ..stmt.span },
        _ => stmt.span,
    }
}

/// The kind of a statement, for an error that refuses it.
pub fn describe(stmt: &Stmt) -> String {
    let keyword =
        |direction: &Direction, word: &str| format!("`{}{word}`", direction.pick("", "co"));
    match &stmt.kind {
        StmtKind::Arbitrary(var) => format!("reading `{}` before it has a value", var.name),
        StmtKind::Call { .. } => "a call".into(),
        StmtKind::Havoc(direction, vars) => {
            let names: Vec<_> = vars.iter().map(|var| format!("`{}`", var.name)).collect();
            format!("{} of {}", keyword(direction, "havoc"), names.join(", "))
        }
        StmtKind::Check(check, direction, _) => {
            keyword(direction, &format!("{check:?}").to_lowercase())
        }
        StmtKind::Validate(direction) => keyword(direction, "validate"),
        StmtKind::Negate(direction) => keyword(direction, "negate"),
        StmtKind::Weigh(_) => "`weigh`".into(),
        StmtKind::Observe(_) => "`observe`".into(),
        StmtKind::Choice(Choice::Extreme(direction), ..) => {
            direction.pick("`if ⊓`", "`if ⊔`").into()
        }
        StmtKind::Choice(Choice::Sum, ..) => "`if +`".into(),
        StmtKind::While(_) => "a loop".into(),
        StmtKind::SampleReal { .. } => "`unif_real`".into(),
        _ => "this statement".into(),
    }
}
