//! The value of an expression in a symbolic state. Each expression is translated once.

use super::path_facts::PathFacts;
use super::translate::Polarity;
use super::unfold::Unfolder;
use crate::logic::{Context, Expectation, Rewriter, Term, TermMap, Terms};
use crate::types::Expr;

/// An expression over the slots' generic symbols, and the symbols of its eliminated quantifiers.
pub type Template = (Expectation, Vec<Term>);

/// Reads generic symbols from a store.
struct InState<'s> {
    first_generic: usize,
    store: &'s [Term],
    renamed: TermMap<Term>,
    facts: &'s mut PathFacts,
}

impl Context for InState<'_> {
    fn replace(&mut self, _: &mut Terms, term: Term) -> Option<Term> {
        let stored = self.store.get(term.index().wrapping_sub(self.first_generic));
        stored.or_else(|| self.renamed.get(&term)).copied()
    }

    fn has_facts(&self) -> bool {
        !self.facts.is_empty()
    }

    fn decide(&mut self, terms: &mut Terms, literal: Term) -> Option<bool> {
        self.facts.decide(terms, literal)
    }
}

impl Unfolder<'_> {
    /// `as_pair` is the polarity if an expectation is wanted. A plain term comes as its `value`.
    fn instantiate(
        &mut self,
        terms: &mut Terms,
        expr: &Expr,
        store: &[Term],
        as_pair: Option<Polarity>,
    ) -> Expectation {
        let (template, eliminated) =
            self.templates.entry((expr.id(), as_pair)).or_insert_with(|| {
                let template = match as_pair {
                    Some(polarity) => self.translator.expectation(terms, expr, polarity),
                    None => Expectation::finite(self.translator.term(terms, expr)),
                };
                (template, std::mem::take(&mut self.translator.eliminated))
            });
        // Each use chooses its own values.
        let renamed =
            eliminated.iter().map(|&symbol| (symbol, terms.copy_symbol(symbol))).collect();
        let first_generic = self.generic.first().map_or(0, |symbol| symbol.index());
        Rewriter::new(InState { first_generic, store, renamed, facts: &mut self.facts })
            .expectation(terms, *template)
    }

    pub fn term(&mut self, terms: &mut Terms, expr: &Expr, store: &[Term]) -> Term {
        self.instantiate(terms, expr, store, None).value
    }

    pub fn expectation(
        &mut self,
        terms: &mut Terms,
        expr: &Expr,
        store: &[Term],
        polarity: Polarity,
    ) -> Expectation {
        self.instantiate(terms, expr, store, Some(polarity))
    }
}
