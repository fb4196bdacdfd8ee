//! Sizes beyond which input is refused. `docs/language.md` lists them for users.

/// Iterations in `@unroll` and `@k_induction`.
pub const UNROLLING: u64 = 1_000_000;

/// Outcomes of one distribution, and cells of `@riemann`.
pub const OUTCOMES: u64 = 1_000_000;

/// Bits in the numerator or denominator of a computed number.
pub const NUMBER_BITS: u64 = 1 << 20;

/// Degree of a computed polynomial.
pub const DEGREE: u32 = 10_000;
