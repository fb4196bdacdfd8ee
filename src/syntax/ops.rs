//! Operators and keywords that the syntax tree and the typed tree share.

/// Which kind of bound is proved: `proc` and the plain statements are `Lower`, `coproc` and the
/// `co` statements `Upper`. For quantifiers, `Lower` is `inf` or `forall`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    Lower,
    Upper,
}

impl Direction {
    pub fn dual(self) -> Direction {
        self.pick(Direction::Upper, Direction::Lower)
    }

    pub fn pick<T>(self, lower: T, upper: T) -> T {
        match self {
            Direction::Lower => lower,
            Direction::Upper => upper,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `!`
    Not,
    /// `~`
    CoNot,
    /// `?`
    Embed,
    /// `[..]`
    Iverson,
    /// `-`
    Negative,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Min,
    Max,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
    /// `→` (`Lower`) or `←` (`Upper`).
    Implies(Direction),
    /// `↘` (`Lower`) or `↖` (`Upper`).
    Compare(Direction),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `forall` (`Lower`) or `exists` (`Upper`).
    Boolean(Direction),
    /// `inf` (`Lower`) or `sup` (`Upper`).
    Extremum(Direction),
}

/// The statements that have a keyword, a `co` form and one operand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Check {
    Assert,
    Assume,
    Compare,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Choice {
    /// `if ⊓` (`Lower`) or `if ⊔` (`Upper`).
    Extreme(Direction),
    /// `if +`
    Sum,
}
