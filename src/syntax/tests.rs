use std::fmt::Write;

use fastrand::Rng;
use insta::assert_snapshot;

use super::Direction::{Lower, Upper};
use super::ast::*;
use super::{BinaryOp, Check, Choice, Quantifier, UnaryOp, parse};
use crate::base::limits;
use crate::source::Sources;

fn parsed(text: &str, raw: bool) -> Result<File, String> {
    let mut sources = Sources::default();
    let file = sources.add("", text);
    let mut diagnostics = Vec::new();
    let parsed = parse(&sources, file, raw, &mut diagnostics);
    let mut errors = String::new();
    for error in diagnostics {
        writeln!(errors, "{} {}", &sources.location(error.span)[1..], error.message).unwrap();
        for (span, note) in error.related {
            writeln!(errors, "  {} {note}", &sources.location(span)[1..]).unwrap();
        }
        errors.extend(error.help.map(|help| format!("  help: {help}\n")));
    }
    if errors.is_empty() { Ok(parsed) } else { Err(errors) }
}

/// The errors, or else the printed file.
fn check(text: &str) -> String {
    parsed(text, false).map_or_else(|errors| errors, |file| file.to_string())
}

/// The tree of a statement sequence, without spans.
fn shape(stmts: &str) -> String {
    without_spans(&parsed(stmts, true).unwrap_or_else(|errors| panic!("{errors}in {stmts}")).decls)
}

fn without_spans(tree: &impl std::fmt::Debug) -> String {
    let text = format!("{tree:?}");
    let mut parts = text.split("Span {");
    let first = parts.next();
    first.into_iter().chain(parts.filter_map(|part| Some(part.split_once('}')?.1))).collect()
}

#[test]
fn precedence_and_associativity() {
    for (bare, explicit) in [
        ("a - b - c * d / e % f", "(a - b) - (((c * d) / e) % f)"),
        ("-a * !b + ~?c", "((-a) * (!b)) + (~(?c))"),
        (r"a \cap b + c \cup d", "(a ⊓ (b + c)) ⊔ d"),
        ("a ⊓ b < c == d >= e", "((a ⊓ b) < c) == (d >= e)"),
        ("a || b && c != d || e", "(a || (b && (c != d))) || e"),
        ("a || b → c ← d ↘ e ↖ f", "(a || b) ==> (c <== (d ↘ (e ↖ f)))"),
        ("a ==> forall x: T. b ==> c", "a ==> (forall x: T. (b ==> c))"),
        ("a + b * !sup x: T. c + d", "a + (b * (!(sup x: T. (c + d))))"),
    ] {
        assert_eq!(shape(&format!("x = {bare}")), shape(&format!("x = {explicit}")), "{bare}");
    }
    assert_ne!(shape("x = a - b - c"), shape("x = a - (b - c)"));
}

#[test]
fn prints_every_form() {
    assert_snapshot!(check(r#"
        domain D { func f(x: [][]D,): D @computable; func g(): UReal = 0.50
            axiom a forall x: D, y: D, @trigger(h(x), h(y)) @trigger(k(x, y,)). ((x) == y) };
        proc trusted() -> ()
        /* outer /* inner */ // */ @wp coproc p(x': UInt) -> (r: Bool) post \infty pre [r] {;
            var y: Int;; var z: Int = let(t, -1, ite(true, t, (a + b) * c)) // to the end */
            y, z = q() q(1) havoc y, z cohavoc y tick 1 weigh 2 label here {}
            if \oplus { validate } else if ⊔ { conegate } else { { cocompare 0 } }
            @error_msg("a // b") @slice_error() while (inf i: UInt. i) < 1 { if r {} else {} }
        }"#), @r#"
    domain D {
        func f(x: [][]D): D @computable
        func g(): UReal = 0.50
        axiom a forall x: D, y: D @trigger(h(x), h(y)) @trigger(k(x, y)). x == y
    }

    proc trusted() -> ()

    @wp
    coproc p(x': UInt) -> (r: Bool)
        post ∞
        pre [r]
    {
        var y: Int
        var z: Int = let(t, -1, ite(true, t, (a + b) * c))
        y, z = q()
        q(1)
        havoc y, z
        cohavoc y
        reward 1
        weigh 2
        label here
        {}
        if + {
            validate
        } else if ⊔ {
            conegate
        } else {
            {
                cocompare 0
            }
        }
        @error_msg("a // b")
        @slice_error
        while (inf i: UInt. i) < 1 {
            if r {}
        }
    }
    "#);
}

#[test]
fn each_declaration_reports_its_own_error() {
    assert_snapshot!(check("proc a() -> () { x = }
proc fine() -> () {}
@wp proc b() -> () { if x { assert 1 }
@wp proc c() { }
proc d(x: ) -> ()
proc e(x UInt) -> ()
proc f() -> () { assert (1 + 2 }
proc g() -> () { 1 }
proc h() -> () { var domain: UInt }
proc i() -> () { if x = 1 {} }
proc j() -> () { assert ?(a -> b) }
proc k() -> () { if {} }
proc l() -> () pre 1 )
domain M { func f(): T @computible }
domain N { axiom a forall x: T @triger(f(x)). true }
domain O { var x: T }
proc p() -> () { x"), @r"
    1:22 expected an expression, found `}`
    4:1 expected a statement, `else` or `}`, found the next declaration
      3:20 this `{` is still open
    4:14 expected `->`, found `{`
      help: a procedure without outputs has `-> ()`
    5:11 expected a type, found `)`
    6:10 expected `:`, found `UInt`
    7:32 expected `)`, found `}`
      7:25 this `(` is still open
    8:18 expected a statement or `}`, found `1`
    9:22 expected a name, found `domain`
      help: `domain` is a reserved word and cannot be a name
    10:23 expected `{`, found `=`
      help: equality is written `==`
    11:29 expected `)`, found `->`
      help: implication is written `==>`
    12:21 expected an expression, found `{`
    13:22 expected a declaration, `pre`, `post` or `{`, found `)`
    14:25 expected `@computable`, found `@computible`
    15:33 expected `@trigger`, found `@triger`
    16:12 expected `func`, `axiom` or `}`, found `var`
    17:18 expected `(`, `,` or `=`, found the end of the file
      17:16 this `{` is still open
    ");
    assert_snapshot!(check("var x: UInt = 1"), @r"
    1:1 expected a declaration, found `var`
      help: statements stand in a `proc`; `--raw` verifies a file of statements
    ");
}

#[test]
fn chained_comparisons_get_advice() {
    assert_snapshot!(check("proc a() -> () pre [a < b + 1 <= c]\nproc b() -> () pre [a == b != c]"), @r"
    1:31 comparisons cannot be chained
      help: join them with `&&`, as in `a < b && b < c`, or add parentheses
    2:28 comparisons cannot be chained
      help: join them with `&&`, as in `a < b && b < c`, or add parentheses
    ");
}

#[test]
fn lexical_errors() {
    assert_snapshot!(check("proc a() -> () pre a & b
proc b() -> () pre \\infinity
proc c() -> () pre 💥
proc d() -> () { @error_msg(\"oops) assert 1 }
proc e() -> () { /* a /* b */ }"), @r"
    1:22 unexpected character `&`
      help: conjunction is written `&&`
    2:20 unexpected character `\`
      help: a backslash starts `\infty`, `\cap`, `\cup` or `\oplus`
    3:20 unexpected character `💥`
    4:29 this string is never closed
    5:18 this comment is never closed
      help: comments nest, so each `/*` needs its own `*/`
    ");
}

#[test]
fn broken_declarations_keep_their_names() {
    let mut sources = Sources::default();
    let file = sources.add("", "prc q() -> () domain D { func f(: D func g(): D } proc p() -> ()");
    let parsed = parse(&sources, file, false, &mut Vec::new());
    assert_eq!(parsed.broken_names, ["q", "D", "f", "g"]);
    assert_eq!(parsed.decls.len(), 1);
}

#[test]
fn raw_files_are_the_body_of_main() {
    assert_snapshot!(parsed("assume 1; assert 1", true).unwrap(), @r"
    proc main() -> () {
        assume 1
        assert 1
    }
    ");
    assert_snapshot!(parsed("proc p() -> ()", true).unwrap_err(), @r"
    1:1 expected a statement, found `proc`
      help: with `--raw`, a file holds only statements
    ");
    assert!(parsed("", true).is_ok());
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("proc p() -> () pre {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert!(parsed(&nested(limits::BRACKET_NESTING), false).is_ok());
    assert_snapshot!(check(&nested(limits::BRACKET_NESTING + 1)), @r"
    1:10020 brackets are nested more than 10000 deep
    ");
}

#[test]
fn deep_trees_print_clone_and_drop() {
    let sum = vec!["x"; 100_000].join(" + ");
    let text = format!("proc p() -> ()\n    pre {sum}\n    pre {}x\n", "!".repeat(100_000));
    assert!(parsed(&text, false).unwrap().clone().to_string() == text);
}

fn random_expr(rng: &mut Rng, depth: usize) -> Expr {
    use BinaryOp::*;
    use UnaryOp::*;
    let direction = if rng.bool() { Lower } else { Upper };
    let binary = [Add, Sub, Mul, Div, Mod, Min, Max, Lt, Le, Gt, Ge, Eq, Ne, And, Or];
    let binary =
        rng.choice([&binary[..], &[Implies(direction), Compare(direction)]].concat()).unwrap();
    let unary = rng.choice([Not, CoNot, Embed, Iverson, Negative]).unwrap();
    let quantifier =
        rng.choice([Quantifier::Boolean(direction), Quantifier::Extremum(direction)]).unwrap();
    let form = rng.usize(..if depth == 0 { 3 } else { 16 });
    let mut sub = || random_expr(rng, depth - 1);
    match form {
        0 => Expr::var("x'"),
        1 => ExprKind::Number("1.50".into()).into(),
        2 => ExprKind::Infinity.into(),
        3 => Expr::ite(sub(), sub(), sub()),
        4 => ExprKind::Let("y".into(), sub().into(), sub().into()).into(),
        5 => Expr::call("f", vec![sub()]),
        6 | 7 => Expr::unary(unary, sub()),
        8 | 9 => {
            let triggers = vec![Trigger { terms: vec![sub()], span: Default::default() }];
            ExprKind::Quantified { quantifier, vars: vec![param()], triggers, body: sub().into() }
                .into()
        }
        _ => Expr::binary(binary, sub(), sub()),
    }
}

fn param() -> Param {
    Param { name: "v".into(), ty: Type { list_depth: 1, name: "T".into() } }
}

fn random_block(rng: &mut Rng, depth: usize) -> Block {
    Block { stmts: (0..rng.usize(..4)).map(|_| random_stmt(rng, depth)).collect() }
}

fn random_stmt(rng: &mut Rng, depth: usize) -> Stmt {
    let expr = random_expr(rng, 3);
    let direction = if rng.bool() { Lower } else { Upper };
    let form = rng.usize(..if depth == 0 { 6 } else { 11 });
    let mut block = || random_block(rng, depth - 1);
    Stmt::from(match form {
        0 => StmtKind::Var(param(), direction.pick(Some(expr), None)),
        1 => StmtKind::Assign(vec!["a".into(), "b".into()], expr),
        2 => StmtKind::Call("p".into(), vec![expr]),
        3 => StmtKind::Havoc(direction, vec!["a".into()]),
        4 => StmtKind::Check(Check::Assume, direction, expr),
        5 => StmtKind::Validate(direction),
        6 => StmtKind::Block(block()),
        7 => StmtKind::If(expr, block(), block()),
        8 => {
            StmtKind::Choice(direction.pick(Choice::Sum, Choice::Extreme(Upper)), block(), block())
        }
        9 => StmtKind::While(expr, block()),
        _ => {
            let args = direction.pick(vec![expr], Vec::new());
            let annotation = Annotation { name: "note".into(), args, span: Default::default() };
            StmtKind::Annotated(annotation, random_stmt(rng, depth - 1).into())
        }
    })
}

#[test]
fn printing_then_parsing_gives_the_same_tree() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let stmt = random_stmt(&mut rng, 2);
        let text = stmt.to_string();
        let file = parsed(&text, true).unwrap_or_else(|errors| panic!("{errors}in {text}"));
        let [Decl::Proc(Proc { body: Some(body), .. })] = &file.decls[..] else { panic!("{text}") };
        assert_eq!(without_spans(&body.stmts), without_spans(&[stmt]), "{text}");
    }
}
