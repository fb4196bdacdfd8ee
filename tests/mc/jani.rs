//! What `caesar to-jani` writes, and where.

use serde_json::{Value, json};

use crate::checks::{COINS, assert_shows, storm_values};
use crate::support::run;

#[track_caller]
fn model(source: &str, flags: &[&str]) -> Value {
    let run = run("to-jani", source, flags);
    assert_shows(&run, 0, "");
    serde_json::from_str(&run.stdout).expect("standard output holds the model and nothing else")
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item["name"].as_str().unwrap()).collect()
}

#[test]
fn a_model_has_constants_and_three_properties() {
    let chain = model(COINS, &[]);
    assert_eq!(chain["type"], "dtmc");
    assert_eq!(names(&chain["constants"]), ["n"]);
    assert_eq!(names(&chain["properties"]), ["reward", "diverge_prob", "can_diverge"]);
    assert_eq!(model(COINS, &["--constants", "n=4"])["constants"][0]["value"], 4);
    let choice = model("coproc p() -> () { if ⊔ { reward 1 } else {} }", &[]);
    assert_eq!(choice["type"], "mdp");
    let total = json!({"op": "Emax", "exp": "reward", "accumulate": ["steps"]});
    assert_eq!(choice["properties"][0]["expression"]["values"], total);
}

#[test]
fn an_iteration_is_one_step() {
    let coins = &storm_values(COINS, Some("n=10"))["coins"];
    // The pairs `x ≤ i ≤ 10`, the start and the end.
    assert_eq!((coins.states, coins.reward.as_str()), (66 + 2, "5"));
}

#[test]
fn clashing_names_stay_distinct() {
    let source = "proc p(ended: UInt, __n: UInt) -> (x': UInt) post x' {
        x' = 0
        var blocked: UInt = 0
        while blocked < ended { blocked = blocked + 1; var blocked: UInt = 2; while blocked < 5 { blocked = blocked + 1; x' = x' + __n } }
    }";
    assert_eq!(storm_values(source, Some("ended=2,v__n=10"))["p"].reward, "60");
}

#[test]
fn pres_restrict_or_need_a_flag() {
    let with_pre = |pre: &str| COINS.replace("post", &format!("pre {pre} post"));
    let restricted = model(&with_pre("!?(n < 5)"), &[]);
    assert_eq!(restricted["restrict-initial"]["exp"], json!({"op": "<", "left": "n", "right": 5}));
    assert_shows(&run("to-jani", &with_pre("n"), &[]), 1, "--jani-skip-quant-pre");
    assert_eq!(model(&with_pre("n"), &["--jani-skip-quant-pre"])["restrict-initial"]["exp"], true);
}

#[test]
fn flags_leave_inputs_and_outputs_open() {
    let open = |flags: &[&str]| {
        let mut variables = model(COINS, flags)["variables"].take();
        variables.as_array_mut().unwrap().retain(|var| var.get("initial-value").is_none());
        names(&variables).join(",")
    };
    assert_eq!(open(&[]), "");
    assert_eq!(open(&["--jani-no-constants"]), "n");
    assert_eq!(open(&["--jani-uninit-outputs"]), "x");
    let unset = "proc p() -> (x: UInt) post x {}";
    assert_shows(&run("to-jani", unset, &[]), 0, "in JANI it is then 0");
    assert_eq!(run("to-jani", unset, &["--jani-uninit-outputs"]).stderr, "");
}

#[test]
fn a_recursive_func_becomes_a_function() {
    let source = "domain D { func sum(n: UInt): UInt = ite(n == 0, 0, n + sum(n - 1)) }
        proc p(n: UInt) -> () post sum(n) {}";
    assert_eq!(names(&model(source, &[])["functions"]), ["sum"]);
}

#[test]
fn an_expression_that_explodes_is_refused() {
    let post = "let(n, n + n, ".repeat(40) + "n" + &")".repeat(40);
    assert_shows(
        &run("to-jani", &format!("proc p(n: UInt) -> () post {post} {{}}"), &[]),
        1,
        "more than",
    );
}

#[test]
fn several_procedures_need_a_filter_or_a_folder() {
    let source =
        "proc a'() -> () {} proc a_() -> () {} proc b() -> () {} proc bad() -> () { validate }";
    let refused = run("to-jani", source, &[]);
    assert_shows(&refused, 1, "--filter");
    assert_eq!(refused.stdout, "");
    assert_eq!(model(source, &["--filter", "^b$"])["name"], "b");
    for command in ["to-jani", "mc", "verify"] {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("new");
        assert_shows(
            &run(command, source, &["--jani-dir", target.to_str().unwrap()]),
            1,
            "`validate`",
        );
        let mut files: Vec<_> =
            std::fs::read_dir(target).unwrap().map(|file| file.unwrap().file_name()).collect();
        files.sort();
        assert_eq!(files, ["a_.2.jani", "a_.jani", "b.jani"]);
    }
    assert_shows(&run("to-jani", COINS, &["--jani-dir", "test.heyvl"]), 1, "cannot write");
}

#[test]
fn a_flag_without_effect_says_so() {
    let source = "proc p() -> () {}";
    assert!(
        run("to-jani", source, &["--state-limit", "5"]).stderr.contains("no value is computed")
    );
    assert!(run("verify", source, &["--jani-no-constants"]).stderr.contains("no JANI is written"));
    assert_eq!(run("to-jani", source, &["--jani-no-constants"]).stderr, "");
}
