//! `--run-storm python`, against the real Storm.

use crate::checks::{COINS, GEOMETRIC, assert_shows, mc_with_storm};

#[test]
fn constants_reach_storm_in_both_modes() {
    let source =
        "proc p(q: UReal, z: Int, b': Bool) -> (x: Bool) post [x && b' && z < 0] { x = flip(q) }";
    let constants = ["--storm-constants", "q=1/3,z=-2,b'=true"];
    assert_shows(&mc_with_storm(source, &constants), 0, "p: wp ≈ 0.33333");
    assert_shows(
        &mc_with_storm(source, &[&constants[..], &["--storm-exact"]].concat()),
        0,
        "p: wp = 1/3",
    );
    assert_shows(&mc_with_storm(source, &[]), 1, "missing constants for `p`: `q`, `z`, `b'`");
}

#[test]
fn wlp_and_cwp_combine_two_properties() {
    let source = "@wlp proc live() -> (x: UInt) post [x == 1] { x = unif(0, 2); while x == 0 {} }
        @cwp proc even() -> (x: UInt) post x { x = unif(1, 6); observe(x % 2 == 0) }
        @wlp proc choice() -> () post 1/4 { if ⊓ { while true {} } else {} }";
    let run = mc_with_storm(source, &["--storm-exact"]);
    for part in ["live: wlp = 2/3", "even: cwp = 4", "choice: wp = 0", "wlp is at least this"] {
        assert_shows(&run, 0, part);
    }
}

#[test]
fn open_inputs_give_the_extreme_value() {
    let source = COINS.replace("post", "pre !?(n <= 3) post");
    assert_shows(&mc_with_storm(&source, &["--storm-exact", "--jani-no-constants"]), 0, "wp = 3/2");
}

#[test]
fn a_state_limit_gives_a_lower_bound() {
    let run = mc_with_storm(GEOMETRIC, &["--storm-exact", "--storm-state-limit", "20"]);
    assert_shows(&run, 0, "a lower bound");
    assert_shows(&run, 0, "(≈ 0.9");
}

#[test]
fn an_endless_model_times_out() {
    assert_shows(
        &mc_with_storm(GEOMETRIC, &["--storm-timeout", "0.5"]),
        2,
        "Unknown result: timeout",
    );
}

#[test]
fn a_complaint_of_storm_is_passed_on() {
    let source = "proc p() -> (x: UInt) post x { x = 1; while x < 100000000000 { x = 10 * x } }";
    assert_shows(&mc_with_storm(source, &[]), 1, "out-of-bounds");
}
