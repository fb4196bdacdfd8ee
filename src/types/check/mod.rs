//! Syntax trees to one typed program.
//!
//! A part that fails to check is `None`, and its error has been reported by then. Whatever holds
//! such a part still checks its other parts and adds no error of its own.

mod annotations;
mod calls;
mod constants;
mod declarations;
mod distributions;
mod expressions;
mod names;
mod recursion;
mod scopes;
mod statements;
mod termination;
#[cfg(test)]
mod tests;
mod unset;
mod widening;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Distribution, Program};
use crate::base::Rational;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Direction, ast};
use calls::{Callee, Signature};
use distributions::Family;
use scopes::Scopes;

/// The program means something only if neither parsing nor this reported an error.
pub fn check(files: &[ast::File], diagnostics: &mut Vec<Diagnostic>) -> Program {
    let mut checker = Checker::default();
    checker.files(files);
    checker.diagnostics.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
    diagnostics.append(&mut checker.diagnostics);
    checker.program
}

#[derive(Clone, Default)]
struct Checker<'a> {
    program: Program,
    diagnostics: Vec<Diagnostic>,

    domains: FxHashSet<&'a str>,
    callees: FxHashMap<&'a str, Callee>,
    /// In the order of [`Program::funcs`].
    func_signatures: Vec<Signature<'a>>,
    /// In the order of [`Program::procs`].
    proc_signatures: Vec<Signature<'a>>,
    broken_names: FxHashSet<&'a str>,
    /// If so, a call that cannot be evaluated may be constant after all.
    has_broken_func: bool,
    /// A large table is built and stored once, however often it is written.
    tables: FxHashMap<(Family, Vec<Rational>), Distribution>,

    scopes: Scopes<'a>,
    place: Place,
}

/// What surrounds the code that is being checked.
#[derive(Clone, Default)]
struct Place {
    /// The direction of the procedure.
    direction: Option<Direction>,
    in_pre: bool,
    /// The cells of the nearest `@riemann`.
    cells: Option<u64>,
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.report(diagnostic);
        None
    }

    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.fail(Diagnostic::error(span, message))
    }
}

/// Like `collect`, but goes on after a failure, so that later items report their errors too.
fn all<T>(items: impl IntoIterator<Item = Option<T>>) -> Option<Vec<T>> {
    let items: Vec<Option<T>> = items.into_iter().collect();
    items.into_iter().collect()
}

/// `1 argument`, `2 arguments`.
fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
