//! Each kind of loop at its exact bound, and just beyond.

use crate::support::{Verdict, run, verify};
use crate::{PATIENCE, decides, prints, tight};

const TAILS: &str = "coproc tails() -> (count: UInt) pre BOUND post count {
    count = 0
    var heads: Bool = false
    @auto while !heads { heads = flip(1/3) if !heads { count = count + 1 } }
}";

#[test]
fn a_loop_is_decided_with_and_without_a_calculus() {
    tight(TAILS, "2", "1.99");
    tight(&format!("@wp {TAILS}"), "2", "1.99");
}

#[test]
fn the_pre_itself_is_tried_first() {
    let source = "@ert coproc down(start: UInt) -> () pre BOUND post 0 {
        var x: UInt = start
        @auto while x > 0 { var hit: Bool = flip(0.25) if hit { x = x - 1 } tick 1 }
    }";
    prints(&tight(source, "start + 3 * start", "3.9 * start"), "@invariant(x + 3 * x)");
}

#[test]
fn the_pre_may_call_funcs() {
    let source = "domain Weights { func weight(n: UInt): UReal }
    @wp coproc swap(a: UInt, b: UInt) -> (x: UInt) pre weight(a) ⊔ weight(b) post weight(x) {
        x = a
        var y: UInt = b
        var go: Bool = true
        @auto while go { var old: UInt = x; x = y; y = old; go = flip(0.5) }
    }";
    prints(&decides(source, &Verdict::Verified), "weight(x) ⊔ weight(y)");
}

#[test]
fn k_grows_until_the_pre_is_inductive() {
    let source = "@wp coproc cycle(start: EUReal) -> (x: EUReal) pre start + 1 post x {
        x = start
        var go: Bool = true
        @auto while go { go = flip(0.5) if go { x = x + 1 } }
    }";
    prints(&decides(source, &Verdict::Verified), "@k_induction(2, x + 1)");
}

#[test]
fn lower_bounds_under_wlp_may_be_truncated() {
    let source = "@wlp proc send(n: UInt) -> (lost: UInt) pre BOUND post [lost < 2] {
        var sent: UInt = 0
        lost = 0
        @auto while sent < n && lost < 2 {
            var ok: Bool = flip(0.9)
            if ok { sent = sent + 1; lost = 0 } else { lost = lost + 1 }
        }
    }";
    tight(source, "1 - n / 100", "1 - n / 101");
}

#[test]
fn unrolling_proves_the_side_that_induction_cannot() {
    let source = format!("@wp {}", TAILS.replace("coproc", "proc").replace("BOUND", "1.9"));
    prints(&decides(&source, &Verdict::Verified), "@unroll(");
}

/// Induction would accept any bound here.
#[test]
fn a_diverging_loop_has_no_lower_bound_under_wp() {
    let run = verify("@wp proc spin() -> () pre 1 post 1 { @auto while true {} }", &PATIENCE);
    assert!(matches!(run.verdict("spin"), Verdict::Unknown(_)), "{}", run.stdout);
    prints(&run, "tried unrolling for a proof, up to depth 1000");
    assert!(!run.stdout.contains("templates"), "{}", run.stdout);
}

#[test]
fn one_loop_feeds_the_next() {
    let source = "@ert coproc feed(n: UInt) -> () pre BOUND post 0 {
        var i: UInt = 0
        var pile: UInt = 0
        @auto while i < n { var keep: Bool = flip(0.5) if keep { pile = pile + 1 } i = i + 1 }
        @auto while pile > 0 { pile = pile - 1; tick 3 }
    }";
    tight(source, "1.5 * n", "1.4 * n");
}

#[test]
fn nested_loops_get_quadratic_invariants() {
    let source = "@ert coproc grid(n: UInt, m: UInt) -> () pre BOUND post 0 {
        var i: UInt = 0
        @auto while i < n {
            var j: UInt = 0
            @auto while j < m { j = j + 1; tick 2 }
            i = i + 1
        }
    }";
    tight(source, "2 * n * m", "1.9 * n * m");
}

#[test]
fn a_loop_may_follow_a_coin_or_contain_a_written_rule() {
    let source = "@ert coproc maybe(n: UInt) -> () pre BOUND post 0 {
        var x: UInt = n
        var wanted: Bool = flip(0.5)
        if wanted { @auto while x > 0 { x = x - 1; tick 4 } }
    }";
    tight(source, "2 * n", "1.9 * n");
    let source = "@ert coproc mixed(n: UInt) -> () pre 2 * n post 0 {
        var x: UInt = n
        @auto while x > 0 {
            var done: Bool = false
            x = x - 1
            @invariant(2 * x + 2 * [!done]) while !done { done = flip(0.5); tick 1 }
        }
    }";
    decides(source, &Verdict::Verified);
}

#[test]
fn only_the_facts_that_are_needed_are_printed() {
    let source = "@ert coproc up(n: UInt) -> () pre BOUND post 0 {
        var i: UInt = 0
        @auto while i != n { var hit: Bool = flip(0.5) if hit { i = i + 1 } tick 1 }
    }";
    prints(&tight(source, "2 * n", "1.9 * n"), "@invariant(ite(i <= n, ");
}

#[test]
fn boolean_specifications_get_boolean_invariants() {
    let source = "proc double(n: UInt) -> (y: UInt) post ?(y == BOUND) {
        y = 0
        var i: UInt = 0
        @auto while i < n { i = i + 1; y = y + 2 }
    }";
    tight(source, "2 * n", "3 * n");
}

#[test]
fn signed_real_and_uniform_variables() {
    let signed = "@wp coproc walk() -> (x: Int) pre BOUND post [x >= 3] {
        x = 0
        @auto while -2 < x && x < 3 { var up: Bool = flip(0.5) x = ite(up, x + 1, x - 1) }
    }";
    tight(signed, "0.4", "0.39");
    let real = "@ert coproc drain(level: UReal) -> () pre BOUND post 0 {
        var x: UReal = 2 * level
        @auto while x > 0 { x = x - 0.5; tick 1 }
    }";
    tight(real, "4 * level + 1", "4 * level + 0.9");
    let uniform = "@wp coproc dice(n: UInt) -> (sum: UInt) pre BOUND post sum {
        sum = 0
        var i: UInt = 0
        @auto while i < n { var eyes: UInt = unif(1, 6) sum = sum + eyes; i = i + 1 }
    }";
    tight(uniform, "3.5 * n", "3.49 * n");
}

#[test]
fn state_machines_remainders_and_lists() {
    let machine = "@ert coproc three_heads() -> () pre BOUND post 0 {
        var streak: UInt = 0
        var done: Bool = false
        @auto while !done {
            var heads: Bool = flip(0.5)
            if heads { done = streak == 2; streak = streak + 1 } else { streak = 0 }
            tick 1
        }
    }";
    decides(&machine.replace("BOUND", "14"), &Verdict::Verified);
    decides(&machine.replace("BOUND", "10"), &Verdict::CounterexampleToProperty);
    let parity = "@wp coproc evens(n: UInt) -> (count: UInt) pre BOUND post count {
        count = 0
        var i: UInt = 0
        @auto while i < n { if i % 2 == 0 { count = count + 1 } i = i + 1 }
    }";
    tight(parity, "n / 2 + 0.5", "n / 2 + 0.4");
    let list = "@wp coproc sample(all: []UInt) -> (count: UInt) pre BOUND post count {
        count = 0
        var i: UInt = 0
        @auto while i < len(all) {
            var taken: Bool = flip(0.5)
            if taken && select(all, i) > 0 { count = count + 1 }
            i = i + 1
        }
    }";
    tight(list, "len(all) / 2", "len(all) / 3");
}

#[test]
fn choices_for_and_against_the_bound() {
    let source = "@ert coproc choose(n: UInt) -> () pre BOUND post 0 {
        var x: UInt = 0
        @auto while x < n {
            var hit: Bool
            if ⊔ { hit = flip(1/4) } else { hit = flip(1/2) }
            if hit { x = x + 1 }
            tick 1
        }
    }";
    tight(source, "4 * n", "3 * n");
    tight(&source.replace('⊔', "⊓").replace("1/4", "0"), "2 * n", "1.5 * n");
}

#[test]
fn shadowed_variables_stay_out_of_the_annotation() {
    let source = "@ert coproc shadow(n: UInt) -> () pre 2 * n + n post 0 {
        var x: UInt = n + 0
        {
            var n: UInt = 0
            @auto while x > 0 { n = unif(0, 1); x = x - n; tick 1 }
        }
    }";
    decides(source, &Verdict::Verified);
}

/// With `y` replaced by `x`, the difference would be read as truncated.
#[test]
fn a_signed_difference_stays_signed_when_it_is_printed() {
    let source = "@wp coproc sign() -> (y: Int) pre BOUND post [y - 1 < 0] {
        var x: UInt = 2
        @auto while x == 2 { x = unif(0, 2) }
        y = x
    }";
    tight(source, "0.5", "0.49");
}

#[test]
fn a_caller_cannot_lean_on_an_unchecked_invariant() {
    let source = "proc spin() -> () pre 1 post 0 { @auto while true {} }
    @wp proc ends() -> () pre 1 post 1 { spin() }
    @wlp proc partial() -> () pre 1 post 0 { spin() }";
    let run = verify(source, &PATIENCE);
    let verdicts: Vec<_> = run.verdicts.values().collect();
    assert_eq!(verdicts, [&Verdict::Verified, &Verdict::Unsound, &Verdict::Unsound]);
}

#[test]
fn json_has_what_was_found() {
    let run = verify(&TAILS.replace("BOUND", "2"), &["--format", "json", "--timeout", "300"]);
    let document: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let found = &document["procedures"][0]["found"][0];
    assert_eq!(found["span"]["start"]["line"], 4);
    assert_eq!(found["annotation"], "@invariant(ite(!heads, count + 2, count))");
}

#[test]
fn misuse_is_an_error() {
    let fails = |command, source: &str, message| {
        let run = run(command, source, &[]);
        assert!(run.exit_code == Some(1) && run.stderr.contains(message), "{}", run.stderr);
    };
    fails("verify", "proc p() -> () { while true {} }", "`@auto` searches");
    fails("verify", "proc p() -> () { @auto(1) while true {} }", "takes 0 arguments");
    fails("verify", "proc p() -> () { @auto tick 1 }", "must stand before a `while`");
    fails("verify", "proc p() -> () { @auto @unroll(1) while true {} }", "only one proof rule");
    let pair = "coproc a() -> () { @auto while false {} } proc b() -> () {}";
    fails("entailment", pair, "needs a written rule");
}

#[test]
fn induction_in_a_proc_without_a_calculus_says_that_it_ignores_termination() {
    let spin = "proc spin() -> () pre 1 post 1 { @auto while true {} }";
    prints(&decides(spin, &Verdict::Verified), "a run that never ends counts in favour");
    let named = decides(&format!("@wlp {spin}"), &Verdict::Verified);
    assert!(!named.stdout.contains("note"), "{}", named.stdout);
}
