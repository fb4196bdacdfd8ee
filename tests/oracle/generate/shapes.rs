//! Families of whole programs, most of them aimed at one optimisation or proof rule.

use super::expressions::COMPARISONS;
use super::{Generator, Role, point_input};
use crate::syntax::Binary::*;
use crate::syntax::*;
use crate::table::Table;
use crate::value::Value;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// No inputs, so constant folding does the work.
    Closed,
    Symbolic,
    /// Deep expressions in a short program.
    Operators,
    /// Quantifiers and havocs over numbers.
    Quantifiers,
    /// Inputs that range over whole intervals.
    Thresholds,
    /// Many paths through few states.
    Coins,
    /// Deterministic branches, which can be joined.
    Branches,
    /// Guards that compare the same inputs again and again.
    UnrolledRace,
    NestedLoops,
    Induction,
    Calls,
    RepeatedGuards,
    GuessingGame,
    Limits,
}

impl Shape {
    pub const ALL: [Shape; 14] = [
        Shape::Closed,
        Shape::Symbolic,
        Shape::Operators,
        Shape::Quantifiers,
        Shape::Thresholds,
        Shape::Coins,
        Shape::Branches,
        Shape::UnrolledRace,
        Shape::NestedLoops,
        Shape::Induction,
        Shape::Calls,
        Shape::RepeatedGuards,
        Shape::GuessingGame,
        Shape::Limits,
    ];
}

fn increment(var: Var, step: Expr) -> Stmt {
    Stmt::Assign(var, Source::Expr(Expr::Var(var).binary(Add, step)))
}

impl Generator {
    pub fn program(&mut self, shape: Shape) -> Program {
        let mut program = Program {
            side: self.side,
            calculus: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            unset_outputs: Vec::new(),
            body: Vec::new(),
            post: Expr::natural(0),
            has_quantifiers: false,
        };
        match shape {
            Shape::Closed => self.mixed(&mut program, 0, 6),
            Shape::Symbolic => self.mixed(&mut program, 2, 5),
            Shape::Operators => self.operators(&mut program),
            Shape::Quantifiers => self.quantifiers(&mut program),
            Shape::Thresholds => self.thresholds(&mut program),
            Shape::Coins => self.coins(&mut program),
            Shape::Branches => self.branches(&mut program),
            Shape::UnrolledRace => self.unrolled_race(&mut program),
            Shape::NestedLoops => self.nested_loops(&mut program),
            Shape::Induction => self.induction(&mut program),
            Shape::Calls => self.calls(&mut program),
            Shape::RepeatedGuards => self.repeated_guards(&mut program),
            Shape::GuessingGame => self.guessing_game(&mut program),
            Shape::Limits => self.limits(&mut program),
        }
        Program { has_quantifiers: self.has_quantifiers, ..program }
    }

    pub fn add_inputs(&mut self, program: &mut Program, count: u32) {
        for _ in 0..count {
            let ty = if self.one_in(12) { Type::List } else { self.scalar_type() };
            program.inputs.push(self.input(ty));
        }
    }

    pub fn add_output(&mut self, program: &mut Program, ty: Type, initial: Source) -> Var {
        let var = self.declare(ty, Role::Writable);
        program.outputs.push(var);
        program.body.push(Stmt::Assign(var, initial));
        var
    }

    /// Adds outputs, and a post that depends on each of them.
    fn add_outputs_and_post(&mut self, program: &mut Program, count: u32) {
        if self.one_in(6) {
            let var = self.declare(Type::Bool, Role::Writable);
            program.outputs.push(var);
            program.unset_outputs.push(self.binder(var));
        }
        for _ in 0..count {
            let ty = self.scalar_type();
            let initial = self.source(ty);
            self.add_output(program, ty, initial);
        }
        program.post = program.outputs.iter().fold(self.expectation(1), |sum, &var| {
            let term = match var.ty {
                Type::Int | Type::Real => {
                    let op = self.pick(&COMPARISONS);
                    Expr::Var(var).binary(op, self.constant(var.ty)).unary(Unary::Iverson)
                }
                Type::Bool => Expr::Var(var).unary(Unary::Iverson),
                _ => Expr::Var(var),
            };
            sum.binary(Add, self.positive_constant(Type::UReal).binary(Multiply, term))
        });
    }

    fn mixed(&mut self, program: &mut Program, inputs: u32, length: u32) {
        self.add_inputs(program, inputs);
        self.add_outputs_and_post(program, 2);
        program.body.extend(self.block(length, 2));
    }

    fn operators(&mut self, program: &mut Program) {
        self.add_inputs(program, 2);
        program.post = self.expr(Type::EUReal, 3);
        for weight in [1, 2, 4] {
            let holds = self.condition(3).unary(Unary::Iverson);
            program.body.push(Stmt::Reward(holds.binary(Multiply, Expr::natural(weight))));
        }
    }

    fn quantifiers(&mut self, program: &mut Program) {
        self.allows_quantifiers = true;
        self.add_inputs(program, 1);
        self.add_outputs_and_post(program, 2);
        for _ in 0..3 {
            program.body.push(match self.rng.u32(..8) {
                0 | 1 => self.havoc(),
                2 => Stmt::DeclareUnset(self.declare_binder(true)),
                3 | 4 => {
                    let (side, operand) = (self.any_side(), self.quantifier(Type::EUReal, 1));
                    self.pick(&[
                        Stmt::Assert(side, operand.clone()),
                        Stmt::Assume(side, operand.clone()),
                        Stmt::Compare(side, operand.clone()),
                        Stmt::Reward(operand.clone()),
                        Stmt::Weigh(operand),
                    ])
                }
                _ => self.statement(1),
            });
        }
    }

    /// Statements that are not continuous, around a limit that is not attained: for one,
    /// `∞ · inf x. f` is not `inf x. ∞ · f`.
    fn limits(&mut self, program: &mut Program) {
        self.has_quantifiers = true;
        program.inputs.push(self.input(Type::Bool));
        let amount = |this: &mut Self| {
            let amounts = [(); 2].map(|()| Expr::natural(this.rng.u32(..2)));
            let [then, otherwise] = amounts;
            Expr::Var(program.inputs[0].var).ite(then, otherwise)
        };
        let side = if self.one_in(4) { self.side.dual() } else { self.side };
        let post = Expr::Limit(side, self.fresh(Type::UReal), Box::new(amount(self)));
        let side = self.any_side();
        let stmt = match self.rng.u32(..8) {
            0 | 1 => Stmt::Weigh(Expr::Infinity),
            2 => Stmt::Validate(side),
            3 => Stmt::Negate(side),
            4 | 5 => Stmt::Compare(side, amount(self)),
            _ => Stmt::Assume(side, amount(self)),
        };
        program.body = vec![Stmt::Reward(Expr::Tenths(5)), stmt];
        program.post = post;
    }

    fn thresholds(&mut self, program: &mut Program) {
        let ty = self.pick(&[Type::Real, Type::Real, Type::UReal, Type::Int]);
        program.inputs.push(self.compared_input(ty));
        self.add_outputs_and_post(program, 1);
        for _ in 0..3 {
            program.body.push(Stmt::If(self.condition(1), self.block(2, 1), self.block(1, 1)));
        }
    }

    /// Outputs that count from 0 or from an input, with a post over them.
    fn add_counters(&mut self, program: &mut Program) -> [Var; 2] {
        let counters = [(); 2].map(|()| {
            let initial = Source::Expr(self.expr(Type::UInt, 0));
            self.add_output(program, Type::UInt, initial)
        });
        self.add_outputs_and_post(program, 0);
        counters
    }

    fn counter_comparison(&mut self, counters: [Var; 2]) -> Expr {
        let (counter, op) = (self.pick(&counters), self.pick(&COMPARISONS));
        let limit = self.expr(Type::UInt, 0).binary(Add, Expr::natural(self.rng.u32(..3)));
        Expr::Var(counter).binary(op, limit)
    }

    fn counter_step(&mut self, counters: [Var; 2]) -> Block {
        let (counter, step) = (self.pick(&counters), Expr::natural(self.rng.u32(1..3)));
        let assign = |value| vec![Stmt::Assign(counter, Source::Expr(value))];
        match self.rng.u32(..10) {
            0 => Vec::new(),
            1 => assign(Expr::natural(0)),
            2 | 3 => assign(Expr::Var(counter).binary(Subtract, step)),
            4 => vec![Stmt::Reward(Expr::Var(counter))],
            5 => {
                let guard = self.counter_comparison(counters);
                vec![Stmt::If(guard, self.counter_step(counters), self.counter_step(counters))]
            }
            _ => vec![increment(counter, step)],
        }
    }

    /// A coin, and a step that depends on it.
    fn random_step(&mut self, counters: [Var; 2]) -> Block {
        let coin = self.fresh(Type::Bool);
        vec![
            Stmt::Declare(coin, self.constant_coin()),
            Stmt::If(Expr::Var(coin), self.counter_step(counters), self.counter_step(counters)),
        ]
    }

    fn coins(&mut self, program: &mut Program) {
        program.inputs.push(self.input(Type::UInt));
        let counters = self.add_counters(program);
        if self.rng.bool() {
            let reached = self.counter_comparison(counters).unary(Unary::Iverson);
            program.post = program.post.clone().binary(Multiply, reached);
        }
        for _ in 0..self.rng.u32(4..8) {
            program.body.extend(self.random_step(counters));
            if self.one_in(8) {
                program.body.push(self.verification_statement());
            }
        }
    }

    fn branches(&mut self, program: &mut Program) {
        self.add_inputs(program, 2);
        self.add_outputs_and_post(program, 2);
        self.allows_quantifiers = self.one_in(3);
        let guards = [self.condition(0), self.condition(1)];
        for _ in 0..4 {
            let [then, otherwise] = [(); 2].map(|()| {
                let length = self.rng.u32(..3);
                (0..length).map(|_| self.deterministic_statement()).collect()
            });
            program.body.push(Stmt::If(self.pick(&guards), then, otherwise));
        }
    }

    fn deterministic_statement(&mut self) -> Stmt {
        let target = self.variable(|_, role| role == Role::Writable).expect("an output");
        match self.rng.u32(..6) {
            0 => self.havoc(),
            1 | 2 => self.verification_statement(),
            _ => Stmt::Assign(target, Source::Expr(self.expr(target.ty, 1))),
        }
    }

    fn unrolled_race(&mut self, program: &mut Program) {
        program.inputs.extend([self.input(Type::UInt), self.input(Type::UInt)]);
        let counters = self.add_counters(program);
        let limits = counters.iter().zip(&program.inputs).map(|(&counter, input)| {
            let limit = Expr::Var(input.var).binary(Add, Expr::natural(self.rng.u32(..3)));
            Expr::Var(counter).binary(self.pick(&[Less, Less, AtMost, Unequal]), limit)
        });
        let limits: Vec<Expr> = limits.collect();
        let guard = if self.one_in(4) { Expr::any(limits) } else { Expr::all(limits) };
        let mut body = self.random_step(counters);
        body.extend(self.counter_step(counters));
        let mut rule = self.unrolling(5);
        program.calculus = self.pick(&[None, None, Some(Calculus::Wp), Some(Calculus::Ert)]);
        if self.one_in(5) {
            program.calculus = Some(Calculus::Uwlp);
        } else if self.one_in(5) {
            // Expectations must stay at most 1 here.
            program.calculus = Some(Calculus::Wlp);
            program.post = self.counter_comparison(counters).unary(Unary::Iverson);
            rule = Rule::Unroll(self.rng.u32(..5), Terminator::Default);
            let coin = self.fresh(Type::Bool);
            let [heads, tails] = counters.map(|it| vec![increment(it, Expr::natural(1))]);
            let step = Stmt::If(Expr::Var(coin), heads, tails);
            body = vec![Stmt::Declare(coin, self.constant_coin()), step];
        }
        program.body.push(Stmt::While(rule, guard, body));
    }

    fn nested_loops(&mut self, program: &mut Program) {
        self.add_inputs(program, 1);
        let counters = self.add_counters(program);
        let inner_body = self.random_step(counters);
        let inner = Stmt::While(self.unrolling(2), self.counter_comparison(counters), inner_body);
        let mut body = self.block(2, 0);
        body.insert(self.rng.u32(..3) as usize, inner);
        program.body.push(Stmt::While(self.unrolling(3), self.condition(1), body));
        program.body.extend(self.block(1, 1));
    }

    /// A random invariant is hardly ever inductive, so this starts from a table that is: the
    /// value of a few unrollings. It may then be damaged.
    fn induction(&mut self, program: &mut Program) {
        const LAST: u32 = 2;
        let counter = self.add_output(program, Type::UInt, Source::Uniform { low: 0, high: 2 });
        let initial = self.constant_coin();
        let flag = self.add_output(program, Type::Bool, initial);
        let guard = self.condition(1).binary(Or, Expr::Var(flag));
        let capped = |value: Expr| Source::Expr(value.binary(Min, Expr::natural(LAST)));
        let steps = [(); 2].map(|()| vec![Stmt::Assign(counter, capped(self.expr(Type::UInt, 1)))]);
        let [heads, tails] = steps;
        let mut body = vec![
            Stmt::Assign(flag, self.source(Type::Bool)),
            Stmt::If(self.condition(0), heads, tails),
        ];
        if self.rng.bool() {
            body.insert(0, Stmt::Reward(self.expectation(1)));
        }
        program.post = self.expectation(2);

        let counts = (0..=LAST).map(|count| Value::integer(count.into())).collect();
        let flags = vec![Value::Bool(false), Value::Bool(true)];
        let terminator = self.side.pick(Expr::natural(0), Expr::natural(50));
        let unrolling = Rule::Unroll(self.rng.u32(1..4), Terminator::Other(terminator));
        let mut table = Table::of_program(&Program {
            inputs: vec![point_input(counter, counts), point_input(flag, flags)],
            body: vec![Stmt::While(unrolling, guard.clone(), body.clone())],
            ..program.clone()
        });
        match self.rng.u32(..4) {
            0 => table = table.just_beyond(&mut self.rng).unwrap_or(table),
            1 | 2 => table = table.with_gap(&mut self.rng),
            _ => {}
        }

        let counts = Range::Between(Expr::natural(0), Expr::natural(LAST));
        let modified = vec![Binder { var: counter, range: counts }, self.binder(flag)];
        let rule =
            Rule::Induction { k: self.rng.u32(1..4), invariant: table.ite_chain(), modified };
        let induction = Stmt::While(rule, guard, body);
        self.add_inputs(program, 1);
        program.body.extend(self.block(1, 0));
        let is_conditional = self.rng.bool();
        program.body.push(match is_conditional {
            true => Stmt::If(self.condition(0), vec![induction], Vec::new()),
            false => induction,
        });
    }

    fn calls(&mut self, program: &mut Program) {
        self.add_inputs(program, 1);
        self.add_outputs_and_post(program, 2);
        let call = self.call();
        program.body.push(match self.rng.u32(..3) {
            0 => Stmt::If(self.condition(0), vec![call], vec![self.call()]),
            _ => call,
        });
        program.body.extend(self.block(2, 1));
    }
}
