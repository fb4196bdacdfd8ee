//! Compares the verdicts of the binary with the oracle's.

use std::ops::Range;

use fastrand::Rng;

use crate::generate::{self, Shape};
use crate::guardrails::expected_verdict;
use crate::print;
use crate::support::{self, Run, Verdict};
use crate::syntax::Side;
use crate::table::{Style, Table};

/// Everything on, each optimisation off, and the pair in which one covers for the other.
pub const CONFIGURATIONS: [&[&str]; 11] = [
    &[],
    &["--without", "sharing"],
    &["--without", "pruning"],
    &["--without", "joining"],
    &["--without", "summaries"],
    &["--without", "quantifier-elimination"],
    &["--without", "boolification"],
    &["--without", "bound-cases"],
    &["--without", "case-analysis"],
    &["--without", "case-analysis", "--without", "pruning"],
    &["--no-simplify"],
];

/// In seconds. Where "unknown" is tolerated, waiting for it would only slow the tests down.
const TIMEOUT: &str = "20";
const TIMEOUT_WITH_QUANTIFIERS: &str = "1";

const SEEDS_PER_FILE: usize = 8;

/// A procedure, and what must be said about it.
struct Claim {
    seed: u64,
    name: String,
    source: String,
    expected: Verdict,
    may_be_unknown: bool,
}

/// The exact bound and one just beyond it, for a proc and for a coproc.
fn claims(shape: Shape, seed: u64) -> Vec<Claim> {
    let mut rng = Rng::with_seed(seed);
    let mut claims = Vec::new();
    for side in [Side::Plain, Side::Co] {
        for bound_holds in [true, false] {
            let kind = if bound_holds { "exact" } else { "beyond" };
            let name = format!("{kind}_{}_{seed}", side.pick("lower", "upper"));
            let program = generate::program(shape, side, seed, &name);
            let exact = Table::of_program(&program);
            let bound = if bound_holds { Some(exact) } else { exact.just_beyond(&mut rng) };
            let Some(bound) = bound else { continue };
            let pres = bound.clauses(rng.choice(Style::ALL).expect("a style"));
            claims.push(Claim {
                seed,
                source: print::callees(&program) + &print::procedure(&program, &name, &pres),
                name,
                expected: expected_verdict(&program, bound_holds),
                may_be_unknown: program.has_quantifiers,
            });
        }
    }
    claims
}

/// `CAESAR_SEEDS=a..b` replaces the default.
fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("CAESAR_SEEDS") else { return 0..2 };
    let parse = |(start, end): (&str, &str)| Some(start.parse().ok()?..end.parse().ok()?);
    text.split_once("..").and_then(parse).expect("CAESAR_SEEDS has the form 0..100")
}

#[derive(Default)]
struct Tally {
    verdicts: usize,
    /// The names of the claims that were tolerated as unknown.
    unknown: Vec<String>,
    failures: usize,
}

impl Tally {
    fn check(&mut self, claims: &[&Claim], configuration: &[&str]) {
        let source: String = claims.iter().map(|claim| claim.source.as_str()).collect();
        let is_hard = claims.iter().all(|claim| claim.may_be_unknown);
        let timeout = if is_hard { TIMEOUT_WITH_QUANTIFIERS } else { TIMEOUT };
        let flags = [&["--no-slice-error", "--proc-timeout", timeout], configuration].concat();
        let run = support::verify(&source, &flags);
        let is_complete = matches!(run.exit_code, Some(0..=2))
            && claims.iter().all(|claim| run.verdicts.contains_key(&claim.name));
        if is_complete {
            return claims.iter().for_each(|claim| self.judge(claim, configuration, &run));
        }
        let failures_before = self.failures;
        if claims.len() > 1 {
            // Halve the file to find the procedure to blame.
            claims.chunks(claims.len().div_ceil(2)).for_each(|it| self.check(it, configuration));
        }
        if self.failures == failures_before {
            let problem = format!("exit code {:?}\n{}", run.exit_code, run.stderr);
            self.fail(claims[0].seed, configuration, &problem, &source);
        }
    }

    fn judge(&mut self, claim: &Claim, configuration: &[&str], run: &Run) {
        self.verdicts += 1;
        match run.verdict(&claim.name) {
            verdict if *verdict == claim.expected => {}
            Verdict::Unknown(_) if claim.may_be_unknown => {
                self.unknown.push(claim.name.clone());
                report(claim.seed, configuration, "tolerated as unknown", &claim.source);
            }
            verdict => {
                let problem = format!("expected {:?}, got {verdict:?}", claim.expected);
                self.fail(claim.seed, configuration, &problem, &claim.source);
            }
        }
    }

    fn fail(&mut self, seed: u64, configuration: &[&str], problem: &str, source: &str) {
        self.failures += 1;
        report(seed, configuration, problem, source);
    }
}

/// Prints at once, so that a long run with `--nocapture` can be followed.
fn report(seed: u64, configuration: &[&str], problem: &str, source: &str) {
    let (end, flags) = (seed + 1, configuration.join(" "));
    println!("CAESAR_SEEDS={seed}..{end} [{flags}]: {problem}\n{source}");
}

pub fn agrees_with_oracle(shape: Shape) {
    let mut tally = Tally::default();
    for seeds in seeds().collect::<Vec<_>>().chunks(SEEDS_PER_FILE) {
        let claims: Vec<Claim> = seeds.iter().flat_map(|&seed| claims(shape, seed)).collect();
        for configuration in CONFIGURATIONS {
            // A claim that was unknown once would use up its time again and again.
            let open = claims.iter().filter(|claim| !tally.unknown.contains(&claim.name));
            let (hard, easy): (Vec<_>, Vec<_>) = open.partition(|claim| claim.may_be_unknown);
            for claims in [hard, easy].iter().filter(|claims| !claims.is_empty()) {
                tally.check(claims, configuration);
            }
        }
    }
    let (verdicts, unknown, failures) = (tally.verdicts, tally.unknown.len(), tally.failures);
    println!("{shape:?}: {verdicts} verdicts, {unknown} tolerated as unknown");
    assert!(failures == 0, "{failures} verdicts differ from the oracle's");
    // Z3 often fails to find a limit that is not attained; there, only wrong verdicts count.
    if !matches!(shape, Shape::Limits) {
        // A claim adds one verdict per configuration until it is unknown.
        assert!(unknown * 10 <= verdicts, "more than a tenth of the verdicts are unknown");
    }
}
