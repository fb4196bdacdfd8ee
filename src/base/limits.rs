//! Sizes beyond which input is refused. `docs/language.md` lists them for users.

/// Bytes in one file.
pub const FILE_BYTES: u64 = 32 << 20;

/// Iterations in `@unroll` and `@k_induction`.
pub const UNROLLING: u64 = 1_000_000;

/// Outcomes of one distribution, and cells of `@riemann`.
pub const OUTCOMES: u64 = 1_000_000;

/// Bits in the numerator or denominator of a computed number.
pub const NUMBER_BITS: u64 = 1 << 20;

/// Degree of a computed polynomial.
pub const DEGREE: u32 = 10_000;

/// Brackets of any kind that are open at once.
pub const BRACKET_NESTING: usize = 10_000;

/// Levels of `[]` in one type.
pub const LIST_NESTING: usize = 100;

/// Bits in all the probabilities of one distribution together.
pub const DISTRIBUTION_BITS: u64 = 1 << 30;
