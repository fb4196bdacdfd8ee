//! Each kind of message, in full.

use insta::assert_snapshot;

use crate::support::verify;

fn check(source: &str, flags: &[&str]) -> String {
    verify(source, flags).stdout
}

fn geometric(pre: &str, post: &str, invariant: &str) -> String {
    format!(
        "@wp coproc geo() -> (c: UInt)
    pre {pre}
    post {post}
{{
    c = 0
    var go: Bool = true
    @invariant({invariant})
    while go {{
        go = flip(0.5)
        if go {{
            c = c + 1
        }}
    }}
}}"
    )
}

#[test]
fn invariant_on_entry() {
    assert_snapshot!(check(&geometric("0.9", "c", "c + [go]"), &[]));
}

#[test]
fn invariant_not_inductive() {
    assert_snapshot!(check(&geometric("1", "c", "c + 0.5 * [go]"), &[]));
}

#[test]
fn invariant_too_weak() {
    assert_snapshot!(check(&geometric("1", "c + 1", "c + [go]"), &[]));
}

#[test]
fn invariant_of_a_loop_after_a_coin() {
    let source = "proc late(n: UInt) -> (i: UInt)
    pre 1
    post [i <= n]
{
    var skip: Bool = flip(0.5)
    i = 0
    @invariant([i <= n])
    while i < n && !skip {
        i = i + 2
    }
}";
    assert_snapshot!(check(source, &[]));
}

const JOINT: &str = r#"proc both() -> (a: Bool, b: Bool)
    pre 0.4
    post 1
{
    a = flip(0.5)
    b = flip(0.5)
    assert ?(a)
    assert ?(a || !a)
    @error_msg("the second coin may fail")
    assert ?(b)
}"#;

#[test]
fn assertions_that_fail_only_together() {
    assert_snapshot!(check(JOINT, &[]));
}

#[test]
fn without_slicing_only_the_values_remain() {
    assert_snapshot!(check(JOINT, &["--no-slice-error"]));
}

#[test]
fn calls() {
    let source = "proc half(n: UInt) -> (h: UInt)
    pre ?(n % 2 == 0)
    post ?(2 * h <= n)

proc odd(k: UInt) -> (r: UInt) {
    r = half(2 * k + 1)
}

proc exact(k: UInt) -> (r: UInt)
    post ?(r == k)
{
    r = half(2 * k)
}";
    assert_snapshot!(check(source, &[]));
}

#[test]
fn rewards_are_blamed_when_nothing_else_is() {
    let source = "@ert coproc cost(n: UInt) -> ()
    pre 2
{
    tick 1
    if n > 3 {
        tick 2
    }
}";
    assert_snapshot!(check(source, &[]));
}

#[test]
fn rewards_are_blamed_on_request() {
    let source = "@ert coproc cost() -> ()\n    pre 2\n    post 1\n{\n    tick 2\n}";
    assert!(!check(source, &[]).contains("this reward"));
    assert!(check(source, &["--slice-ticks"]).contains("this reward is part of the error"));
}

#[test]
fn unrolling_too_shallow() {
    let source = "@wp proc ends() -> ()
    pre 0.9
    post 1
{
    var go: Bool = true
    @unroll(3)
    while go { go = flip(0.5) }
}";
    assert_snapshot!(check(source, &[]));
}

#[test]
fn counterexamples_are_small() {
    let source = "proc square(x: UInt, y: Int) -> ()\n    post ?(x * x + y * y < 1000 || y > 0 || y < 0)\n{}";
    assert!(check(source, &[]).contains("x = 32, y = 0"));
}

#[test]
fn irrational_values_are_rounded() {
    let output = check("proc root(x: UReal) -> () post ?(x * x != 2) {}", &[]);
    assert!(output.contains("x = 707106781/500000000") && output.contains("rounded"), "{output}");
}

#[test]
fn a_guess_for_an_unknown_result() {
    let source = "domain D {
    func f(n: UInt): UInt
    axiom grows forall n: UInt @trigger(f(n + 1)). f(n + 1) > f(n)
}
proc large(n: UInt) -> () {
    assert ?(n >= 0)
    assert ?(f(n) >= n)
}";
    let flags = ["--qi", "e-matching"];
    assert!(!check(source, &flags).contains("guess"));
    let output = check(source, &[&flags[..], &["--slice-error-inconsistent"]].concat());
    assert!(output.contains("Unknown result") && output.contains("only a guess"), "{output}");
    assert!(
        output.contains("test.heyvl:7:5: this assertion") && !output.contains(":6:5"),
        "{output}"
    );
}

const NEEDLESS: &str = r#"proc oracle() -> (r: UInt) post ?(r > 0)

proc careful(x: UInt, y: UInt) -> (z: UInt)
    pre ?(x > 3)
    pre ?(y > 3)
    post ?(z > 2)
{
    @slice_verify {
        z = 1
        z = x
    }
    var unused: UInt = oracle()
    @success_msg("no need to cap y")
    assume ?(y < 100)
    @invariant(?(z > 2))
    while z < y {
        z = z + 1
    }
}"#;

#[test]
fn verification_slice() {
    let smallest = check(NEEDLESS, &["--slice-verify-via", "sus"]);
    assert_eq!(check(NEEDLESS, &["--slice-verify-via", "exists-forall"]), smallest);
    assert!(check(NEEDLESS, &["--slice-verify"]).contains("this pre is not needed"));
    assert!(!check(NEEDLESS, &[]).contains("not needed"));
    assert_snapshot!(smallest);
}

#[test]
fn a_smallest_slice_differs_from_a_minimal_one() {
    let source = "proc p(x: UInt, y: UInt) -> ()
    pre ?(x > 0)
    pre ?(y > 0)
    pre ?(x > 0 && y > 0)
    pre ?(x > 1 && y > 1)
    post ?(x * y > 0)
{}";
    let needless =
        |method| check(source, &["--slice-verify-via", method]).matches("not needed").count();
    assert!(needless("core") >= 2);
    assert_eq!([needless("mus"), needless("sus"), needless("exists-forall")], [2, 3, 3]);
}

#[test]
fn sampling_is_sliced_only_on_request() {
    let source =
        "proc p() -> (b: Bool) pre 1 post 1 {\n    b = true\n    @slice_verify b = flip(0.5)\n}";
    assert!(!check(source, &["--slice-verify"]).contains("sampling"));
    assert!(
        check(source, &["--slice-verify", "--slice-sampling"])
            .contains("this sampling is not needed")
    );
}

#[test]
fn a_choice_keeps_one_branch() {
    let source =
        "proc p() -> (x: UInt) post ?(x == 2) {\n    x = 0\n    @slice_error if ⊓ {} else {}\n}";
    assert_eq!(check(source, &[]).matches("branch is part of the error").count(), 1);
}

#[test]
fn marked_assignments_join_the_error() {
    let source = "proc p() -> (x: UInt, y: UInt)
    post ?(x < 2)
{
    x = 0
    @slice_error {
        x = x + 2
        y = 7
    }
}";
    assert_snapshot!(check(source, &[]));
}

#[test]
fn explanation() {
    assert_snapshot!(check(&geometric("1", "c", "c + [go]"), &["--explain-vc"]));
}

#[test]
fn explanation_of_the_core() {
    assert_snapshot!(check(&geometric("1", "c", "c + [go]"), &["--explain-core-vc"]));
}

#[test]
fn slips() {
    let source = "proc p(count: UInt) -> (x: UInt) {
    x = cuont
    @k_induction(x)
    while x > 0 { x = x - 1 }
}";
    assert_snapshot!(verify(source, &[]).stderr);
}
