//! Declarations, in passes: domains, then signatures, then bodies, so that their order is free.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::calls::{Callee, Signature};
use super::names::{declared_twice, lookup, names};
use super::scopes::Role;
use super::{Checker, Place, recursion, termination, unset};
use crate::base::parallel::in_chunks;
use crate::source::Diagnostic;
use crate::syntax::ast;
use crate::types::dependencies::symbols;
use crate::types::{Axiom, Calculus, Clause, Func, FuncId, Proc, ProcId, Type, Var};

pub const CALCULI: [(&str, Calculus); 5] = [
    ("wp", Calculus::Wp),
    ("ert", Calculus::Ert),
    ("wlp", Calculus::Wlp),
    ("uwlp", Calculus::Uwlp),
    ("cwp", Calculus::Cwp),
];

impl<'a> Checker<'a> {
    pub fn files(&mut self, files: &'a [ast::File]) {
        self.broken_names =
            files.iter().flat_map(|file| &file.broken_names).map(String::as_str).collect();
        let decls = || files.iter().flat_map(|file| file.decls.iter().map(|decl| (decl, file.raw)));
        let domains = || {
            decls().filter_map(|(decl, _)| match decl {
                ast::Decl::Domain(domain) => Some(domain),
                ast::Decl::Proc(_) => None,
            })
        };
        self.require_distinct(domains().map(|domain| &domain.name));
        for ast::Domain { name, .. } in domains() {
            self.domains.insert(&name.text);
            self.program.domains.push(name.text.as_str().into());
        }

        let (mut funcs, mut axioms, mut procs) = (Vec::new(), Vec::new(), Vec::new());
        for (decl, raw) in decls() {
            match decl {
                ast::Decl::Proc(proc) => {
                    self.declare_proc(proc, raw);
                    procs.push(proc);
                }
                ast::Decl::Domain(domain) => {
                    for item in &domain.items {
                        match item {
                            ast::DomainItem::Func(func) => {
                                self.declare_func(func);
                                funcs.push(func);
                            }
                            ast::DomainItem::Axiom(axiom) => axioms.push(axiom),
                        }
                    }
                }
            }
        }
        self.require_distinct(axioms.iter().map(|axiom| &axiom.name));

        // Funcs come first, since constant arguments in procedures may call them.
        funcs.into_iter().for_each(|func| self.scoped(|this| this.func(func)));
        for cycle in recursion::mark_recursive(&mut self.program.funcs) {
            self.diagnostics.extend(termination::warning(&self.program, &cycle));
        }
        axioms.into_iter().for_each(|axiom| self.axiom(axiom));

        let procs: Vec<_> = procs.into_iter().enumerate().collect();
        let checked = in_chunks(&procs, |chunk| {
            let mut own = Checker { diagnostics: Vec::new(), ..self.clone() };
            chunk.iter().for_each(|&(index, proc)| own.scoped(|this| this.proc(index, proc)));
            (own.program.procs, own.diagnostics)
        });
        for (procs, diagnostics) in checked {
            self.program.procs.extend(procs);
            self.diagnostics.extend(diagnostics);
        }
    }

    fn require_distinct(&mut self, names: impl Iterator<Item = &'a ast::Name>) {
        let mut first_spans = FxHashMap::default();
        for name in names {
            match first_spans.entry(&name.text) {
                Entry::Occupied(first) => {
                    self.report(declared_twice(&name.text, name.span, *first.get()))
                }
                Entry::Vacant(entry) => _ = entry.insert(name.span),
            }
        }
    }

    fn declare_func(&mut self, func: &'a ast::Func) {
        self.declare_callee(&func.name, Callee::Func(FuncId(self.func_signatures.len())));
        let signature = Signature {
            name: &func.name,
            params: &func.params,
            inputs: self.param_types(&func.params),
            outputs: vec![self.resolve_type(&func.result)],
        };
        self.func_signatures.push(signature);
    }

    fn declare_proc(&mut self, proc: &'a ast::Proc, raw: bool) {
        if !raw {
            let id = ProcId(self.proc_signatures.len());
            self.declare_callee(&proc.name, Callee::Proc(id, proc.direction));
        }
        let signature = Signature {
            name: &proc.name,
            params: &proc.inputs,
            inputs: self.param_types(&proc.inputs),
            outputs: self.param_types(&proc.outputs),
        };
        self.proc_signatures.push(signature);
    }

    fn declare_callee(&mut self, name: &'a ast::Name, callee: Callee) {
        let earlier = match self.callees.get(name.text.as_str()) {
            Some(Callee::Func(id)) => self.func_signatures[id.0].name,
            Some(Callee::Proc(id, _)) => self.proc_signatures[id.0].name,
            _ => {
                self.callees.insert(&name.text, callee);
                return;
            }
        };
        self.report(declared_twice(&name.text, name.span, earlier.span));
        // A call could mean either.
        self.broken_names.insert(&name.text);
    }

    fn param_types(&mut self, params: &[ast::Param]) -> Vec<Option<Type>> {
        params.iter().map(|param| self.resolve_type(&param.ty)).collect()
    }

    fn declare_params(
        &mut self,
        params: &'a [ast::Param],
        types: Vec<Option<Type>>,
        role: Role,
    ) -> Vec<Var> {
        let names = params.iter().map(|param| &param.name);
        names
            .zip(types)
            .filter_map(|(name, ty)| self.declare(&name.text, name.span, ty, role))
            .collect()
    }

    fn func(&mut self, func: &'a ast::Func) {
        let Signature { inputs, mut outputs, .. } =
            self.func_signatures[self.program.funcs.len()].clone();
        let params = self.declare_params(&func.params, inputs, Role::Input);
        let result = outputs.pop().flatten();
        let body = func.body.as_ref().and_then(|body| self.expr_as_known(body, result.as_ref()));
        self.has_broken_func |= body.is_none() && func.body.is_some();
        self.program.funcs.push(Func {
            name: func.name.text.clone(),
            name_span: func.name.span,
            params,
            // Even a broken func takes its place, so that later ids are right.
            result: result.unwrap_or(Type::Bool),
            body,
            recursive: false,
            computable: func.computable,
        });
    }

    fn axiom(&mut self, axiom: &'a ast::Axiom) {
        let Some(fact) = self.expr_as(&axiom.fact, &Type::Bool) else { return };
        let name = &axiom.name;
        if symbols([&fact]).is_empty() {
            self.report(
                Diagnostic::error(
                    name.span,
                    format!("the axiom `{name}` mentions no func or domain"),
                )
                .with_help("no query would get it; state it as a `pre` or an `assume` instead"),
            );
        }
        self.program.axioms.push(Axiom { name: name.text.clone(), name_span: name.span, fact });
    }

    fn proc(&mut self, index: usize, proc: &'a ast::Proc) {
        let Signature { inputs, outputs, .. } = self.proc_signatures[index].clone();
        self.place = Place { direction: Some(proc.direction), ..Place::default() };
        let calculus = proc.calculus.as_ref().and_then(|name| self.calculus(name));
        let inputs = self.declare_params(&proc.inputs, inputs, Role::Input);
        let outputs = self.declare_params(&proc.outputs, outputs, Role::Output);
        let pres = self.clauses(proc, ast::ClauseKind::Pre);
        let posts = self.clauses(proc, ast::ClauseKind::Post);
        let body = proc.body.as_ref().map(|body| {
            let mut block = Vec::new();
            self.stmts(body, &mut block);
            unset::insert_arbitrary(&mut block, &outputs, &posts);
            block
        });
        self.program.procs.push(Proc {
            name: proc.name.text.clone(),
            name_span: proc.name.span,
            span: proc.span,
            direction: proc.direction,
            calculus,
            inputs,
            outputs,
            pres,
            posts,
            body,
        });
    }

    fn calculus(&mut self, name: &ast::Name) -> Option<Calculus> {
        lookup(&CALCULI, &name.text).or_else(|| {
            let mut error = self.unknown("calculus", &name.text, name.span, names(&CALCULI));
            let listed = CALCULI.map(|(name, _)| format!("`@{name}`")).join(", ");
            error.help.get_or_insert(format!("a procedure takes one of {listed}"));
            self.fail(error)
        })
    }

    fn clauses(&mut self, proc: &'a ast::Proc, kind: ast::ClauseKind) -> Vec<Clause> {
        self.place.in_pre = kind == ast::ClauseKind::Pre;
        let clauses = (proc.clauses.iter().filter(|clause| clause.kind == kind))
            .filter_map(|clause| {
                Some(Clause { expr: self.expectation(&clause.expr)?, span: clause.span })
            })
            .collect();
        self.place.in_pre = false;
        clauses
    }
}
