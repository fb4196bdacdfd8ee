//! Storm, the embedded engine and the deductive verifier agree on generated programs.
//!
//! `CAESAR_MC_SEEDS=N` tries more programs.

use std::collections::HashSet;

use num_rational::BigRational;

use crate::checks::{assert_shows, mc, storm_values, values};
use crate::generate::{Program, STARTS};
use crate::support::{Verdict, verify};

fn fraction(text: &str) -> BigRational {
    text.parse().unwrap()
}

#[test]
fn three_tools_agree() {
    let seeds = std::env::var("CAESAR_MC_SEEDS").map_or(60, |seeds| seeds.parse().unwrap());
    let programs: Vec<_> =
        (0..seeds).map(|seed| (format!("p{seed}"), Program::new(seed))).collect();
    let source: String = programs.iter().map(|(name, program)| program.source(name, &[])).collect();

    let mut tables = vec![Vec::new(); programs.len()];
    let mut diverging = 0;
    for start in 0..STARTS {
        let constants = format!("start={start}");
        let run = mc(&source, &["--constants", &constants]);
        assert_shows(&run, 0, "");
        let ours = values(&run);
        tables
            .iter_mut()
            .zip(&programs)
            .for_each(|(table, (name, _))| table.push(ours[name].clone()));

        // Storm is slow to set up a model, so it sees each program from one start only.
        let share = || programs.iter().skip(start).step_by(STARTS);
        let shared: String = share().map(|(name, program)| program.source(name, &[])).collect();
        let storm = storm_values(&shared, Some(&constants));
        for (name, program) in share() {
            let theirs = &storm[name];
            let expected = match program.is_liberal {
                true => (fraction(&theirs.reward) + fraction(&theirs.divergence)).to_string(),
                false => theirs.reward.clone(),
            };
            assert_eq!(ours[name], expected, "{constants}\n{}", program.source(name, &[]));
            diverging += usize::from(theirs.divergence != "0");
        }
    }
    let distinct: HashSet<&str> = tables.iter().flatten().map(String::as_str).collect();
    assert!(
        diverging > 4 && distinct.len() > 25 && distinct.contains("∞"),
        "the programs are too tame"
    );

    // The values are an invariant of the loop, and no better bound can be proved.
    let mut claims = Vec::new();
    for ((name, program), table) in programs.iter().zip(tables) {
        if !program.is_bounded && !program.suits_induction() {
            continue;
        }
        claims.push((name.clone(), program.source(name, &table), true));
        let (limit, shift) = if program.is_coproc { ("0", "-") } else { ("∞", "+") };
        if let Some(start) = table.iter().position(|value| value != limit) {
            let (name, mut table) = (format!("{name}_beyond"), table);
            table[start] = format!("{} {shift} 0.000001", table[start].replace('∞', "1000000"));
            claims.push((name.clone(), program.source(&name, &table), false));
        }
    }
    let source: String = claims.iter().map(|claim| claim.1.as_str()).collect();
    let run = verify(&source, &["--no-slice-error", "--no-sanity-checks", "--timeout", "0"]);
    for (name, source, holds) in &claims {
        use Verdict::{CounterexampleToProperty, CounterexampleToVerification, Verified};
        match (run.verdict(name), holds) {
            (Verified, true) | (CounterexampleToProperty | CounterexampleToVerification, false) => {
            }
            (verdict, _) => panic!("{verdict:?}\n{source}"),
        }
    }
}
