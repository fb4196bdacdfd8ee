//! Checks the whole verifier against an evaluator that shares no code with it.
//!
//! Each seed gives a program of each shape. The oracle computes its exact value on finitely many
//! inputs; `caesar` must prove that bound and refute one just beyond it, as a proc and as a
//! coproc, with all optimisations on and with each one off.
//!
//! For a longer run: `CAESAR_SEEDS=0..500 cargo test --test oracle`.

mod check;
mod evaluate;
mod generate;
mod guardrails;
mod print;
mod regressions;
#[path = "../support/mod.rs"]
mod support;
mod syntax;
mod table;
mod theories;
mod value;
mod vp;

use generate::Shape;

macro_rules! test_per_shape {
    ($($name:ident: $shape:ident,)*) => {$(
        #[test]
        fn $name() {
            check::agrees_with_oracle(Shape::$shape);
        }
    )*};
}

test_per_shape! {
    closed_programs: Closed,
    symbolic_inputs: Symbolic,
    operators: Operators,
    quantifiers: Quantifiers,
    inputs_over_intervals: Thresholds,
    coin_sequences: Coins,
    deterministic_branches: Branches,
    unrolled_races: UnrolledRace,
    nested_loops: NestedLoops,
    induction: Induction,
    calls: Calls,
    repeated_guards: RepeatedGuards,
    guessing_games: GuessingGame,
    unattained_limits: Limits,
}

#[test]
fn most_programs_have_a_quantitative_value() {
    const SEEDS: u64 = 30;
    for shape in Shape::ALL {
        let programs = (0..SEEDS).map(|it| generate::program(shape, syntax::Side::Plain, it, "p"));
        let count = programs.filter(|it| table::Table::of_program(it).is_quantitative()).count();
        assert!(count as u64 * 2 >= SEEDS, "{shape:?}: only {count} of {SEEDS}");
    }
}
