//! Values, claims, limits and errors. Where JANI has the value too, Storm must agree.

use crate::checks::*;
use crate::support::{Verdict, verify};

#[test]
fn expressions_keep_their_meaning() {
    let funcs =
        "domain D { func twice(n: UInt): UInt = 2 * n  func cap(e: EUReal): EUReal = e ⊓ 7 }";
    // The loop keeps `x` and `z` from being folded into the post.
    let run = "var z: Int = 0; while x < 4 { x = x + 1; z = z - 1 }";
    let remainder = format!("{run}; z = z % 3; if z == 2 {{ x = 9 }}");
    let rows = [
        ("x - 9 + 1", "1"),
        ("x / 6", "2/3"),
        ("x % 3", "1"),
        ("[x / 40 + 0.2 == 0.3] + [x / 40 + 0.2 <= 0.3]", "2"),
        ("[x != 4 && 1 / (x - 4) > 0] + (x - 4) * (1 / (x - 4))", "0"),
        ("let(y, x + 1, y * y) + twice(x)", "33"),
        ("cap(?(x == 4)) + cap(?(x == 5))", "7"),
        ("?(x == 4)", "∞"),
        ("(x - 4) * ∞ + (x - ∞)", "0"),
        ("(5 → x) + (3 ← x) + (x ← 3) + (x ↖ 4) + (x ↘ 3) + !x + ~(x * ∞)", "8"),
        ("x / 100000000000000000000000", "1/25000000000000000000000"),
    ];
    let mut cases: Vec<_> = rows.iter().map(|&(post, value)| ("proc", post, run, value)).collect();
    cases.push(("proc", "x", &remainder, "9"));
    assert_values(funcs, &cases);
}

#[test]
fn statements_keep_their_meaning() {
    let many_coins = "{ var b: Bool = flip(1/2); x = x + [b] }".repeat(12);
    let doubling = "while x < 1 { x = 1 };".to_owned() + &"x = (x + x) % 1000;".repeat(40);
    assert_values(
        "",
        &[
            ("proc", "x", "x = binom(4, 1, 2)", "4/3"),
            ("proc", "x", "x = unif(1, 300); var y: UInt = unif(0, 1); x = x * y", "301/4"),
            ("proc", "x", "while x < 3 { x = x + 1 }; var b: Bool = flip(x / 2); x = [b]", "1"),
            ("proc", "x", &many_coins, "6"),
            ("proc", "x", &doubling, "776"),
            ("proc", "0", "while x < 3 { var y: UInt = 1; y = y + 1; reward y; x = x + 1 }", "6"),
            ("proc", "x", "x = 1; { var x: UInt = 5; while x < 7 { x = x + 1 }; reward x }", "8"),
            ("proc", "1", "x = unif(0, 3); reward 1; observe(x > 0)", "7/4"),
            ("proc", "x", "x = unif(0, 3); assert ?(x < 3); assert 1.5", "5/8"),
            ("coproc", "x", "x = unif(0, 3); coassume !?(x < 3); coassert 1.5", "5/4"),
            ("proc", "x", "x = unif(0, 3); assume ?(x < 3)", "∞"),
            ("coproc", "x", "x = unif(0, 3); coassert !?(x < 4)", "3/2"),
            ("proc", "x", "var b: Bool; x = 1 + [b]", "1"),
            ("coproc", "x", "var b: Bool; x = 1 + [b]", "2"),
        ],
    );
}

#[test]
fn end_components_and_infinite_rewards() {
    assert_values(
        "",
        &[
            ("proc", "5", "while true {}", "0"),
            ("proc", "0", "while x == 0 { if ⊓ {} else { x = 1 } }", "0"),
            ("proc", "5", "while true { reward 1 }", "∞"),
            ("proc", "5", "while x == 0 { if ⊓ {} else { x = 1 } }", "0"),
            ("coproc", "5", "while x == 0 { if ⊔ {} else { x = 1 } }", "5"),
            ("proc", "5", "while x == 0 { if ⊓ { reward 1 } else { x = 1 } }", "5"),
            ("coproc", "5", "while x == 0 { if ⊔ { reward 1 } else { x = 1 } }", "∞"),
            ("proc", "5", "while true { if ⊓ { reward 1 } else { reward 2 } }", "∞"),
            ("proc", "5", "while true { if ⊓ { reward 1 } else { reward 2 - 2 * x; x = 1 } }", "2"),
            ("coproc", "0", "while x < 2 { if ⊔ { x = 0 } else { reward 1; x = 2 } }", "1"),
            (
                "proc",
                "0",
                "while x == 0 { if ⊓ { x = unif(0, 2); assume ?(x < 2) } else { reward 3; x = unif(0, 1) } }",
                "6",
            ),
        ],
    );
}

#[test]
fn greatest_fixed_points() {
    let may_hang = "x = unif(0, 3); while x == 0 {}";
    assert_engine_values(
        "",
        &[
            ("@wlp proc", "[x == 1]", may_hang, "1/2"),
            ("@wlp proc", "1/3", "while x == 0 { if ⊓ {} else { x = 1 } }", "1/3"),
            ("@wlp coproc", "1/3", "while x == 0 { if ⊔ {} else { x = 1 } }", "1"),
            // Optimised apart, `wp` and divergence would both be 0.
            ("@wlp proc", "[x == 2] / 4", "if ⊓ { while true {} } else { x = 2 }", "1/4"),
            ("@wlp proc", "x", may_hang, "∞"),
            ("@uwlp proc", "x", "while x < 3 { x = x + 1 }", "3"),
            ("@uwlp proc", "1", "while x == 0 { x = unif(0, 1) }", "∞"),
            ("@uwlp proc", "x", "while x == 0 { if ⊓ { x = 5 } else { x = unif(0, 1) } }", "1"),
            ("@uwlp coproc", "x", "while x == 0 { if ⊔ { x = 5 } else { x = unif(0, 1) } }", "∞"),
        ],
    );
}

#[test]
fn conditioning() {
    assert_engine_values(
        "",
        &[
            ("@cwp proc", "x", "x = unif(1, 6); observe(x % 2 == 0)", "4"),
            ("@cwp proc", "x", "x = unif(0, 2); observe(x > 0); while x == 1 {}", "1"),
        ],
    );
    let impossible = |pre| format!("@cwp coproc p() -> () pre {pre} post 1 {{ observe(false) }}");
    assert_shows(&mc(&impossible("5"), &[]), 1, "cwp is undefined");
    assert_shows(&mc(&impossible("∞"), &[]), 0, "the pre holds");
    assert_shows(
        &mc("@cwp proc p() -> () { if ⊓ { reward 1 } else {} }", &[]),
        1,
        "`@cwp` does not cover",
    );
}

#[test]
fn large_cycles_and_long_numbers() {
    let walk = "x = 1000; while 0 < x && x < 3000 { var b: Bool = flip(1/2); x = ite(b, x + 1, x - 1); reward 1 }";
    let factorial = "domain D { func fac(n: UInt): UInt = ite(n == 0, 1, n * fac(n - 1)) }";
    assert_engine_values(
        factorial,
        &[
            ("proc", "0", walk, "2000000"),
            ("proc", "fac(x)", "while x < 22 { x = x + 1 }", "1124000727777607680000"),
            ("proc", "x", "var r: UReal = 1; while r > 0.01 { r = r / 2; x = x + 1 }", "7"),
            // The count affects nothing, so it is no part of a state.
            ("proc", "1", "var b: Bool = true; while b { x = x + 1; b = flip(1/2) }", "1"),
        ],
    );
    let tiny = "proc p() -> (x: UInt) post 1 { x = 0; while x < 400 { var b: Bool = flip(0.1); observe(b); x = x + 1 } }";
    assert_shows(&mc(tiny, &[]), 0, "(≈ 1e-400)");
}

#[test]
fn the_exit_code_says_whether_the_pre_holds() {
    let check = |kind: &str, pre: &str| {
        let source = COINS.replace("coproc", kind).replace("post", &format!("pre {pre} post"));
        mc(&source, &["--constants", "n=5"])
    };
    assert_shows(
        &check("coproc", "n / 2"),
        0,
        "coins: wp = 5/2 (≈ 2.5)\n    the pre holds: 5/2 ≥ wp",
    );
    assert_shows(&check("coproc", "2.4999"), 1, "the pre does not hold");
    assert_shows(&check("proc", "n / 2"), 0, "the pre holds: 5/2 ≤ wp");
    assert_shows(&check("proc", "2.5001"), 1, "the pre does not hold");
    assert_shows(&check("coproc", "0 pre !?(n > 5)"), 0, "excludes these constants");
    assert_shows(&check("coproc", "0 pre !?(n > 4)"), 1, "the pre does not hold");
    assert_shows(&check("proc", "1 / (n - 5)"), 1, "the pre cannot be evaluated");
}

#[test]
fn a_state_limit_gives_a_lower_bound_that_proves_no_upper_one() {
    let check = |head: &str, pre: &str, limit| {
        let source =
            GEOMETRIC.replace("@wp proc", head).replace("post", &format!("pre {pre} post"));
        mc(&source, &["--state-limit", limit])
    };
    assert_shows(&check("proc", "0.9", "50"), 0, "a lower bound\n    the pre holds");
    assert_shows(&check("proc", "1", "50"), 1, "unknown: a lower bound cannot show");
    assert_shows(&check("coproc", "2", "50"), 1, "unknown: a lower bound cannot show");
    assert_shows(&check("coproc", "0.9", "50"), 1, "the pre does not hold");
    assert_shows(&check("@cwp coproc", "2", "50"), 1, "unknown: a lower bound cannot show 2 ≥ cwp");
    assert_shows(&check("proc", "0", "2000"), 0, "wp ≥ 999999999999/1000000000000");
    assert_shows(&check("proc", "0", "1"), 0, "--run-storm");
    assert_shows(&mc(COINS, &["--constants", "n=2", "--state-limit", "7"]), 0, "wp = 1");
    assert_shows(&mc(COINS, &["--constants", "n=2", "--state-limit", "6"]), 0, "a lower bound");
}

#[test]
fn only_a_reached_fault_is_an_error() {
    let divide =
        "proc p(n: UInt) -> () post 1 { var unused: UReal = 0; if n < 9 { unused = 1 / (n % 9) } }";
    assert_shows(&mc(divide, &["--constants", "n=0"]), 1, "a run reaches a division by zero");
    assert_shows(&mc(divide, &["--constants", "n=9"]), 0, "wp = 1");
    let unset = "proc p(n: UInt) -> (x: UInt) post x { if n > 0 { x = 3 } }";
    assert_shows(&mc(unset, &["--constants", "n=0"]), 1, "reads `x` before it has a value");
    assert_shows(&mc(unset, &["--constants", "n=1"]), 0, "wp = 3");
}

#[test]
fn what_cannot_run_is_refused_at_its_place() {
    for (head, body, words) in [
        ("proc", "havoc x", "`havoc` of `x`"),
        ("proc", "coassert 1", "`coassert`"),
        ("coproc", "if ⊓ {} else {}", "`if ⊓`"),
        ("proc", "if + {} else {}", "`if +`"),
        ("proc", "assume 1", "must be Boolean"),
        ("proc", "weigh 2", "`weigh`"),
        ("proc", "other()", "a call"),
        ("proc", "x = f(1)", "a func without a body"),
        ("proc", "reward inf y: UInt. y", "quantifiers"),
        ("proc", "var l: []UInt", "type `[]UInt`"),
        ("@cwp proc", "assume ?(x > 0)", "under `@cwp`"),
        ("@wlp proc", "while true { reward 1 }", "under `@wlp`"),
    ] {
        let source = format!(
            "domain D {{ func f(n: UInt): UInt }} proc other() -> () {head} p() -> (x: UInt) {{ x = 0\n{body} }}"
        );
        let run = mc(&source, &[]);
        assert_shows(&run, 1, words);
        assert_shows(&run, 1, "test.heyvl:2:");
    }
}

#[test]
fn constants_are_checked() {
    let source = "proc p(n: UInt, q: UReal, z: Int, b: Bool) -> () post [b && z < 0] * n * q {}";
    let with = |constants| mc(source, &["--constants", constants]);
    assert_shows(&with("n=2,q=1/3,z=-1,b=true"), 0, "wp = 2/3 (≈ 0.6666666667)");
    assert_shows(&with("n=2,z=1"), 1, "missing constants for `p`: `q`, `b`");
    assert_shows(&with("n=0.5,q=1,z=1,b=true"), 1, "has type `UInt`, so it cannot be 1/2");
    assert_shows(&with("m=1"), 1, "`m` is not an input");
    for malformed in ["n", "n=", "n=1/0", "n=x", "n=."] {
        assert_shows(&with(malformed), 64, "expected");
    }
    assert_shows(&mc("", &[]), 1, "nothing was checked");
    assert_shows(&mc(COINS, &["--jani-no-constants"]), 64, "need `--jani-dir`");
}

#[test]
fn a_time_limit_ends_the_engine() {
    let run = mc(GEOMETRIC, &["--proc-timeout", "0.05", "--state-limit", "1000000000"]);
    assert_shows(&run, 2, "tails: Unknown result: timeout");
}

#[test]
fn verify_checks_models_too() {
    let run = verify("proc p(n: UInt) -> () pre n post n + 1 {}", &["--constants", "n=2"]);
    assert_shows(&run, 0, "p: wp = 3");
    assert_eq!(*run.verdict("p"), Verdict::Verified);
}

/// Each example gives its command and the first line of its result in comments.
#[test]
fn examples_print_what_they_say() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/model-checking");
    for file in std::fs::read_dir(folder).unwrap() {
        let source = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let after = |marker| source.split_once(marker).unwrap().1.lines().next().unwrap();
        assert_shows(&mc(&source, &["--constants", after("--constants ")]), 0, after("// prints "));
    }
}
