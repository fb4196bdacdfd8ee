//! Random programs: a loop over `x` in `0..4`, which starts at the input `start`.

use fastrand::Rng;

pub const STARTS: usize = 4;

pub struct Program {
    pub is_coproc: bool,
    /// `@wlp`, or else `@wp`.
    pub is_liberal: bool,
    /// Whether the loop runs twice, and not for as long as a guard holds.
    pub is_bounded: bool,
    has_choices: bool,
    post: &'static str,
    guard: &'static str,
    body: String,
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

fn condition(rng: &mut Rng) -> &'static str {
    pick(rng, &["x != 3", "x > 0", "x - 2 == 0", "x % 2 == 1", "x == 1 || x == 2", "x / 2 < 1.5"])
}

impl Program {
    pub fn new(seed: u64) -> Program {
        let rng = &mut Rng::with_seed(seed);
        let (is_liberal, has_choices) = (rng.u8(..3) == 0, rng.u8(..3) > 0);
        let post = match (is_liberal, has_choices) {
            // Storm optimises reward and divergence apart, so only one of them may count.
            (true, true) => "0",
            (true, false) => pick(rng, &["[x == 3]", "1 / (x + 1)"]),
            (false, _) => pick(rng, &["x", "2 - x", "[x != 1] / 3", "x * x + 1"]),
        };
        let (is_coproc, is_bounded, guard) = (rng.bool(), rng.u8(..3) == 0, condition(rng));
        let mut program = Program {
            is_coproc,
            is_liberal,
            is_bounded,
            has_choices,
            post,
            guard,
            body: String::new(),
        };
        program.body = (0..3).map(|_| program.statement(rng, 2) + "\n").collect();
        program
    }

    /// Whether induction proves bounds in this program's direction.
    pub fn suits_induction(&self) -> bool {
        self.is_coproc != self.is_liberal
    }

    /// Exact for a loop that ends within `depth` rounds.
    fn unrolling(&self, depth: u32) -> String {
        let top = if self.is_liberal { "1" } else { "∞" };
        format!("@unroll({depth}, {})", if self.is_coproc { top } else { "0" })
    }

    fn statement(&self, rng: &mut Rng, depth: u32) -> String {
        let inner = |rng: &mut Rng| self.statement(rng, depth - 1);
        let (co, choice) = if self.is_coproc { ("co", "⊔") } else { ("", "⊓") };
        match rng.u8(..if depth == 0 { 8 } else { 20 }) {
            0 | 1 if !self.is_liberal => {
                format!("reward {}", pick(rng, &["1", "x", "x - 2", "x / 3"]))
            }
            2 => format!("x = {}", pick(rng, &["unif(0, 3)", "binom(3, 1, 2)", "unif(1, 2)"])),
            3 => "{ var y: UInt = 1; y = y + x; x = y % 4 }".into(),
            4 if self.has_choices && !self.is_liberal => {
                format!("{co}assert {}", pick(rng, &["x + 1", "5/2"]))
            }
            5 if rng.bool() => {
                let rule = match self.suits_induction() {
                    true => format!("@invariant({})", u8::from(self.is_liberal)),
                    false => format!("@unroll(1, {})", u8::from(self.is_liberal)),
                };
                format!("if x == {} {{ {rule} while true {{}} }}", rng.u8(..4))
            }
            6 if rng.bool() => {
                let check = if self.is_coproc { "coassume !?" } else { "assert ?" };
                format!("{check}({})", condition(rng))
            }
            0..8 => {
                format!("x = {}", pick(rng, &["x - 1", "(x + 1) ⊓ 3", "(x - 2) + 1", "3 - x", "0"]))
            }
            8..11 => {
                format!("if {} {{ {} }} else {{ {} }}", condition(rng), inner(rng), inner(rng))
            }
            11..15 if self.has_choices => {
                format!("if {choice} {{ {} }} else {{ {} }}", inner(rng), inner(rng))
            }
            15 => {
                let body = self.statement(rng, 0);
                format!(
                    "{{ var j: UInt = 0; {} while j < 2 {{ {body}; j = j + 1 }} }}",
                    self.unrolling(3)
                )
            }
            _ => {
                let chance = pick(rng, &["1/2", "0.3", "x / 2", "1 / (x + 2)"]);
                format!(
                    "{{ var b: Bool = flip({chance}); if b {{ {} }} else {{ {} }} }}",
                    inner(rng),
                    inner(rng)
                )
            }
        }
    }

    /// `values` holds the claimed value for each start, or nothing for no claim.
    pub fn source(&self, name: &str, values: &[String]) -> String {
        let table = |var: &str| {
            let trivial = if self.is_coproc { "∞" } else { "0" }.to_owned();
            let rows = values.iter().enumerate();
            rows.fold(trivial, |rest, (start, value)| {
                format!("ite({var} == {start}, {value}, {rest})")
            })
        };
        let Program { post, guard, body, .. } = self;
        let looping = match self.is_bounded {
            true => {
                format!("var i: UInt = 0\n{} while i < 2 {{\n{body}i = i + 1 }}", self.unrolling(3))
            }
            false => format!("@invariant({}) while {guard} {{\n{body}}}", table("x")),
        };
        let pre = if values.is_empty() { String::new() } else { format!("pre {}", table("start")) };
        let calculus = if self.is_liberal { "@wlp" } else { "@wp" };
        let kind = if self.is_coproc { "coproc" } else { "proc" };
        format!(
            "{calculus} {kind} {name}(start: UInt) -> (x: UInt) {pre} post {post} {{\nx = start\n{looping} }}\n"
        )
    }
}
