use std::fmt::Write;

use insta::assert_snapshot;

use crate::base::Rational;
use crate::source::Sources;
use crate::syntax::parse;
use crate::types::{
    Distribution, Program, StmtKind, dependencies, quote, quote_number, statements,
};

fn run(texts: &[&str], raw: bool) -> (Program, String) {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let ids: Vec<_> = texts.iter().map(|text| sources.add("", text)).collect();
    let files: Vec<_> = ids.iter().map(|&id| parse(&sources, id, raw, &mut diagnostics)).collect();
    let program = super::check(&files, &mut diagnostics);
    let mut report = String::new();
    for diagnostic in diagnostics {
        let severity = if diagnostic.is_error() { "" } else { "warning: " };
        let snippet: String = sources.snippet(diagnostic.span).chars().take(40).collect();
        writeln!(report, "«{snippet}» {severity}{}", diagnostic.message).unwrap();
        report.extend(diagnostic.help.map(|help| format!("  help: {help}\n")));
    }
    (program, report)
}

/// The diagnostics, each with the text that it marks.
fn check(text: &str) -> String {
    run(&[text], false).1
}

fn in_proc(body: &str) -> String {
    format!("proc p(n: UInt, i: Int, b: Bool, l: []UInt) -> (r: UInt, c: Bool) {{ {body} }}")
}

#[track_caller]
fn program(text: &str) -> Program {
    let (program, report) = run(&[text], false);
    assert_eq!(report, "");
    program
}

fn body(program: &Program) -> impl Iterator<Item = &StmtKind> {
    statements(program.procs[0].body.as_ref().unwrap()).map(|stmt| &stmt.kind)
}

#[test]
fn declarations_are_visible_everywhere_and_kinds_of_names_do_not_clash() {
    let user =
        "proc p(f: D, D: UInt, p: Uint) -> (q: Realplus) { q = q(len(f(f))); { var p: Bool } }";
    let library = "domain D { axiom f forall d: D. f(d) == d func f(d: D): D func len(d: D): UInt }
        proc q(x: UReal) -> (y: UReal)";
    assert_eq!(run(&[user, library], false).1, "");
    assert_eq!(run(&["assert 1", "assert 2"], true).1, "");
}

#[test]
fn declaration_errors() {
    assert_snapshot!(check(&format!(
        "domain D {{ func f(x: UInt, x: UInt): Bool = 1  axiom a f(1)  axiom a 1 < 2 }}
        domain D {{}}
        proc f() -> ()
        @wpl proc p(x: Uint32, y: ureal, z: {}Int) -> (r: UInt) pre r post true {{ var r: UInt }}
        @invariant proc q() -> ()",
        "[]".repeat(101)
    )), @r"
    «x» `x` is already declared
    «1» expected `Bool`, found `UInt`
    «a» `a` is already declared
    «a» the axiom `a` mentions no func or domain
      help: no query would get it; state it as a `pre` or an `assume` instead
    «D» `D` is already declared
    «f» `f` is already declared
    «wpl» unknown calculus `wpl`
      help: did you mean `wp`?
    «Uint32» unknown type `Uint32`
      help: did you mean `UInt`?
    «ureal» unknown type `ureal`
      help: did you mean `UReal`?
    «Int» lists are nested more than 100 deep
    «r» a `pre` cannot mention the output `r`
      help: outputs have no value yet when the procedure starts
    «true» expected `EUReal`, found `Bool`
      help: `[b]` is 1 or 0, and `?(b)` is ∞ or 0
    «r» `r` is already declared
    «invariant» unknown calculus `invariant`
      help: a procedure takes one of `@wp`, `@ert`, `@wlp`, `@uwlp`, `@cwp`
    ");
}

#[test]
fn scope_errors() {
    assert_snapshot!(check(&in_proc(
        "{ var inner: UInt } r = inner; var count: UInt = count; r = cuont; n = 1; havoc b; r = p; r = n(1)"
    )), @r"
    «inner» unknown variable `inner`
    «count» unknown variable `count`
    «cuont» unknown variable `cuont`
      help: did you mean `count`?
    «n» the input `n` is read-only
      help: copy it into an output or a local variable, and change that
    «b» the input `b` is read-only
      help: copy it into an output or a local variable, and change that
    «p» `p` is not a variable
      help: to call it, write `p(...)`
    «n» `n` is a variable and cannot be called
    ");
}

#[test]
fn an_initialiser_sees_the_shadowed_variable() {
    let program = program(&in_proc("{ var n: UInt = n }"));
    let Some(StmtKind::Assign(_, value)) = body(&program).last() else { panic!() };
    assert_eq!(value.free_vars()[0], program.procs[0].inputs[0]);
}

#[test]
fn errors_do_not_cascade() {
    assert_snapshot!(check(
        "domain Broken { func f(: UInt }
        domain D { func k(): UInt = nothing }
        proc broken( -> ()
        proc p(x: Broken, y: Missing) -> (r: UInt) {
            var z: Missing2 = 1
            r = f(x) + y + z + let(t, y, t); z, r = broken(1); r = unif(0, k())
        }"
    ), @r"
    «:» expected a name or `)`, found `:`
    «->» expected a name or `)`, found `->`
    «nothing» unknown variable `nothing`
    «Missing» unknown type `Missing`
    «Missing2» unknown type `Missing2`
    ");
}

#[test]
fn expression_types() {
    let types =
        ["1.0", "n - 1", "-n", "n / 2", "i / 2", "i % 2", "i + 0.5", "[b]", "?b", "!b", "~n"]
            .into_iter()
            .chain([
                "b ⊓ b",
                "n ==> 1",
                "ite(b, 1, ∞)",
                "let(x, i, x)",
                "sup x: UInt. x",
                "store(l, 0, 1)",
            ])
            .map(|expr| {
                let program = program(&in_proc(&format!("c = let(e, {expr}, true)")));
                let Some(StmtKind::Assign(_, value)) = body(&program).last() else { panic!() };
                let expr = value.children()[0];
                format!("{}: {}\n", quote(&program, expr), expr.ty)
            });
    assert_snapshot!(types.collect::<String>(), @r"
    1: UReal
    n - 1: UInt
    -n: Int
    n / 2: UReal
    i / 2: Real
    i % 2: Int
    i + 0.5: Real
    [b]: UInt
    ?b: EUReal
    !b: Bool
    ~n: EUReal
    b ⊓ b: Bool
    n ==> 1: EUReal
    ite(b, 1, ∞): EUReal
    let(x, i, x): Int
    sup x: UInt. x: EUReal
    store(l, 0, 1): []UInt
    ");
}

#[test]
fn expression_errors() {
    assert_snapshot!(check(&in_proc(&format!(
        r#"r = i; r = ∞; r = 1 / 2; assert b; if n {{}}; r = "text"
        assert !i + ?n + [n] + -∞
        assert (n && b) + (0.5 % 2) + (∞ / 2) + (i ==> i) + (i + ∞) + (b * 2) + (l == n)
        r = ite(n, b, 1); r = len(n) + select(l, i) + len(store(l, 0, i)) + len()
        c = forall x: UInt, y: UInt @trigger(select(l, x)) @trigger(x, y). x
        r = {}"#,
        "9".repeat(400_000)
    ))), @r#"
    «i» expected `UInt`, found `Int`
      help: a value of type `Int` may be negative
    «∞» expected `UInt`, found `EUReal`
      help: a value of type `EUReal` may be ∞
    «1 / 2» expected `UInt`, found `UReal`
    «b» expected `EUReal`, found `Bool`
      help: `[b]` is 1 or 0, and `?(b)` is ∞ or 0
    «n» expected `Bool`, found `UInt`
    «"text"» a string can stand only in `@error_msg` and `@success_msg`
    «!i» `!` needs a `Bool` or an unsigned number, found `Int`
    «?n» `?` needs a `Bool`, found `UInt`
    «[n]» `[...]` needs a `Bool`, found `UInt`
    «-∞» `-` needs a finite number, found `EUReal`
    «(n && b)» `&&` does not apply to `UInt` and `Bool`
      help: both sides must be `Bool`; numbers have `⊓` and `⊔`
    «(0.5 % 2)» `%` does not apply to `UReal` and `UInt`
      help: both sides must be integers
    «(∞ / 2)» `/` does not apply to `EUReal` and `UInt`
      help: both sides must be finite, so neither can be an `EUReal`
    «(i ==> i)» `==>` does not apply to `Int` and `Int`
      help: both sides must be `Bool`, or both unsigned numbers
    «(i + ∞)» `+` does not apply to `Int` and `EUReal`
      help: no type has both negative numbers and ∞
    «(b * 2)» `*` does not apply to `Bool` and `UInt`
      help: `[b]` is 1 or 0
    «(l == n)» `==` does not apply to `[]UInt` and `UInt`
    «ite(n, b, 1)» the branches have no common type: `Bool` and `UInt`
    «n» expected `Bool`, found `UInt`
    «n» expected a list, found `UInt`
    «i» expected `UInt`, found `Int`
      help: a value of type `Int` may be negative
    «i» expected `UInt`, found `Int`
      help: a value of type `Int` may be negative
    «len()» `len` takes 1 argument, found 0
      help: its signature is `len(list)`
    «@trigger(select(l, x))» this trigger does not mention `y`
      help: each trigger must mention all variables that its quantifier binds
    «x» a variable alone is no pattern
      help: a trigger is a term such as `f(x)`
    «x» expected `Bool`, found `UInt`
    «9999999999999999999999999999999999999999» this number is too large
      help: numerators and denominators have at most 1048576 bits
    "#);
}

#[test]
fn truncated_differences_warn_when_widened() {
    assert_snapshot!(check(&in_proc(
        "var d: Int = 4 - 9; d = 2 * (n - 1); c = i < n - 2; d = -(n - 3)
        d = 9 - 4; d = i - 1; d = [n - 1 > 0]; var u: UReal = n - 1"
    )), @r"
    «4 - 9» warning: this `UInt` difference is truncated at 0 before it is widened to `Int`
      help: for a signed difference, write `a + -b`, or give an operand a signed type
    «(n - 1)» warning: this `UInt` difference is truncated at 0 before it is widened to `Int`
      help: for a signed difference, write `a + -b`, or give an operand a signed type
    «n - 2» warning: this `UInt` difference is truncated at 0 before it is widened to `Int`
      help: for a signed difference, write `a + -b`, or give an operand a signed type
    «(n - 3)» warning: this `UInt` difference is truncated at 0 before it is widened to `Int`
      help: for a signed difference, write `a + -b`, or give an operand a signed type
    ");
}

#[test]
fn call_errors() {
    let callees = "proc two(x: UInt) -> (a: UInt, b: Int) coproc upper() -> (a: UInt)
        domain D { func f(): UInt }";
    assert_snapshot!(check(&(in_proc(
        "var u: UInt = upper(); two(1); r = two(1); r, r = two(b); r, u = two(); r, u = 1; r, u = f()
        f(); flip(0.5); c = observe(b); c = !observe(b); r = 1 + unif(0, 1); c = flp(0.5)"
    ) + callees)), @r"
    «upper()» a proc cannot call the coproc `upper`
      help: a proc gives a lower bound and a coproc an upper bound; neither follows from the other
    «two(1)» `two` gives 2 results, which must be assigned
    «two(1)» `two` gives 2 results, but is assigned to 1 variable
    «r» `r` takes more than one result of this call
    «b» expected `UInt`, found `Bool`
      help: `[b]` is 1 or 0
    «u» `u` has type `UInt`, but `two` gives `Int`
    «two()» `two` takes 1 argument, found 0
      help: its signature is `two(x: UInt)`
    «1» only a procedure call can be assigned to several variables
    «f()» only a procedure call can be assigned to several variables
    «f()» `f` gives 1 result, which must be assigned
    «flip(0.5)» `flip` gives 1 result, which must be assigned
    «observe(b)» `observe` gives 0 results, but is assigned to 1 variable
    «observe(b)» `observe` is a statement and has no value
    «unif(0, 1)» `unif` cannot be called inside an expression
      help: a distribution or procedure call must be the whole right-hand side of an assignment
    «flp» unknown func or procedure `flp`
      help: did you mean `flip`?
    ");
}

#[test]
fn distribution_errors() {
    assert_snapshot!(check(&in_proc(
        "c = flip(3 / 2); c = flip(n); r = flip(0.5); c = ber(0, 0); c = ber(1 / 0, 1)
        r = unif(3, 1); r = unif(0, n); r = unif(1, 1000001); r = hyper(3, 4, 1)
        r = binom(100000, 1, 1); var x: UReal = unif_real(0, 1)
        @riemann(0) x = unif_real(0, ∞); @riemann(2) { x = unif_real(0, 1); x = unif_real(-1, 1) }"
    )), @r"
    «3 / 2» a probability cannot be greater than 1
    «r» `r` has type `UInt`, but `flip` gives `Bool`
    «ber(0, 0)» `ber` needs odds that are not both 0
    «1 / 0» expected a constant
      help: its value is unspecified or cannot be computed
    «unif(3, 1)» `unif` needs a lower bound that is at most its upper bound
    «n» expected a constant
      help: it depends on the variable `n`
    «unif(1, 1000001)» `unif` has more than 1000000 outcomes
    «hyper(3, 4, 1)» `hyper` cannot have more successes or draws than items
    «binom(100000, 1, 1)» `binom` needs more than 1073741824 bits for its exact probabilities
    «unif_real(0, 1)» `unif_real` needs `@riemann`
      help: put `@riemann(cells)` before this statement, or before a block or loop around it
    «0» the number of cells must be from 1 to 1000000
      help: its signature is `@riemann(cells: constant UInt)`
    «∞» expected a finite number, found `EUReal`
    «x» `x` has type `UReal`, but `unif_real` gives `Real`
    ");
    let squares = "domain D { func f(k: UInt): UInt = ite(k == 0, 2, f(k - 1) * f(k - 1)) }";
    assert_snapshot!(check(&(in_proc("r = unif(0, f(30))") + squares)), @r"
    «f(30)» this number is too large
      help: numerators and denominators have at most 1048576 bits
    ");
}

#[test]
fn distribution_tables() {
    let calls = ["unif(2, 2 + 2)", "binom(3, 1, 2)", "binom(3, 1, 0)", "binom(3, 0, 1)"];
    let calls = calls.into_iter().chain(["hyper(10, 4, 3)", "hyper(6, 4, 3)", "hyper(0, 0, 0)"]);
    let tables = calls.map(|call| {
        let program = program(&in_proc(&format!("r = {call}")));
        let Some(StmtKind::Sample(_, Distribution::Table(rows))) = body(&program).last() else {
            panic!()
        };
        format!("{call}: {rows:?}\n")
    });
    assert_snapshot!(tables.collect::<String>(), @r"
    unif(2, 2 + 2): [(2, 1/3), (3, 1/3), (4, 1/3)]
    binom(3, 1, 2): [(0, 8/27), (1, 4/9), (2, 2/9), (3, 1/27)]
    binom(3, 1, 0): [(3, 1)]
    binom(3, 0, 1): [(0, 1)]
    hyper(10, 4, 3): [(0, 1/6), (1, 1/2), (2, 3/10), (3, 1/30)]
    hyper(6, 4, 3): [(1, 1/5), (2, 3/5), (3, 1/5)]
    hyper(0, 0, 0): [(0, 1)]
    ");
}

#[test]
fn annotation_errors() {
    assert_snapshot!(check(&in_proc(
        r#"@invarient(1) while b {}  @wp while b {}  @invariant(1) r = 1
        @invariant(1) @unroll(1) while b {}  @strengthen(b) @strengthen(b) while b {}
        @unroll while b {}  @unroll(1000001) while b {}  @k_induction(0, 1) while b {}
        @omega_invariant(1, 1) while b {}  @omega_invariant(k, k, k) while b {}
        @ast(true, r, v, 1 / (v + n), r) while b { r = 0 }
        @past(r, 1, 1) while b {}  @ost(1, 1, n, 1) while b {}
        @slice_error(1) @error_msg(1) assert 1"#
    )), @r"
    «invarient» unknown annotation `invarient`
      help: did you mean `invariant`?
    «wp» `@wp` must stand before a `proc` or `coproc`
    «@invariant(1)» `@invariant` must stand before a `while` loop
    «@unroll(1)» a loop takes only one proof rule
    «@strengthen(b)» a loop takes only one `@strengthen`
    «@unroll» `@unroll` takes 1 or 2 arguments, found 0
      help: its signature is `@unroll(depth: constant UInt, [terminator: EUReal])`
    «1000001» the number of iterations must be from 0 to 1000000
      help: its signature is `@unroll(depth: constant UInt, [terminator: EUReal])`
    «0» the number of iterations must be from 1 to 1000000
      help: its signature is `@k_induction(k: constant UInt, invariant: EUReal)`
    «1» expected a name for the variable that the annotation binds
      help: its signature is `@omega_invariant(index: name, invariant: EUReal, [terminator: EUReal])`
    «k» unknown variable `k`
      help: its signature is `@omega_invariant(index: name, invariant: EUReal, [terminator: EUReal])`
    «r» the decrease of `@ast` cannot mention `r`, which the loop modifies
      help: state it in terms of `v`, the value of the variant
    «1, 1» `@past` needs `0 < epsilon < threshold`
      help: its signature is `@past(ranking: EUReal, epsilon: constant UReal, threshold: constant UReal)`
    «n» expected a constant
      help: it depends on the variable `n`
    «@slice_error(1)» `@slice_error` takes 0 arguments, found 1
      help: its signature is `@slice_error`
    «1» expected a string
      help: its signature is `@error_msg(message: string)`
    ");
}

#[test]
fn annotations_stack_in_any_order() {
    let program = program(&in_proc(
        r#"@invariant(1) @error_msg("m") @riemann(3) @evidence(1) @slice_verify @strengthen(b)
        while b { @slice_error var x: Real = unif_real(i, 1); assert [x > 0] }"#,
    ));
    let kinds: Vec<_> = body(&program).collect();
    let [StmtKind::Marked(..), StmtKind::Marked(..), StmtKind::While(looping), ..] = kinds[..]
    else {
        panic!()
    };
    assert!(looping.rule.is_some() && looping.strengthen.is_some() && looping.evidence.is_some());
    assert!(kinds.iter().any(|kind| matches!(kind, StmtKind::SampleReal { cells: 3, .. })));
}

#[test]
fn only_variables_that_may_be_read_unset_are_arbitrary() {
    for (stmts, expected) in [
        ("", "r"),
        ("r = r", "r"),
        ("var c: Bool; c = flip(0.5); r = [c]", ""),
        ("if b { r = 1 } else { havoc r }", ""),
        ("if ⊓ { r = 1 }", "r"),
        ("if b { r = 1 } else { reward r; r = 1 }", "r"),
        ("if b { if b { r = 1 } else { r = 2 } } else { r = p(b) }", ""),
        ("while b { r = 1 }", "r"),
        ("while b { r = 1; reward r } r = 1", ""),
        ("@invariant(r) while b { r = 1 } r = 1", "r"),
        ("r = 1; while b { var t: UInt; if b { reward t } t = 7 }", "t"),
        ("var unused: UInt; var t: UInt; @slice_verify { r = t }", "t"),
    ] {
        let program = program(&format!("proc p(b: Bool) -> (r: UInt) post r {{ {stmts} }}"));
        let arbitrary = body(&program).filter_map(|kind| match kind {
            StmtKind::Arbitrary(var) => Some(var.name.as_str()),
            _ => None,
        });
        assert_eq!(arbitrary.collect::<String>(), expected, "{stmts}");
    }
}

#[test]
fn recursive_funcs_are_those_on_a_cycle() {
    let text = "domain D { func a(): UInt = b() func b(): UInt = c() + e() + f() func c(): UInt = b() + d()
            func d(): UInt = 1 func e(): UInt = c() func f(): UInt = g() func g(): UInt = g() }";
    let (program, report) = run(&[text], false);
    assert_eq!(report.matches("warning").count(), 2, "one for each cycle: {report}");
    let recursive = program.funcs.iter().filter(|func| func.recursive);
    assert_eq!(recursive.map(|func| func.name.as_str()).collect::<String>(), "bceg");
}

#[test]
fn dependencies_follow_bodies_domains_and_axioms() {
    let program = program(
        "domain D { func a(): UInt = b() func b(): UInt func c(): UInt func d(): []D func e(): UInt
            axiom w b() == c() axiom x forall s: D, t: D. s == t axiom y e() > 0 }
        proc p(s: D) -> () pre 1 pre a() pre len(d()) pre [s == s]",
    );
    let needed = program.procs[0].pres.iter().map(|pre| {
        let found = dependencies(&program, [&pre.expr]);
        let funcs = found.funcs.iter().map(|&id| program[id].name.as_str());
        funcs.chain(found.axioms.iter().map(|&id| program.axioms[id].name.as_str())).collect()
    });
    assert_eq!(needed.collect::<Vec<String>>(), ["", "abcw", "dx", "x"]);
}

#[test]
fn numbers_are_quoted_exactly() {
    let quoted = [(0, 1), (-100, 1), (201, 20), (-1, 64), (1, 128), (-1, 3)]
        .map(|(numer, denom)| quote_number(&Rational::new(numer.into(), denom.into())).to_string());
    assert_eq!(quoted, ["0", "-100", "10.05", "-0.015625", "1 / 128", "-1 / 3"]);
}

#[test]
fn generated_input_is_checked() {
    program(&in_proc(&format!("r = n{}", " + n".repeat(100_000))));
    program(&in_proc(&"r = r + 1;".repeat(100_000)));
    program(&in_proc(&format!("{} {{ r = r }}", "if b { r = 1 } else ".repeat(10_000))));
    program(&(0..1_000).map(|k| format!("proc p{k}() -> () {{ p0() }}")).collect::<String>());
}
