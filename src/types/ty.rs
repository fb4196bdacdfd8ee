//! Types and their widening order.

use std::fmt;
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    UInt,
    Int,
    UReal,
    Real,
    EUReal,
    List(Arc<Type>),
    /// Domain names are unique within a run.
    Domain(Arc<str>),
}

impl Type {
    /// Whether a value of this type may stand where `wider` is expected.
    pub fn fits(&self, wider: &Type) -> bool {
        use Type::*;
        self == wider
            || matches!(
                (self, wider),
                (UInt, Int | UReal | Real | EUReal) | (Int, Real) | (UReal, Real | EUReal)
            )
    }

    /// The least type that both fit.
    pub fn join(&self, other: &Type) -> Option<Type> {
        [self, other, &Type::Real].into_iter().find(|ty| self.fits(ty) && other.fits(ty)).cloned()
    }

    pub fn is_number(&self) -> bool {
        self.is_unsigned() || matches!(self, Type::Int | Type::Real)
    }

    pub fn is_unsigned(&self) -> bool {
        matches!(self, Type::UInt | Type::UReal | Type::EUReal)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Type::UInt | Type::Int)
    }

    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::List(element) => Some(element),
            _ => None,
        }
    }

    /// The domain that this type is, or is a list of.
    pub fn domain(&self) -> Option<&Arc<str>> {
        match self {
            Type::Domain(name) => Some(name),
            _ => self.element()?.domain(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::List(element) => write!(f, "[]{element}"),
            Type::Domain(name) => f.write_str(name),
            builtin => write!(f, "{builtin:?}"),
        }
    }
}
