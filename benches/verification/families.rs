//! Programs of any size. Each stresses one way in which a verifier can blow up.

pub struct Family {
    pub name: &'static str,
    pub generate: fn(u64) -> String,
    pub sizes: &'static [u64],
    pub verifies: bool,
}

const fn family(name: &'static str, generate: fn(u64) -> String, sizes: &'static [u64]) -> Family {
    Family { name, generate, sizes, verifies: true }
}

pub const FAMILIES: [Family; 11] = [
    family("tally", tally, &[200, 2000]),
    family("majority", majority, &[31, 301]),
    family("digits", digits, &[20, 200]),
    family("clamps", clamps, &[10, 100]),
    family("ruin", ruin, &[1000, 10_000]),
    family("resend", resend, &[20, 40]),
    Family { verifies: false, ..family("resend-refuted", resend_refuted, &[20, 40]) },
    family("rejection", rejection, &[7, 11]),
    family("polynomial", polynomial, &[4]),
    family("straight", straight, &[10_000, 100_000]),
    family("library", library, &[1000, 10_000]),
];

fn lines(count: u64, line: impl Fn(u64) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// The expected number of hits in `n` shots.
fn tally(n: u64) -> String {
    let shots = lines(n, |_| "hit = flip(0.3) hits = hits + [hit]".into());
    format!(
        "coproc tally() -> (hits: UInt) pre 0.3 * {n} post hits {{ hits = 0 var hit: Bool\n{shots}}}"
    )
}

/// An odd number of fair votes. The post is not linear, so every count is a state.
fn majority(n: u64) -> String {
    let votes = lines(n, |_| "yes = flip(0.5) if yes { votes = votes + 1 }".into());
    format!(
        "proc majority() -> (votes: UInt) pre 0.5 post [2 * votes > {n}] {{ votes = 0 var yes: Bool\n{votes}}}"
    )
}

/// A number with `n` random decimal digits: 10^n states, and a linear expectation.
fn digits(n: u64) -> String {
    let draws = lines(n, |_| "digit = unif(0, 9) number = 10 * number + digit".into());
    let nines = "9".repeat(n as usize);
    format!(
        "coproc digits() -> (number: UInt) pre {nines} / 2 post number {{ number = 0 var digit: UInt\n{draws}}}"
    )
}

/// A sum of `n` clamped inputs: 3^n paths without any randomness.
fn clamps(n: u64) -> String {
    let inputs = lines(n, |i| format!("x{i}: Int,"));
    let steps = lines(n, |i| {
        format!("if x{i} > 5 {{ sum = sum + 5 }} else if x{i} > 0 {{ sum = sum + x{i} }}")
    });
    format!("proc clamps({inputs}) -> (sum: Int) post ?(sum >= 0) {{ sum = 0\n{steps}}}")
}

/// A biased gambler, unrolled `n` times.
fn ruin(n: u64) -> String {
    format!(
        "@wp proc ruin() -> (coins: UInt) pre 0.7 post [coins == 8] {{
            coins = 4
            @unroll({n}) while 0 < coins && coins < 8 {{
                var win: Bool = flip(2/3)
                if win {{ coins = coins + 1 }} else {{ coins = coins - 1 }}
            }}
        }}"
    )
}

/// Losses while sending at most `n` frames, with unbounded limits and counters.
fn resending(n: u64, bound: &str, rule: &str) -> String {
    format!(
        "@wp coproc resend(frames: UInt, patience: UInt, before: UInt) -> (lost: UInt)
            pre ite(frames <= {n}, before + {bound}, ∞) post lost {{
            lost = before var done: UInt = 0 var streak: UInt = 0
            {rule} while done < frames && streak < patience {{
                var arrives: Bool = flip(0.95)
                if arrives {{ done = done + 1 streak = 0 }} else {{ streak = streak + 1 lost = lost + 1 }}
            }}
        }}"
    )
}

fn resend(n: u64) -> String {
    let bound = format!("{n} / 10");
    resending(
        n,
        &bound,
        &format!("@k_induction({}, ite(frames <= {n}, lost + {bound}, ∞))", n + n / 5),
    )
}

fn resend_refuted(n: u64) -> String {
    resending(n, &format!("{n} / 20"), &format!("@unroll({})", 2 * n))
}

/// Rejection sampling of one of `n` sides from coins; the bound matters in one start state only.
fn rejection(n: u64) -> String {
    let bound = |range, value, done| {
        format!("ite({range} == 1 && {value} == 0 && !{done} && sides == {n}, 1 / {n}, 1)")
    };
    format!(
        "@wp coproc roll(sides: UInt, wanted: UInt) -> (value: UInt) pre {} post [value == wanted] {{
            value = 0 var range: UInt = 1 var done: Bool = false
            @k_induction({n}, {}) while !done {{
                var bit: UInt = unif(0, 1)
                range = 2 * range value = 2 * value + bit
                if range >= sides {{
                    if value < sides {{ done = true }} else {{ range = range - sides value = value - sides }}
                }}
            }}
        }}",
        bound("1", "0", "false"),
        bound("range", "value", "done"),
    )
}

/// Nonlinear goals over a recursive func: a chain of `n` lossy hops, `copies` times over.
fn polynomial(copies: u64) -> String {
    let hops = lines(copies * 5, |i| {
        format!(
            "@wp coproc hops{i}(n: UInt, q: UReal) -> (alive: Bool) pre ite(q <= 1, {i} + power(q, n), ∞) post {i} + [alive] {{
                alive = true var left: UInt = n
                @invariant(ite(q <= 1, {i} + [alive] * power(q, left), ∞))
                while left > 0 && alive {{ alive = flip(q) left = left - 1 }}
            }}"
        )
    });
    hops + "domain Powers { func power(q: UReal, n: UInt): UReal = ite(n == 0, 1, q * power(q, n - 1)) }"
}

/// `n` statements in a row.
fn straight(n: u64) -> String {
    let steps = lines(n / 2, |_| "a = a + 2\nb = b + a - a + 1".into());
    format!(
        "proc straight(x: Int) -> (a: Int, b: Int) post ?(a == x + 2 * b) {{ a = x b = 0\n{steps}}}"
    )
}

/// `n` small procedures.
fn library(n: u64) -> String {
    lines(n, |i| {
        let odds = i + 2;
        format!(
            "@ert coproc retry{i}(jobs: UInt) -> () pre {odds} * jobs {{
                var left: UInt = jobs
                @invariant({odds} * left)
                while left > 0 {{ var done: Bool = flip(1 / {odds}) tick 1 if done {{ left = left - 1 }} }}
            }}"
        )
    })
}
