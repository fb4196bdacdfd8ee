//! A body that a rule does not cover is an error naming the statement.

use crate::{is_error, verifies};

const AST: &str = "@ast(true, [go], v, 1, 1)";
const PAST: &str = "@past([go], 1/2, 1)";
const OST: &str = "@ost(1, [go], 1, 1)";

fn with_body(rule: &str, statement: &str) -> String {
    format!(
        "proc other() -> ()
        proc main() -> (go: Bool, b: Bool, n: UInt) pre 1 post 1 {{
            go = true; b = true; n = 0
            {rule} while go {{ if b {{ {statement} }}; go = false }}
        }}"
    )
}

#[track_caller]
fn refuses(rule: &str, statement: &str, words: &str) {
    let name = rule.split('(').next().unwrap_or_default();
    is_error(&with_body(rule, statement), &format!("`{name}` does not cover {words}"));
}

#[test]
fn no_termination_rule_covers_these() {
    let statements = [
        ("assert 1", "`assert`"),
        ("coassert 1", "`coassert`"),
        ("assume 1", "`assume`"),
        ("coassume 1", "`coassume`"),
        ("compare 1", "`compare`"),
        ("cocompare 1", "`cocompare`"),
        ("validate", "`validate`"),
        ("covalidate", "`covalidate`"),
        ("negate", "`negate`"),
        ("conegate", "`conegate`"),
        ("weigh 2", "`weigh`"),
        ("observe(b)", "`observe`"),
        ("if + { } else { }", "`if +`"),
        ("havoc n", "`havoc` of `n`"),
        ("havoc b, n", "`havoc` of `b`, `n`"),
        ("cohavoc n", "`cohavoc` of `n`"),
        ("var m: UInt; n = m", "reading `m` before it has a value"),
        ("other()", "a call"),
        ("@unroll(1) while b { }", "a loop"),
        ("@slice_verify assume 1", "`assume`"),
    ];
    for rule in [AST, PAST, OST] {
        statements.iter().for_each(|(statement, words)| refuses(rule, statement, words));
    }
}

#[test]
fn each_rule_covers_its_own_choices() {
    let choices = [
        ("if ⊓ { } else { }", "`if ⊓`", &[AST, PAST][..]),
        ("havoc b", "`havoc` of `b`", &[AST, PAST]),
        ("var c: Bool; b = c", "reading `c`", &[AST, PAST]),
        ("if ⊔ { } else { }", "`if ⊔`", &[PAST]),
        ("cohavoc b", "`cohavoc` of `b`", &[PAST]),
        ("n = unif(1, 3); reward 1/2", "", &[AST, PAST, OST]),
        ("var u: UReal; @riemann(2) u = unif_real(0, 1)", "", &[AST, PAST, OST]),
    ];
    for (statement, words, covering) in choices {
        for rule in [AST, PAST, OST] {
            if covering.contains(&rule) {
                verifies(&with_body(rule, statement));
            } else {
                refuses(rule, statement, words);
            }
        }
    }
}

#[test]
fn conditioning_covers_no_choice_and_no_call() {
    for (statement, words) in [
        ("if ⊓ { } else { }", "`if ⊓`"),
        ("if ⊔ { } else { }", "`if ⊔`"),
        ("if + { } else { }", "`if +`"),
        ("havoc b", "`havoc` of `b`"),
        ("cohavoc b", "`cohavoc` of `b`"),
        ("var c: Bool; b = c", "reading `c`"),
        ("other()", "a call"),
    ] {
        let source = with_body("@unroll(2)", statement).replace("proc main", "@cwp proc main");
        is_error(&source, &format!("`@cwp` does not cover {words}"));
    }
}

#[test]
fn a_loop_without_a_rule_lists_the_rules() {
    is_error(&with_body("", ""), "`@omega_invariant(n, I)`");
}
