//! Exact rationals that stay off the heap while they fit machine words.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_int::UBig;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Stop, limits};

/// Arithmetic raises [`Stop::NumberTooLarge`] beyond [`limits::NUMBER_BITS`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms with a positive denominator, and `Small` whenever it fits.
#[derive(Clone, PartialEq, Eq)]
enum Repr {
    Small(i64, i64),
    Big(Arc<BigRational>),
}

impl std::hash::Hash for Repr {
    // `BigRational` hashes by continued fraction, which lowest terms make needless.
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self {
            Repr::Small(numer, denom) => (numer, denom).hash(state),
            Repr::Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Rational {
    pub const ZERO: Rational = Rational::integer(0);
    pub const ONE: Rational = Rational::integer(1);

    pub const fn integer(value: i64) -> Rational {
        Rational(Repr::Small(value, 1))
    }

    /// `numer / denom`, for `denom != 0`.
    pub fn new(numer: BigInt, denom: BigInt) -> Rational {
        let divisor = gcd(&numer, &denom) * denom.signum();
        Rational::in_lowest_terms(numer / &divisor, denom / divisor)
    }

    /// Reads `digits` or `digits.digits`.
    pub fn from_decimal(text: &str) -> Option<Rational> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if text.len() as u64 > limits::NUMBER_BITS / 3 {
            Stop::NumberTooLarge.raise();
        }
        let digits = [whole, fraction].concat();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Some(Rational::new(digits.parse().ok()?, BigInt::from(10).pow(fraction.len() as u32)))
    }

    fn in_lowest_terms(numer: BigInt, denom: BigInt) -> Rational {
        if let (Some(numer), Some(denom)) = (numer.to_i64(), denom.to_i64()) {
            return Rational(Repr::Small(numer, denom));
        }
        if numer.bits().max(denom.bits()) > limits::NUMBER_BITS {
            Stop::NumberTooLarge.raise();
        }
        Rational(Repr::Big(Arc::new(BigRational::new_raw(numer, denom))))
    }

    /// `numer / denom` in lowest terms, for `denom > 0`.
    fn from_wide(numer: i128, denom: i128) -> Rational {
        match (numer.try_into(), denom.try_into()) {
            (Ok(numer), Ok(denom)) => Rational(Repr::Small(numer, denom)),
            _ => Rational::in_lowest_terms(numer.into(), denom.into()),
        }
    }

    fn wide(&self) -> Option<(i128, i128)> {
        match self.0 {
            Repr::Small(numer, denom) => Some((numer.into(), denom.into())),
            Repr::Big(_) => None,
        }
    }

    fn with_parts<T>(&self, read: impl FnOnce(&BigInt, &BigInt) -> T) -> T {
        match &self.0 {
            Repr::Small(numer, denom) => read(&(*numer).into(), &(*denom).into()),
            Repr::Big(big) => read(big.numer(), big.denom()),
        }
    }

    pub fn numer(&self) -> Rational {
        match &self.0 {
            Repr::Small(numer, _) => Rational::integer(*numer),
            Repr::Big(big) => big.numer().clone().into(),
        }
    }

    pub fn denom(&self) -> Rational {
        match &self.0 {
            Repr::Small(_, denom) => Rational::integer(*denom),
            Repr::Big(big) => big.denom().clone().into(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(numer, _) => *numer < 0,
            Repr::Big(big) => big.numer().is_negative(),
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denom) => *denom == 1,
            Repr::Big(big) => big.is_integer(),
        }
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Rational {
        match &self.0 {
            Repr::Small(numer, denom) => Rational::integer(numer.div_euclid(*denom)),
            Repr::Big(big) => big.numer().div_floor(big.denom()).into(),
        }
    }

    pub fn ceil(&self) -> Rational {
        -&(-self).floor()
    }

    /// `1 / self`, for `self != 0`.
    pub fn recip(&self) -> Rational {
        assert!(!self.is_zero(), "division by zero");
        match self.wide() {
            Some((numer, denom)) => Rational::from_wide(denom * numer.signum(), numer.abs()),
            None => self.with_parts(|n, d| Rational::in_lowest_terms(d * n.signum(), n.abs())),
        }
    }

    /// The Euclidean remainder, for `divisor != 0`.
    pub fn rem_euclid(&self, divisor: &Rational) -> Rational {
        let divisor = divisor.abs();
        self - &(&(self / &divisor).floor() * &divisor)
    }

    /// The largest rational of which both are integer multiples.
    pub fn gcd(&self, other: &Rational) -> Rational {
        if let (Some((a, b)), Some((c, d))) = (self.wide(), other.wide()) {
            return Rational::from_wide(word_gcd(a, c), divided(b, word_gcd(b, d)) * d);
        }
        self.with_parts(|a, b| other.with_parts(|c, d| Rational::new(gcd(a, c), b / gcd(b, d) * d)))
    }

    /// The value, if it is a natural number that fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.with_parts(|numer, _| numer.to_u64()).filter(|_| self.is_integer())
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        if let Repr::Small(numer, 1) = self.0 { Some(numer) } else { None }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(numer, denom) => {
                (numer.unsigned_abs().max(*denom as u64).ilog2() + 1).into()
            }
            Repr::Big(big) => big.numer().bits().max(big.denom().bits()),
        }
    }

    /// An approximation of `self · 10^exponent`, for numbers beyond the range of `f64`.
    pub fn to_f64_times_power_of_ten(&self, exponent: i64) -> f64 {
        let power = |exponent: i64| BigInt::from(10).pow(exponent.max(0) as u32);
        let scaled =
            self.with_parts(|n, d| BigRational::new_raw(n * power(exponent), d * power(-exponent)));
        scaled.to_f64().unwrap_or(f64::NAN)
    }

    /// An approximation, for display and heuristics only.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(numer, denom) => *numer as f64 / *denom as f64,
            Repr::Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }
}

/// A few steps of Euclid's algorithm settle the cases usual for probabilities, where one side is
/// small or divides the other. Lehmer's does the rest; that of `num-bigint` takes a step per bit.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if let (Some(a), Some(b)) = (a.magnitude().to_u128(), b.magnitude().to_u128()) {
        return a.gcd(&b).into();
    }
    if a.is_zero() || b.is_zero() {
        return (a + b).abs();
    }
    let zeros = |value: &BigInt| value.trailing_zeros().unwrap_or(0);
    let (mut large, mut small) = (a.magnitude() >> zeros(a), b.magnitude() >> zeros(b));
    for _ in 0..3 {
        if !small.is_zero() {
            large %= &small;
            std::mem::swap(&mut large, &mut small);
        }
    }
    if let (Some(a), Some(b)) = (large.to_u128(), small.to_u128()) {
        large = a.gcd(&b).into();
    } else if !small.is_zero() {
        let [a, b] = [&large, &small].map(|side| UBig::from_le_bytes(&side.to_bytes_le()));
        large = BigUint::from_bytes_le(&dashu_int::ops::Gcd::gcd(a, b).to_le_bytes());
    }
    BigInt::from(large) << zeros(a).min(zeros(b))
}

/// For numbers that fit a word. Cancelling before multiplying keeps clear of 128-bit division.
fn word_gcd(a: i128, b: i128) -> i128 {
    let [a, b] = [a, b].map(|side| side.unsigned_abs() as u64);
    let (small, large) = (a.min(b), a.max(b));
    match small {
        0 => large,
        1 => 1,
        _ => small.gcd(&(large % small)),
    }
    .into()
}

fn divided(value: i128, divisor: i128) -> i128 {
    if divisor == 1 { value } else { value / divisor }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Rational {
        Rational::in_lowest_terms(value, 1.into())
    }
}

impl From<u64> for Rational {
    fn from(value: u64) -> Rational {
        Rational::from_wide(value.into(), 1)
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        if let (Some((a, b)), Some((c, d))) = (self.wide(), other.wide()) {
            let common = word_gcd(b, d);
            if common == 1 {
                return Rational::from_wide(a * d + c * b, b * d);
            }
            let (b_only, d_only) = (divided(b, common), divided(d, common));
            let numer = a * d_only + c * b_only;
            let cancelled = word_gcd(numer % common, common);
            return Rational::from_wide(divided(numer, cancelled), b_only * divided(d, cancelled));
        }
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        // Only the common factor of the denominators can cancel.
        self.with_parts(|a, b| {
            other.with_parts(|c, d| {
                let common = gcd(b, d);
                let (b_only, d_only) = (b / &common, d / &common);
                let numer = a * &d_only + c * &b_only;
                if numer.is_zero() {
                    return Rational::ZERO;
                }
                let cancelled = gcd(&numer, &common);
                Rational::in_lowest_terms(numer / &cancelled, b_only * (d / cancelled))
            })
        })
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: &Rational) -> Rational {
        if let (Some((a, b)), Some((c, d))) = (self.wide(), other.wide()) {
            let (ad, cb) = (word_gcd(a, d), word_gcd(c, b));
            return Rational::from_wide(
                divided(a, ad) * divided(c, cb),
                divided(b, cb) * divided(d, ad),
            );
        }
        if self.is_zero() || other.is_zero() {
            return Rational::ZERO;
        }
        if self.is_one() || other.is_one() {
            return if self.is_one() { other.clone() } else { self.clone() };
        }
        self.with_parts(|a, b| {
            other.with_parts(|c, d| {
                let (ad, cb) = (gcd(a, d), gcd(c, b));
                Rational::in_lowest_terms((a / &ad) * (c / &cb), (b / cb) * (d / ad))
            })
        })
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match self.0 {
            Repr::Small(numer, denom) if numer != i64::MIN => Rational(Repr::Small(-numer, denom)),
            _ => self.with_parts(|numer, denom| Rational::in_lowest_terms(-numer, denom.clone())),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.recip())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        if let (Some((a, b)), Some((c, d))) = (self.wide(), other.wide()) {
            return (a * d).cmp(&(c * b));
        }
        self.with_parts(|a, b| other.with_parts(|c, d| (a * d).cmp(&(c * b))))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// `3` or `-7/2`.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(numer, 1) => write!(f, "{numer}"),
            Repr::Small(numer, denom) => write!(f, "{numer}/{denom}"),
            Repr::Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(rng: &mut fastrand::Rng) -> BigInt {
        let edges = [0, 1, -1, 6, i64::MAX, i64::MIN, 1 << 32, 10_i64.pow(18), rng.i64(..)];
        (0..rng.usize(1..5)).map(|_| BigInt::from(edges[rng.usize(..edges.len())])).product()
    }

    #[test]
    fn agrees_with_big_rationals_across_the_word_boundary() {
        let mut rng = fastrand::Rng::with_seed(1);
        let ours = |big: BigRational| Rational::new(big.numer().clone(), big.denom().clone());
        for _ in 0..20_000 {
            let [a, b, c, d] = [(); 4].map(|()| sample(&mut rng));
            if b.is_zero() || d.is_zero() {
                continue;
            }
            let (x, y) = (Rational::new(a.clone(), b.clone()), Rational::new(c.clone(), d.clone()));
            let (p, q) = (BigRational::new(a, b), BigRational::new(c, d));
            assert_eq!(x.to_string(), p.to_string());
            assert_eq!(&x + &y, ours(&p + &q));
            assert_eq!(&x - &y, ours(&p - &q));
            assert_eq!(&x * &y, ours(&p * &q));
            assert_eq!(x.cmp(&y), p.cmp(&q));
            assert_eq!((x.floor(), x.ceil()), (ours(p.floor()), ours(p.ceil())));
            if !q.is_zero() {
                assert_eq!(&x / &y, ours(&p / &q));
                assert!((&x / &x.gcd(&y)).is_integer());
            }
        }
    }
}
