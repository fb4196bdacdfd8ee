//! Programs that reach one state on several paths, where reusing its value may be wrong.

use super::expressions::COMPARISONS;
use super::{Generator, Role, point_input};
use crate::syntax::Binary::*;
use crate::syntax::*;
use crate::value::Value;

impl Generator {
    /// No variable changes, so paths differ only in what their guards say about the inputs.
    pub fn repeated_guards(&mut self, program: &mut Program) {
        let inputs = [(); 2].map(|()| self.declare(Type::UInt, Role::ReadOnly));
        let values = || (0..4).map(Value::integer).collect();
        program.inputs.extend(inputs.map(|var| point_input(var, values())));
        program.post = self.guarded_amount(inputs);
        for _ in 0..4 {
            program.body.extend(self.guarded_statements(inputs, 2));
        }
    }

    fn input_guard(&mut self, [x, y]: [Var; 2]) -> Expr {
        let (op, limit) = (self.pick(&COMPARISONS), Expr::natural(self.rng.u32(1..3)));
        match self.rng.u32(..8) {
            0 => self.input_guard([x, y]).binary(self.pick(&[And, Or]), self.input_guard([x, y])),
            1 => Expr::Var(x).binary(op, Expr::Var(y)),
            2 | 3 => Expr::Var(y).binary(op, limit),
            _ => Expr::Var(x).binary(op, limit),
        }
    }

    fn guarded_amount(&mut self, inputs: [Var; 2]) -> Expr {
        let amount = Expr::natural(self.rng.u32(1..10));
        match self.rng.u32(..4) {
            0 => self.input_guard(inputs).ite(amount, Expr::natural(0)),
            1 => Expr::Var(self.pick(&inputs)).binary(Subtract, Expr::natural(1)),
            _ => amount,
        }
    }

    fn guarded_statements(&mut self, inputs: [Var; 2], depth: u32) -> Block {
        let coin = self.fresh(Type::Bool);
        let reward = vec![Stmt::Reward(self.guarded_amount(inputs))];
        match self.rng.u32(..if depth == 0 { 3 } else { 8 }) {
            0 => reward,
            // The coin keeps the branches around it from being joined.
            1 | 2 => {
                let toss = Stmt::Declare(coin, Source::Flip(Expr::Tenths(5)));
                vec![toss, Stmt::If(Expr::Var(coin), reward, Vec::new())]
            }
            _ => {
                let [then, otherwise] =
                    [(); 2].map(|()| self.guarded_statements(inputs, depth - 1));
                vec![Stmt::If(self.input_guard(inputs), then, otherwise)]
            }
        }
    }

    /// The best guess depends on earlier coins, so paths must not share it. Statements in between
    /// change whether the quantifier can be eliminated.
    pub fn guessing_game(&mut self, program: &mut Program) {
        self.add_inputs(program, 1);
        let secret = self.add_output(program, Type::UInt, Source::Uniform { low: 0, high: 2 });
        let noise = self.constant_coin();
        let noise = self.add_output(program, Type::Bool, noise);
        let guess = self.add_output(program, Type::Bool, Source::Expr(Expr::Bool(false)));
        let payoff = |this: &mut Self, guess: Var| {
            let truth = Expr::Var(secret).binary(this.pick(&COMPARISONS), Expr::natural(1));
            let [hit, miss] = [(); 2].map(|()| Expr::natural(this.rng.u32(..6)));
            let bonus = Expr::Var(noise).unary(Unary::Iverson);
            Expr::Var(guess).binary(Equal, truth).ite(hit, miss).binary(Add, bonus)
        };
        program.post = payoff(self, guess);
        for _ in 0..4 {
            let side = if self.one_in(3) { self.side.dual() } else { self.side };
            let stmt = match self.rng.u32(..8) {
                0 | 1 => Stmt::Assign(noise, self.constant_coin()),
                2 | 3 => Stmt::Havoc(side, self.binder(guess)),
                4 => {
                    let var = self.fresh(Type::Bool);
                    let (binder, body) = (self.binder(var), payoff(self, var));
                    Stmt::Reward(Expr::Quantifier(side, Box::new(binder), Box::new(body)))
                }
                _ => {
                    let arms = [(); 2].map(|()| self.polarity_change(noise));
                    let [left, right] = arms.map(Vec::from_iter);
                    match self.rng.u32(..3) {
                        0 => Stmt::Choose(Choice::Additive, left, right),
                        _ => Stmt::If(self.condition(0), left, right),
                    }
                }
            };
            program.body.push(stmt);
        }
        if self.rng.bool() {
            program.body.push(Stmt::Assign(noise, self.constant_coin()));
        }
        program.body.push(Stmt::Havoc(self.side, self.binder(guess)));
    }

    fn polarity_change(&mut self, flag: Var) -> Option<Stmt> {
        let side = self.any_side();
        match self.rng.u32(..6) {
            0 => Some(Stmt::Negate(side)),
            1 => Some(Stmt::Havoc(side, self.binder(flag))),
            2 => Some(self.verification_statement()),
            3 => Some(Stmt::Assign(flag, self.constant_coin())),
            _ => None,
        }
    }
}
