//! Where a core statement comes from, and the words for it.

use std::sync::Arc;

use crate::source::Span;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Origin {
    pub span: Span,
    pub role: Role,
    pub marks: Arc<Marks>,
}

/// The slicing annotations around a statement.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Marks {
    pub slice_error: bool,
    pub slice_verify: bool,
    pub error_message: Option<String>,
    pub success_message: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Role {
    /// The user wrote this very statement.
    Written,
    /// Bookkeeping of an encoding, of no interest on its own.
    Generated,
    Pre,
    Post,
    CalleePre(Arc<str>),
    CalleePost(Arc<str>),
    /// The invariant before the first iteration.
    InvariantOnEntry,
    /// The invariant at the start of an arbitrary iteration.
    InvariantAssumed,
    /// The invariant at the end of that iteration, or of the `k`-th.
    InvariantKept,
    /// The value at which unrolling ends.
    Terminator,
    /// The guard of that iteration. Its two cases are separate goals.
    InductionGuard,
    /// A choice between premises that are checked in place. They are separate goals.
    Premises,
    /// One side of a premise that is checked in place: its name, and what failure means.
    InPlace {
        operand: &'static str,
        failure: &'static str,
    },
    /// One side of a premise that is an obligation of its own.
    Side(&'static str),
}

impl Origin {
    /// What it means if this statement is why a proof fails.
    pub fn failure(&self) -> Option<String> {
        self.marks.error_message.clone().or_else(|| {
            Some(match &self.role {
                Role::Written => "this assertion is part of the error".into(),
                Role::Post => "this post is part of the error".into(),
                Role::Terminator => "runs that need more iterations count as the terminator".into(),
                Role::CalleePre(callee) => format!("the pre of `{callee}` may not hold"),
                Role::CalleePost(callee) => {
                    format!("the post of `{callee}` does not imply what follows")
                }
                Role::InvariantOnEntry => "the invariant does not hold on entry".into(),
                Role::InvariantAssumed | Role::InvariantKept => {
                    "the invariant is not inductive".into()
                }
                Role::InPlace { failure, .. } => (*failure).into(),
                Role::Pre
                | Role::Generated
                | Role::InductionGuard
                | Role::Premises
                | Role::Side(_) => return None,
            })
        })
    }
}

impl Role {
    pub const INVARIANT_TOO_WEAK: &str = "the invariant does not imply what follows the loop";

    /// Whether an error slice may name the statement.
    pub fn can_fail(&self) -> bool {
        use Role::*;
        matches!(
            self,
            Written
                | Post
                | CalleePre(_)
                | InvariantOnEntry
                | InvariantKept
                | Terminator
                | InPlace { .. }
        )
    }

    /// Whether a verification slice may name it.
    pub fn can_be_needless(&self) -> bool {
        matches!(self, Role::Written | Role::Pre | Role::CalleePost(_) | Role::InvariantAssumed)
    }

    /// Whether, as the lower side of a failed inequality, the statement is itself to blame.
    pub fn is_compared(&self) -> bool {
        matches!(self, Role::CalleePost(_) | Role::InPlace { .. })
    }

    /// What to call the statement's operand.
    pub fn operand(&self) -> String {
        match self {
            Role::Written | Role::Generated | Role::InductionGuard | Role::Premises => {
                "assumption".into()
            }
            Role::Pre => "pre".into(),
            Role::Post => "post".into(),
            Role::Terminator => "terminator".into(),
            Role::CalleePre(callee) => format!("pre of `{callee}`"),
            Role::CalleePost(callee) => format!("post of `{callee}`"),
            Role::InvariantOnEntry | Role::InvariantAssumed | Role::InvariantKept => {
                "invariant".into()
            }
            Role::InPlace { operand, .. } | Role::Side(operand) => (*operand).into(),
        }
    }
}
