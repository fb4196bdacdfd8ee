//! Recursive funcs, remainders by zero and quantifiers over lists, against plain Rust.
//!
//! Hypotheses pin the inputs, so a claim has one true value while its terms stay symbolic.

use std::fmt::Write;

use crate::support::{Verdict, verify};

const CASES: usize = 6;

const FUNCS: &str = "domain D {
    func sum(l: []UInt, n: UInt): UInt = ite(n == 0, 0, select(l, n - 1) + sum(l, n - 1))
    func gcd(a: UInt, b: UInt): UInt = ite(b == 0, a, gcd(b, a % b))
    func even(n: UInt): Bool = ite(n == 0, true, odd(n - 1))
    func odd(n: UInt): Bool = ite(n == 0, false, even(n - 1))
}\n";

struct Inputs {
    x: u64,
    y: u64,
    list: Vec<u64>,
}

impl Inputs {
    fn pins(&self) -> String {
        let Inputs { x, y, list } = self;
        let start = format!("x == {x} && y == {y} && len(l) == {}", list.len());
        let pin = |pins, (index, value)| format!("{pins} && select(l, {index}) == {value}");
        list.iter().enumerate().fold(start, pin)
    }

    /// An expression of type `UInt`, and its value.
    fn expression(&self, random: &mut fastrand::Rng, depth: u32) -> (String, u64) {
        if depth == 0 {
            let (name, value) = if random.bool() { ("x", self.x) } else { ("y", self.y) };
            return (name.into(), value);
        }
        let [(a, first), (b, second)] = [depth - 1, 0].map(|depth| self.expression(random, depth));
        let prefix = &self.list[..self.list.len().min(first as usize)];
        match random.u8(..6) {
            0 => (format!("sum(l, {a} ⊓ len(l))"), prefix.iter().sum()),
            1 => (format!("gcd({a}, {b})"), gcd(first, second)),
            2 => (format!("[even({a} - {b})]"), (first.saturating_sub(second) % 2 == 0).into()),
            // The unspecified remainder is some natural number, and the same one each time.
            3 => (
                format!("ite({b} == 0, [{a} % {b} == {a} % 0 && {a} % {b} >= 0], {a} % {b})"),
                first.checked_rem(second).unwrap_or(1),
            ),
            4 => (
                format!("[forall i: UInt. i < len(l) && i < {a} ==> select(l, i) <= {b}]"),
                prefix.iter().all(|&value| value <= second).into(),
            ),
            _ => (format!("[store(l, 0, {a}) == l]"), (self.list[0] == first).into()),
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Procedures `right0`, `wrong0`, `right1` and so on.
fn claims(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut source = FUNCS.to_owned();
    for case in 0..CASES {
        let list = (0..random.usize(1..=3)).map(|_| random.u64(..3)).collect();
        let inputs = Inputs { x: random.u64(..4), y: random.u64(..2), list };
        let (expression, value) = inputs.expression(&mut random, 2);
        for (name, relation) in [("right", "=="), ("wrong", "!=")] {
            let _ = writeln!(
                source,
                "proc {name}{case}(x: UInt, y: UInt, l: []UInt) -> () \
                 pre ?({}) post ?({expression} {relation} {value}) {{}}",
                inputs.pins()
            );
        }
    }
    source
}

#[test]
fn the_portfolio_decides_each_claim() {
    for seed in 0..3 {
        let source = claims(seed);
        let run = verify(&source, &[]);
        for (name, verdict) in &run.verdicts {
            let expected = match name.starts_with("right") {
                true => Verdict::Verified,
                false => Verdict::CounterexampleToProperty,
            };
            assert_eq!(*verdict, expected, "{name} in\n{source}");
        }
        assert_eq!(run.verdicts.len(), 2 * CASES, "{}", run.stderr);
    }
}

#[test]
fn no_encoding_gives_a_wrong_verdict() {
    for (encoding, seed) in crate::support::ENCODINGS.into_iter().zip(10..) {
        let source = claims(seed);
        let run = verify(&source, &["--function-encoding", encoding, "--rlimit", "30000"]);
        for (name, verdict) in &run.verdicts {
            let forbidden = match name.starts_with("right") {
                true => Verdict::CounterexampleToProperty,
                false => Verdict::Verified,
            };
            assert_ne!(*verdict, forbidden, "{name} with {encoding} in\n{source}");
        }
        assert_eq!(run.verdicts.len(), 2 * CASES, "{}", run.stderr);
        assert_eq!(run.exit_code, Some(1), "with {encoding}:\n{}", run.stdout);
    }
}
