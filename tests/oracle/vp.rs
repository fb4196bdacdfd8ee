//! `vp` by its definition: a statement turns a function of the state into another one.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::evaluate::{State, assignments, extremum, updated};
use crate::syntax::*;
use crate::value::Value;

pub type Expectation<'a> = Rc<dyn Fn(&State) -> Value + 'a>;

/// Remembers its results, or a sequence of coins would cost one evaluation per path.
fn expectation<'a>(function: impl Fn(&State) -> Value + 'a) -> Expectation<'a> {
    let known = RefCell::new(BTreeMap::new());
    Rc::new(move |state| {
        known.borrow_mut().entry(state.clone()).or_insert_with(|| function(state)).clone()
    })
}

/// `vp[body](post)`, as a function of the inputs.
pub fn of_program(program: &Program) -> Expectation<'_> {
    let body = block(program, &program.body, Rc::new(|state| program.post.value(state)));
    havoc(program.side, &program.unset_outputs, body)
}

fn block<'a>(program: &'a Program, stmts: &'a [Stmt], post: Expectation<'a>) -> Expectation<'a> {
    let without_locals: Expectation = Rc::new(move |state| {
        let mut state = state.clone();
        for stmt in stmts {
            if let Stmt::Declare(var, _) | Stmt::DeclareUnset(Binder { var, .. }) = stmt {
                state.remove(&var.id);
            }
        }
        post(&state)
    });
    stmts.iter().rfold(without_locals, |post, stmt| statement(program, stmt, post))
}

fn statement<'a>(program: &'a Program, stmt: &'a Stmt, post: Expectation<'a>) -> Expectation<'a> {
    let branches =
        |left, right| (block(program, left, post.clone()), block(program, right, post.clone()));
    match stmt {
        Stmt::Declare(var, source) | Stmt::Assign(var, source) => expectation(move |state| {
            let outcomes = source.outcomes(state).into_iter();
            outcomes.fold(Value::integer(0), |sum, (value, probability)| {
                sum + probability * post(&updated(state, *var, value))
            })
        }),
        Stmt::DeclareUnset(binder) => havoc(program.side, std::slice::from_ref(binder), post),
        Stmt::Havoc(side, binder) => havoc(*side, std::slice::from_ref(binder), post),
        Stmt::Assert(side, expr) => assert(*side, expr, post),
        Stmt::Assume(side, expr) => assume(*side, expr, post),
        Stmt::Compare(side, expr) => validate(*side, assume(*side, expr, post)),
        Stmt::Validate(side) => validate(*side, post),
        Stmt::Negate(Side::Plain) => expectation(move |state| post(state).negate()),
        Stmt::Negate(Side::Co) => expectation(move |state| post(state).conegate()),
        Stmt::Reward(expr) => expectation(move |state| expr.value(state) + post(state)),
        Stmt::Weigh(expr) => expectation(move |state| expr.value(state) * post(state)),
        Stmt::Observe(condition) => branch(condition, post, Rc::new(|_| Value::integer(0))),
        Stmt::If(guard, then, otherwise) => {
            let (then, otherwise) = branches(then, otherwise);
            branch(guard, then, otherwise)
        }
        Stmt::Choose(choice, left, right) => {
            let (left, right) = branches(left, right);
            expectation(move |state| match choice {
                Choice::Demonic => left(state).min(right(state)),
                Choice::Angelic => left(state).max(right(state)),
                Choice::Additive => left(state) + right(state),
            })
        }
        Stmt::While(rule, guard, body) => {
            let iteration = |rest| branch(guard, block(program, body, rest), post.clone());
            while_loop(program, rule, iteration)
        }
        Stmt::Call(call) => expectation(move |state| called(program.side, call, &post, state)),
    }
}

fn while_loop<'a>(
    program: &'a Program,
    rule: &'a Rule,
    iteration: impl Fn(Expectation<'a>) -> Expectation<'a>,
) -> Expectation<'a> {
    match rule {
        Rule::Unroll(k, terminator) => {
            let last = expectation(move |state| match (terminator, program.calculus) {
                (Terminator::Other(expr), _) => expr.value(state),
                (Terminator::Default, None) => program.side.trivial_bound(),
                (Terminator::Default, Some(Calculus::Wlp)) => Value::integer(1),
                (Terminator::Default, Some(Calculus::Uwlp)) => Value::Infinity,
                (Terminator::Infinity, _) => Value::Infinity,
                (Terminator::Default | Terminator::Zero, _) => Value::integer(0),
            });
            (0..*k).fold(last, |rest, _| iteration(rest))
        }
        Rule::Induction { k, invariant, modified } => {
            let side = program.side;
            let last = expectation(|state| invariant.value(state));
            let steps =
                (1..*k).fold(last, |rest, _| assert(side.dual(), invariant, iteration(rest)));
            let is_inductive = validate(side, assume(side, invariant, iteration(steps)));
            assert(side, invariant, havoc(side, modified, is_inductive))
        }
    }
}

fn called(side: Side, call: &Call, post: &Expectation, state: &State) -> Value {
    let arguments: State =
        call.inputs.iter().map(|(parameter, it)| (parameter.id, it.value(state))).collect();
    let pre = call.pre.as_ref().map_or(side.dual().trivial_bound(), |pre| pre.value(&arguments));
    let returns = assignments(call.outputs.iter().map(|(result, _)| result), &arguments);
    let comparisons = returns.iter().map(|callee| {
        let mut caller = state.clone();
        for (result, target) in &call.outputs {
            caller.insert(target.id, callee[&result.var.id].clone());
        }
        match side {
            Side::Plain => call.post.value(callee).compare(&post(&caller)),
            Side::Co => call.post.value(callee).cocompare(&post(&caller)),
        }
    });
    extremum(side, comparisons.chain([pre]))
}

fn branch<'a>(guard: &'a Expr, then: Expectation<'a>, other: Expectation<'a>) -> Expectation<'a> {
    expectation(move |state| if guard.value(state).is_true() { then(state) } else { other(state) })
}

fn havoc<'a>(side: Side, binders: &'a [Binder], post: Expectation<'a>) -> Expectation<'a> {
    expectation(move |state| extremum(side, assignments(binders, state).iter().map(|it| post(it))))
}

fn assert<'a>(side: Side, expr: &'a Expr, post: Expectation<'a>) -> Expectation<'a> {
    expectation(move |state| extremum(side, [expr.value(state), post(state)]))
}

fn assume<'a>(side: Side, expr: &'a Expr, post: Expectation<'a>) -> Expectation<'a> {
    expectation(move |state| match side {
        Side::Plain => expr.value(state).implies(&post(state)),
        Side::Co => expr.value(state).coimplies(&post(state)),
    })
}

fn validate(side: Side, post: Expectation<'_>) -> Expectation<'_> {
    expectation(move |state| match side {
        Side::Plain => Value::Infinity.compare(&post(state)),
        Side::Co => Value::integer(0).cocompare(&post(state)),
    })
}
