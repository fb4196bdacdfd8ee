//! The funcs and axioms that a query needs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, ExprKind, FuncId, Program, Type};

/// Both lists are sorted.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Dependencies {
    pub funcs: Vec<FuncId>,
    /// Indices into [`Program::axioms`].
    pub axioms: Vec<usize>,
}

/// What an axiom can be about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Symbol<'a> {
    Func(FuncId),
    Domain(&'a str),
}

/// The closure of `roots` under: the funcs and domains in an expression, the signature and body of
/// a func, and the axioms that mention a func or domain.
pub fn dependencies<'a>(
    program: &'a Program,
    roots: impl IntoIterator<Item = &'a Expr>,
) -> Dependencies {
    let mut found = Dependencies::default();
    if program.funcs.is_empty() && program.axioms.is_empty() {
        return found;
    }
    let mut pending: Vec<Symbol> = symbols(roots).into_iter().collect();
    if pending.is_empty() {
        return found;
    }

    let mut mentions: Vec<_> =
        program.axioms.iter().map(|axiom| Some(symbols([&axiom.fact]))).collect();
    let mut axioms_about = FxHashMap::<Symbol, Vec<usize>>::default();
    for (axiom, mentioned) in mentions.iter().enumerate() {
        for &symbol in mentioned.iter().flatten() {
            axioms_about.entry(symbol).or_default().push(axiom);
        }
    }

    let mut reached = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        if !reached.insert(symbol) {
            continue;
        }
        if let Symbol::Func(id) = symbol {
            let func = &program[id];
            found.funcs.push(id);
            let signature = func.params.iter().map(|param| &param.ty).chain([&func.result]);
            pending.extend(signature.filter_map(domain_of).chain(symbols(&func.body)));
        }
        for &axiom in axioms_about.get(&symbol).into_iter().flatten() {
            if let Some(mentioned) = mentions[axiom].take() {
                found.axioms.push(axiom);
                pending.extend(mentioned);
            }
        }
    }
    found.funcs.sort_unstable();
    found.axioms.sort_unstable();
    found
}

/// The funcs and domains that occur in `roots` themselves.
pub(super) fn symbols<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> FxHashSet<Symbol<'a>> {
    let mut symbols = FxHashSet::default();
    // Proof rules share subexpressions, so a plain walk could visit one many times.
    let mut visited = FxHashSet::default();
    let mut pending: Vec<&Expr> = roots.into_iter().collect();
    while let Some(expr) = pending.pop() {
        if !visited.insert(expr.id()) {
            continue;
        }
        symbols.extend(domain_of(&expr.ty));
        match &expr.kind {
            ExprKind::Call(func, _) => symbols.extend([Symbol::Func(*func)]),
            ExprKind::Quantified { vars, .. } => {
                symbols.extend(vars.iter().filter_map(|var| domain_of(&var.ty)));
            }
            _ => {}
        }
        pending.extend(expr.children());
    }
    symbols
}

fn domain_of(ty: &Type) -> Option<Symbol<'_>> {
    ty.domain().map(|name| Symbol::Domain(name))
}
