//! The definitions and axioms that an obligation may use, as terms.

use std::collections::BTreeMap;

use super::translate::Translator;
use crate::logic::{Node, Term, Terms};
use crate::types::{Expr, FuncId, Program, dependencies};

/// A recursive func: `f(params) = body`, for bound symbols `params`.
#[derive(Debug, Clone)]
pub struct Definition {
    pub params: Vec<Term>,
    pub body: Term,
}

impl Definition {
    /// That `args` are of the parameters' types. The definition says nothing about others.
    pub fn admits(&self, terms: &mut Terms, args: &[Term]) -> Term {
        let member =
            |(&param, &arg): (&Term, &Term)| terms.is_member(arg, &terms.ty(param).clone());
        let members: Vec<Term> = self.params.iter().zip(args).map(member).collect();
        terms.all(members)
    }

    /// The body for `args`, which must be free of bound symbols.
    pub fn instance(&self, terms: &mut Terms, args: &[Term]) -> Term {
        terms
            .substitute(self.body, &self.params.iter().copied().zip(args.iter().copied()).collect())
    }
}

#[derive(Debug, Clone, Default)]
pub struct Theory {
    pub definitions: BTreeMap<FuncId, Definition>,
    pub axioms: Vec<Term>,
}

impl Theory {
    /// `formulas`, and the bodies of the definitions that they may call.
    pub fn with_bodies(&self, formulas: &[Term]) -> Vec<Term> {
        let bodies = self.definitions.values().map(|definition| definition.body);
        bodies.chain(formulas.iter().copied()).collect()
    }

    /// Whether `node` calls a recursive func.
    pub fn defines(&self, node: &Node) -> bool {
        matches!(node, Node::Apply(func, ..) if self.definitions.contains_key(func))
    }

    /// What `roots` depend on.
    pub fn of<'a>(
        program: &'a Program,
        terms: &mut Terms,
        roots: impl IntoIterator<Item = &'a Expr>,
    ) -> Theory {
        let needed = dependencies(program, roots);
        let mut translator = Translator::new(program);
        let mut theory = Theory::default();
        for id in needed.funcs {
            let func = &program[id];
            if let Some(body) = func.body.as_ref().filter(|_| func.recursive) {
                let params = translator.bind_symbols(terms, &func.params, Terms::bound_symbol);
                theory
                    .definitions
                    .insert(id, Definition { params, body: translator.definition(terms, body) });
            }
        }
        for index in needed.axioms {
            let fact = translator.term(terms, &program.axioms[index].fact);
            theory.axioms.extend(terms.conjuncts(fact));
        }
        theory
    }
}
