//! Calls of funcs, procedures and built-ins, and where each may stand.

use rustc_hash::FxHashSet;

use super::distributions::Family;
use super::names::{lookup, names};
use super::{Checker, all, count};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Direction, ast};
use crate::types::{Builtin, Expr, ExprKind, FuncId, ProcId, StmtKind, Type, Var};

#[derive(Clone, Copy)]
pub enum Callee {
    Func(FuncId),
    Proc(ProcId, Direction),
    /// A built-in, with the names of its parameters.
    Builtin(Intrinsic, &'static [&'static str]),
}

#[derive(Clone, Copy)]
pub enum Intrinsic {
    List(Builtin),
    Flip,
    UnifReal,
    Constant(Family),
    Observe,
}

const BUILTINS: [(&str, Callee); 10] = [
    ("len", Callee::Builtin(Intrinsic::List(Builtin::Len), &["list"])),
    ("select", Callee::Builtin(Intrinsic::List(Builtin::Select), &["list", "index"])),
    ("store", Callee::Builtin(Intrinsic::List(Builtin::Store), &["list", "index", "value"])),
    ("flip", Callee::Builtin(Intrinsic::Flip, &["probability"])),
    ("unif_real", Callee::Builtin(Intrinsic::UnifReal, &["low", "high"])),
    ("ber", Callee::Builtin(Intrinsic::Constant(Family::Bernoulli), &["odds_for", "odds_against"])),
    ("unif", Callee::Builtin(Intrinsic::Constant(Family::Uniform), &["low", "high"])),
    (
        "binom",
        Callee::Builtin(
            Intrinsic::Constant(Family::Binomial),
            &["trials", "odds_for", "odds_against"],
        ),
    ),
    (
        "hyper",
        Callee::Builtin(
            Intrinsic::Constant(Family::Hypergeometric),
            &["items", "successes", "draws"],
        ),
    ),
    ("observe", Callee::Builtin(Intrinsic::Observe, &["condition"])),
];

/// The types of a func or procedure; `None` where one has an error.
#[derive(Clone)]
pub struct Signature<'a> {
    pub name: &'a ast::Name,
    pub params: &'a [ast::Param],
    pub inputs: Vec<Option<Type>>,
    pub outputs: Vec<Option<Type>>,
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub name: &'a ast::Name,
    pub args: &'a [ast::Expr],
    pub span: Span,
}

/// A name on the left of `=`, and its variable unless that has an error.
pub type Target<'a> = (&'a ast::Name, Option<Var>);

impl Callee {
    pub fn is_pure(self) -> bool {
        matches!(self, Callee::Func(_) | Callee::Builtin(Intrinsic::List(_), _))
    }
}

impl<'a> Checker<'a> {
    /// The user's declarations shadow the built-ins, even if they are broken.
    pub fn callee(&self, name: &str) -> Option<Callee> {
        if self.broken_names.contains(name) {
            return None;
        }
        self.callees.get(name).copied().or_else(|| lookup(&BUILTINS, name))
    }

    pub fn call_in_expr(
        &mut self,
        name: &'a ast::Name,
        args: &'a [ast::Expr],
        span: Span,
    ) -> Option<Expr> {
        let call = Call { name, args, span };
        let error = match self.callee(&name.text) {
            None => return self.unknown_callee(call),
            Some(Callee::Func(id)) => {
                let signature = self.func_signatures[id.0].clone();
                let args = self.arguments(call, &signature)?;
                return Some(Expr::new(ExprKind::Call(id, args), signature.outputs[0].clone()?, span));
            }
            Some(Callee::Builtin(Intrinsic::List(builtin), params)) => {
                self.require_arity(call, params)?;
                return self.list_operation(builtin, call);
            }
            Some(Callee::Builtin(Intrinsic::Observe, _)) => {
                Diagnostic::error(span, "`observe` is a statement and has no value")
            }
            Some(_) => Diagnostic::error(span, format!("`{name}` cannot be called inside an expression"))
                .with_help("a distribution or procedure call must be the whole right-hand side of an assignment"),
        };
        self.reject(call, error)
    }

    /// `targets = call`, or the call alone if there are no targets.
    pub fn call_stmt(&mut self, targets: &[Target<'a>], call: Call<'a>) -> Option<StmtKind> {
        let name = call.name;
        let (intrinsic, params) = match self.callee(&name.text) {
            None => return self.unknown_callee(call),
            Some(Callee::Proc(id, direction)) => {
                return self.proc_call(targets, call, id, direction);
            }
            Some(Callee::Func(_)) => return self.reject(call, wrong_targets(call, 1, targets)),
            Some(Callee::Builtin(intrinsic, params)) => (intrinsic, params),
        };
        self.require_arity(call, params)?;
        match (intrinsic, targets) {
            (Intrinsic::Observe, []) => Some(StmtKind::Observe(self.condition(&call.args[0])?)),
            (Intrinsic::Observe, _) => self.reject(call, wrong_targets(call, 0, targets)),
            (Intrinsic::Flip, [target]) => self.flip(target, call),
            (Intrinsic::UnifReal, [target]) => self.unif_real(target, call),
            (Intrinsic::Constant(family), [target]) => self.draw(target, family, call),
            _ => self.reject(call, wrong_targets(call, 1, targets)),
        }
    }

    fn proc_call(
        &mut self,
        targets: &[Target<'a>],
        call: Call<'a>,
        callee: ProcId,
        direction: Direction,
    ) -> Option<StmtKind> {
        let signature = self.proc_signatures[callee.0].clone();
        let declared = |error: Diagnostic| error.with_related(signature.name.span, "declared here");
        if self.place.direction != Some(direction) {
            let (caller, called) = direction.pick(("coproc", "proc"), ("proc", "coproc"));
            let message = format!("a {caller} cannot call the {called} `{}`", call.name);
            let help = "a proc gives a lower bound and a coproc an upper bound; neither follows from the other";
            self.report(declared(Diagnostic::error(call.span, message).with_help(help)));
        }
        let args = self.arguments(call, &signature);
        if targets.len() != signature.outputs.len() {
            return self.fail(declared(wrong_targets(call, signature.outputs.len(), targets)));
        }
        let mut assigned = FxHashSet::default();
        let targets = all(targets.iter().zip(&signature.outputs).map(|((name, var), output)| {
            let var = var.clone()?;
            if !assigned.insert(var.clone()) {
                return self
                    .error(name.span, format!("`{name}` takes more than one result of this call"));
            }
            self.receive(&var, name, output.as_ref()?, call.name)?;
            Some(var)
        }));
        Some(StmtKind::Call { targets: targets?, callee, args: args? })
    }

    fn arguments(&mut self, call: Call<'a>, signature: &Signature) -> Option<Vec<Expr>> {
        if call.args.len() != signature.inputs.len() {
            let params: Vec<String> = signature.params.iter().map(ToString::to_string).collect();
            let error = wrong_arity(call, params.len(), &params.join(", "));
            return self.reject(call, error.with_related(signature.name.span, "declared here"));
        }
        all(call
            .args
            .iter()
            .zip(&signature.inputs)
            .map(|(arg, ty)| self.expr_as_known(arg, ty.as_ref())))
    }

    fn require_arity(&mut self, call: Call<'a>, params: &[&str]) -> Option<()> {
        if call.args.len() == params.len() {
            return Some(());
        }
        self.reject(call, wrong_arity(call, params.len(), &params.join(", ")))
    }

    fn list_operation(&mut self, builtin: Builtin, call: Call<'a>) -> Option<Expr> {
        let list = self.expr(&call.args[0]).and_then(|list| match list.ty {
            Type::List(_) => Some(list),
            _ => self.error(list.span, format!("expected a list, found `{}`", list.ty)),
        });
        let list_type = list.as_ref().map(|list| list.ty.clone());
        let element = list_type.as_ref().and_then(Type::element);
        let others = call.args[1..].iter().zip([Some(&Type::UInt), element]);
        let args =
            all([list].into_iter().chain(others.map(|(arg, ty)| self.expr_as_known(arg, ty))))?;
        let ty = match builtin {
            Builtin::Len => Type::UInt,
            Builtin::Select => element?.clone(),
            Builtin::Store => list_type?,
        };
        Some(Expr::new(ExprKind::Builtin(builtin, args), ty, call.span))
    }

    fn unknown_callee<T>(&mut self, call: Call<'a>) -> Option<T> {
        let (name, span) = (call.name.text.as_str(), call.name.span);
        if self.broken_names.contains(name) {
            return self.check_args_alone(call);
        }
        let error = if self.scopes.contains(name) {
            Diagnostic::error(span, format!("`{name}` is a variable and cannot be called"))
        } else {
            let declared = self.func_signatures.iter().chain(&self.proc_signatures);
            let known =
                declared.map(|signature| signature.name.text.as_str()).chain(names(&BUILTINS));
            self.unknown("func or procedure", name, span, known)
        };
        self.reject(call, error)
    }

    fn reject<T>(&mut self, call: Call<'a>, error: Diagnostic) -> Option<T> {
        self.report(error);
        self.check_args_alone(call)
    }

    /// The arguments of a call that has failed may have errors of their own.
    fn check_args_alone<T>(&mut self, call: Call<'a>) -> Option<T> {
        for arg in call.args {
            self.expr(arg);
        }
        None
    }
}

fn wrong_arity(call: Call, expected: usize, params: &str) -> Diagnostic {
    let (name, found) = (call.name, call.args.len());
    Diagnostic::error(
        call.span,
        format!("`{name}` takes {}, found {found}", count(expected, "argument")),
    )
    .with_help(format!("its signature is `{name}({params})`"))
}

fn wrong_targets(call: Call, results: usize, targets: &[Target]) -> Diagnostic {
    let (name, results) = (call.name, count(results, "result"));
    let message = match targets.len() {
        0 => format!("`{name}` gives {results}, which must be assigned"),
        found => {
            format!("`{name}` gives {results}, but is assigned to {}", count(found, "variable"))
        }
    };
    Diagnostic::error(call.span, message)
}
