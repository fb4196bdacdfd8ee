//! Which variable a name stands for.

use rustc_hash::FxHashMap;

use super::Checker;
use super::names::declared_twice;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;
use crate::types::{Type, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    /// A local, or a variable that an expression or annotation binds.
    Local,
}

#[derive(Clone)]
struct Binding {
    /// `None` if the type has an error.
    var: Option<Var>,
    role: Role,
    span: Span,
    depth: usize,
}

#[derive(Clone, Default)]
pub struct Scopes<'a> {
    /// The bindings of each name, innermost last.
    bindings: FxHashMap<&'a str, Vec<Binding>>,
    /// The names in the open scopes, in order of declaration.
    declared: Vec<&'a str>,
    depth: usize,
}

impl Scopes<'_> {
    fn innermost(&self, name: &str) -> Option<&Binding> {
        self.bindings.get(name)?.last()
    }

    /// The variables that are not shadowed, in order of declaration.
    pub fn visible(&self) -> Vec<Var> {
        let names: indexmap::IndexSet<&str> = self.declared.iter().copied().collect();
        names.into_iter().filter_map(|name| self.innermost(name)?.var.clone()).collect()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.innermost(name).is_some()
    }
}

impl<'a> Checker<'a> {
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer_names = self.scopes.declared.len();
        self.scopes.depth += 1;
        let result = inside(self);
        self.scopes.depth -= 1;
        for name in self.scopes.declared.drain(outer_names..) {
            self.scopes.bindings.entry(name).or_default().pop();
        }
        result
    }

    pub fn declare(
        &mut self,
        name: &'a str,
        span: Span,
        ty: Option<Type>,
        role: Role,
    ) -> Option<Var> {
        let var = ty.map(|ty| Var::new(name, ty, span));
        self.bind(name, span, var.clone(), role);
        var
    }

    pub fn bind(&mut self, name: &'a str, span: Span, var: Option<Var>, role: Role) {
        let depth = self.scopes.depth;
        if let Some(earlier) = self.scopes.innermost(name).filter(|earlier| earlier.depth == depth)
        {
            self.report(declared_twice(name, span, earlier.span));
        }
        let binding = Binding { var, role, span, depth };
        self.scopes.bindings.entry(name).or_default().push(binding);
        self.scopes.declared.push(name);
    }

    pub fn read(&mut self, name: &str, span: Span) -> Option<Var> {
        let binding = self.binding(name, span)?;
        if binding.role == Role::Output && self.place.in_pre {
            return self.fail(
                Diagnostic::error(span, format!("a `pre` cannot mention the output `{name}`"))
                    .with_help("outputs have no value yet when the procedure starts"),
            );
        }
        binding.var
    }

    pub fn write(&mut self, name: &ast::Name) -> Option<Var> {
        let binding = self.binding(&name.text, name.span)?;
        if binding.role == Role::Input {
            return self.fail(
                Diagnostic::error(name.span, format!("the input `{name}` is read-only"))
                    .with_related(binding.span, "declared here")
                    .with_help("copy it into an output or a local variable, and change that"),
            );
        }
        binding.var
    }

    fn binding(&mut self, name: &str, span: Span) -> Option<Binding> {
        if let Some(binding) = self.scopes.innermost(name) {
            return Some(binding.clone());
        }
        let error = if self.callees.contains_key(name) {
            Diagnostic::error(span, format!("`{name}` is not a variable"))
                .with_help(format!("to call it, write `{name}(...)`"))
        } else {
            self.unknown("variable", name, span, self.scopes.declared.iter().copied())
        };
        self.fail(error)
    }
}
