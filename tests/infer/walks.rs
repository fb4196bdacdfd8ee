//! Generated loops whose exact values are known in closed form.

use crate::bounds::inferred;
use crate::support::Verdict;
use crate::{decides, tight};

/// A step succeeds with probability `hits / 8`, and each try costs `cost`.
fn countdown(hits: u32, cost: u32, pre: &str) -> String {
    format!(
        "@ert coproc down(n: UInt) -> () {pre} post 0 {{
            var done: UInt = 0
            @auto while done < n {{
                var hit: Bool = flip({hits} / 8)
                if hit {{ done = done + 1 }}
                tick {cost}
            }}
        }}"
    )
}

#[test]
fn countdowns_take_the_cost_over_the_chance_for_each_step() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4 {
        let (hits, cost) = (random.u32(2..8), random.u32(1..6));
        let exact = format!("{} / {hits} * n", 8 * cost);
        tight(&countdown(hits, cost, "pre BOUND"), &exact, &format!("0.95 * {exact}"));
        let bound = &inferred(&countdown(hits, cost, "/*pre*/"))[0];
        let same = format!("proc same(n: UInt) -> () post ?({bound} == {exact}) {{}}");
        decides(&same, &Verdict::Verified);
    }
}

/// With odds of 1 to `r`, the goal is reached with probability `(r^start - 1) / (r^goal - 1)`.
#[test]
fn biased_walks_are_bounded_exactly_from_both_sides() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3 {
        let (r, goal) = (random.u32(2..4), random.u32(3..6));
        let start = random.u32(1..goal);
        let exact = format!("{} / {}", r.pow(start) - 1, r.pow(goal) - 1);
        for (kind, factor) in [("@wp coproc", "0.95"), ("@wlp proc", "1.05")] {
            let source = format!(
                "{kind} walk() -> (x: UInt) pre BOUND post [x == {goal}] {{
                    x = {start}
                    @auto while 0 < x && x < {goal} {{
                        var up: Bool = flip(1 / (1 + {r}))
                        x = ite(up, x + 1, x - 1)
                    }}
                }}"
            );
            tight(&source, &exact, &format!("{factor} * {exact}"));
        }
    }
}
