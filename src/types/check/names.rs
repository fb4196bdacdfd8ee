//! Type names, and the errors for names that are unknown or taken.

use std::sync::Arc;

use super::Checker;
use crate::base::limits;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;
use crate::types::Type;

const BUILTIN_TYPES: [(&str, Type); 8] = [
    ("Bool", Type::Bool),
    ("UInt", Type::UInt),
    ("Int", Type::Int),
    ("UReal", Type::UReal),
    ("Real", Type::Real),
    ("EUReal", Type::EUReal),
    ("Uint", Type::UInt),
    ("Realplus", Type::EUReal),
];

/// A suggestion looks at every name in scope, so only this many diagnostics get one.
const SUGGESTIONS: usize = 50;

/// Comparing names takes quadratic time, and nobody types a longer one by hand.
const LONGEST_MISSPELLING: usize = 100;

impl Checker<'_> {
    pub fn resolve_type(&mut self, ty: &ast::Type) -> Option<Type> {
        let (name, span) = (ty.name.text.as_str(), ty.name.span);
        if ty.list_depth > limits::LIST_NESTING {
            return self
                .error(span, format!("lists are nested more than {} deep", limits::LIST_NESTING));
        }
        let innermost = if self.domains.contains(name) {
            Type::Domain(name.into())
        } else if self.broken_names.contains(name) {
            return None;
        } else if let Some(builtin) = lookup(&BUILTIN_TYPES, name) {
            builtin
        } else {
            let domains = self.program.domains.iter().map(|domain| &**domain);
            return self.fail(self.unknown(
                "type",
                name,
                span,
                names(&BUILTIN_TYPES).chain(domains),
            ));
        };
        Some((0..ty.list_depth).fold(innermost, |element, _| Type::List(Arc::new(element))))
    }

    /// Suggests the first of the `known` names that are nearest, if it is near enough for a typo.
    pub fn unknown<'k>(
        &self,
        kind: &str,
        name: &str,
        span: Span,
        known: impl Iterator<Item = &'k str>,
    ) -> Diagnostic {
        let error = Diagnostic::error(span, format!("unknown {kind} `{name}`"));
        if self.diagnostics.len() >= SUGGESTIONS || name.len() > LONGEST_MISSPELLING {
            return error;
        }
        let (lowercase, tolerance) = (name.to_lowercase(), (name.len() + 1) / 3);
        let nearest = known
            .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
            .map(|candidate| {
                (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate)
            })
            .filter(|&(distance, _)| distance <= tolerance)
            .min_by_key(|&(distance, _)| distance);
        match nearest {
            Some((_, nearest)) => error.with_help(format!("did you mean `{nearest}`?")),
            None => error,
        }
    }
}

pub fn declared_twice(name: &str, span: Span, earlier: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{name}` is already declared"))
        .with_related(earlier, "first declared here")
}

pub fn lookup<T: Clone>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(key, _)| *key == name).map(|(_, value)| value.clone())
}

pub fn names<'k, T>(table: &'k [(&'k str, T)]) -> impl Iterator<Item = &'k str> {
    table.iter().map(|(name, _)| *name)
}
