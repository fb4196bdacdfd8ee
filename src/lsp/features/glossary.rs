//! The built-in words of HeyVL, for hover and completion. `φ` is the value of what follows.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Operator,
    Type,
    Function,
    Annotation,
}

pub struct Entry {
    pub class: Class,
    /// How it is used, in the snippet syntax of the protocol. It starts with the word itself.
    pub snippet: &'static str,
    pub meaning: &'static str,
}

impl Entry {
    pub fn word(&self) -> &'static str {
        self.snippet.split([' ', '(']).next().unwrap_or_default()
    }

    /// The first line of the snippet, with its placeholders as plain names.
    pub fn usage(&self) -> String {
        let line = self.snippet.lines().next().unwrap_or_default().trim_end_matches(" {");
        let plain = |piece: &str| piece.split_once(':').map(|(_, rest)| rest.replacen('}', "", 1));
        let mut pieces = line.split("${");
        pieces.next().map(str::to_owned).into_iter().chain(pieces.filter_map(plain)).collect()
    }
}

pub fn entries() -> impl Iterator<Item = Entry> {
    let tables = [
        (Class::Keyword, KEYWORDS),
        (Class::Operator, OPERATORS),
        (Class::Type, TYPES),
        (Class::Function, FUNCTIONS),
        (Class::Annotation, ANNOTATIONS),
    ];
    tables.into_iter().flat_map(|(class, table)| {
        table.iter().map(move |&(snippet, meaning)| Entry { class, snippet, meaning })
    })
}

pub fn lookup(word: &str) -> Option<Entry> {
    let word = SPELLINGS.iter().find(|(other, _)| *other == word).map_or(word, |(_, usual)| usual);
    entries().find(|entry| entry.word() == word)
}

type Table = &'static [(&'static str, &'static str)];

const SPELLINGS: Table = &[
    ("tick", "reward"),
    ("Uint", "UInt"),
    ("Realplus", "EUReal"),
    ("\\infty", "∞"),
    ("\\cap", "⊓"),
    ("\\cup", "⊔"),
    ("\\oplus", "⊕"),
    ("==>", "→"),
    ("<==", "←"),
];

const KEYWORDS: Table = &[
    (
        "proc ${1:name}(${2:inputs}) -> (${3:outputs})\n\tpre ${4:1}\n\tpost ${5:1}\n{\n\t$0\n}",
        "Claims a lower bound: for all inputs, `pre` is at most the expected value of `post`.",
    ),
    (
        "coproc ${1:name}(${2:inputs}) -> (${3:outputs})\n\tpre ${4:1}\n\tpost ${5:1}\n{\n\t$0\n}",
        "Claims an upper bound: for all inputs, `pre` is at least the expected value of `post`.",
    ),
    (
        "pre",
        "The bound, over the inputs. A proc takes the least of several, a coproc the greatest.",
    ),
    ("post", "The quantity whose expected value at the end is bounded."),
    ("domain ${1:Name} {\n\t$0\n}", "Declares a type, with funcs and axioms."),
    (
        "func ${1:name}(${2:inputs}): ${3:Type}",
        "A function. Without `= body`, only axioms say anything about it.",
    ),
    ("axiom ${1:name} ${2:fact}", "A fact about funcs or domains, which is trusted."),
    (
        "var ${1:name}: ${2:Type} = ${3:value}",
        "Declares a local variable. Without a value it may hold any.",
    ),
    (
        "if ${1:condition} {\n\t$0\n}",
        "Branches. `if ⊓`, `if ⊔` and `if +` take the minimum, maximum and sum of both branches.",
    ),
    ("else {\n\t$0\n}", "The other branch of an `if`."),
    (
        "while ${1:condition} {\n\t$0\n}",
        "A loop. A proof rule such as `@invariant` must stand before it.",
    ),
    ("assert ${1:e}", "Caps the value of what follows: `e ⊓ φ`."),
    ("coassert ${1:e}", "Raises the value of what follows: `e ⊔ φ`."),
    ("assume ${1:e}", "∞ if what follows is worth at least `e`, else unchanged: `e → φ`."),
    ("coassume ${1:e}", "0 if what follows is worth at most `e`, else unchanged: `e ← φ`."),
    ("compare ${1:e}", "∞ if what follows is worth at least `e`, else 0: `e ↘ φ`."),
    ("cocompare ${1:e}", "0 if what follows is worth at most `e`, else ∞: `e ↖ φ`."),
    ("havoc ${1:x}", "Gives variables the values that make what follows least: `inf x. φ`."),
    ("cohavoc ${1:x}", "Gives variables the values that make what follows greatest: `sup x. φ`."),
    ("validate", "∞ if what follows is worth ∞, else 0."),
    ("covalidate", "0 if what follows is worth 0, else ∞."),
    ("negate", "∞ if what follows is worth 0, else 0. A proof through it is unsound."),
    ("conegate", "0 if what follows is worth ∞, else ∞. A proof through it is unsound."),
    ("reward ${1:e}", "Adds a cost to the value of what follows: `e + φ`."),
    ("weigh ${1:e}", "Scales the value of what follows: `e * φ`."),
    ("label ${1:name}", "Names a place, and changes nothing."),
    ("let(${1:name}, ${2:value}, ${3:body})", "Gives a value a name within `body`."),
    ("ite(${1:condition}, ${2:then}, ${3:otherwise})", "One of two values, by a condition."),
    ("forall ${1:x}: ${2:Type}. ${3:condition}", "Whether the condition holds for every value."),
    ("exists ${1:x}: ${2:Type}. ${3:condition}", "Whether the condition holds for some value."),
    ("inf ${1:x}: ${2:Type}. ${3:e}", "The greatest lower bound, which need not be attained."),
    ("sup ${1:x}: ${2:Type}. ${3:e}", "The least upper bound, which need not be attained."),
    ("true", "The `Bool` that holds."),
    ("false", "The `Bool` that does not hold."),
];

const OPERATORS: Table = &[
    ("∞", "The greatest `EUReal`. `0 * ∞` is 0."),
    ("⊓", "The minimum."),
    ("⊔", "The maximum."),
    ("⊕", "After `if`: the sum of both branches."),
    ("?", "`?b` is ∞ if `b` holds, else 0."),
    ("!", "Negation. On a number, `!a` is ∞ if `a` is 0, else 0."),
    ("~", "Negation. On a number, `~a` is 0 if `a` is ∞, else ∞."),
    ("→", "Implication. On numbers, `a → b` is ∞ if `a ≤ b`, else `b`."),
    ("←", "`a ← b` is 0 if `a ≥ b`, else `b`. On `Bool` it means `!a && b`."),
    ("↘", "`a ↘ b` is ∞ if `a ≤ b`, else 0."),
    ("↖", "`a ↖ b` is 0 if `a ≥ b`, else ∞."),
    ("-", "On unsigned types, subtraction stops at 0."),
    ("/", "Real division. `a / 0` is unspecified."),
    ("%", "The Euclidean remainder. `a % 0` is unspecified."),
];

const TYPES: Table = &[
    ("Bool", "`true` and `false`."),
    ("UInt", "The natural numbers, without a bound. Subtraction stops at 0."),
    ("Int", "The integers, without a bound."),
    ("UReal", "The non-negative reals. Subtraction stops at 0."),
    ("Real", "The reals."),
    ("EUReal", "The non-negative reals and ∞: the type of expectations."),
];

const FUNCTIONS: Table = &[
    ("flip(${1:p})", "Draws `true` with probability `p`."),
    ("ber(${1:a}, ${2:b})", "Draws `true` with probability `a / (a + b)`, for constants."),
    ("unif(${1:low}, ${2:high})", "Draws an integer between two constants, both included."),
    ("binom(${1:n}, ${2:a}, ${3:b})", "Draws the successes in `n` trials with odds `a : b`."),
    (
        "hyper(${1:items}, ${2:successes}, ${3:draws})",
        "Draws the number of successes, without replacement.",
    ),
    ("unif_real(${1:low}, ${2:high})", "Draws a uniform real. It needs `@riemann`."),
    ("observe(${1:condition})", "Discards the runs in which the condition fails."),
    ("len(${1:list})", "The length of a list."),
    ("select(${1:list}, ${2:index})", "The element at an index, counted from 0."),
    ("store(${1:list}, ${2:index}, ${3:value})", "The list with one element replaced."),
];

const ANNOTATIONS: Table = &[
    ("@wp", "Loops and recursion are least fixed points: a run that never ends counts 0."),
    ("@ert", "Expected runtime: a run that never ends counts its rewards."),
    ("@wlp", "Greatest fixed points that are at most 1: a run that never ends counts 1."),
    ("@uwlp", "Greatest fixed points: a run that never ends counts ∞."),
    ("@cwp", "The expected value given the observations: `wp(post) / wlp(1)`."),
    (
        "@invariant(${1:invariant})",
        "Induction: an upper bound under `@wp` and `@ert`, a lower bound under `@wlp`. One \
         iteration, or leaving the loop, must keep the invariant a bound.",
    ),
    (
        "@auto",
        "Searches for an invariant or a counterexample. A code action writes down what it finds.",
    ),
    (
        "@k_induction(${1:k}, ${2:invariant})",
        "Induction that may look `k` iterations ahead, so that a simpler invariant can do.",
    ),
    (
        "@unroll(${1:depth})",
        "Sees only the runs with fewer than `depth` iterations: a lower bound under `@wp`, an \
         upper bound under `@wlp`. From the other side it refutes. A second argument sets the \
         value of longer runs.",
    ),
    (
        "@omega_invariant(${1:n}, ${2:invariant})",
        "Bounds the `n`-th unrolling for every `n`. The limit is a lower bound under `@wp`, and \
         an upper bound under `@wlp`.",
    ),
    (
        "@ast(${1:invariant}, ${2:variant}, ${3:level}, ${4:probability}, ${5:decrease})",
        "Almost-sure termination. While the Boolean invariant holds, the variant does not grow in \
         expectation, and falls by `decrease` with at least `probability`. Both may depend on its \
         `level`.",
    ),
    (
        "@past(${1:ranking}, ${2:epsilon}, ${3:threshold})",
        "Termination in finite expected time. The ranking falls by `epsilon` per iteration in \
         expectation, and is at least `threshold` while the loop runs, and at most that after it.",
    ),
    (
        "@ost(${1:invariant}, ${2:runtime}, ${3:difference}, ${4:value})",
        "A lower bound by optional stopping. `runtime` bounds the expected number of iterations, \
         `difference` the expected change of the invariant in one, and `value` what follows.",
    ),
    (
        "@strengthen(${1:guard})",
        "Applies the next rule to the loop with this extra guard. Runs that leave because of it \
         count 0, which gives a lower bound for a loop that may diverge.",
    ),
    (
        "@evidence(${1:invariant})",
        "In a `@cwp` coproc: a lower bound on the probability that the observations hold.",
    ),
    ("@riemann(${1:cells})", "Splits each `unif_real` in the next statement into equal cells."),
    ("@slice_error", "Lets error slices name the next statement."),
    ("@slice_verify", "Lets verification slices name the next statement."),
    ("@error_msg(\"${1:message}\")", "The message to show if the next statement is to blame."),
    ("@success_msg(\"${1:message}\")", "The message to show if the next statement is not needed."),
    ("@trigger(${1:term})", "Lets the solver instantiate a quantifier for terms of this shape."),
    (
        "@computable",
        "Lets calls of this uninterpreted func count as constants when recursive funcs are unfolded.",
    ),
];
