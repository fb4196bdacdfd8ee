//! Sampling statements, and the exact tables of the discrete distributions.

use super::calls::{Call, Target};
use super::{Checker, all};
use crate::base::{Rational, limits};
use crate::source::{Diagnostic, Span};
use crate::types::{Distribution, Evaluator, Expr, StmtKind, Type, Value, Var};

/// The distributions whose arguments are constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    Bernoulli,
    Uniform,
    Binomial,
    Hypergeometric,
}

impl<'a> Checker<'a> {
    pub fn flip(&mut self, target: &Target, call: Call<'a>) -> Option<StmtKind> {
        let target = self.sampled(target, &Type::Bool, call);
        let probability = self.expr_as(&call.args[0], &Type::UReal)?;
        let value =
            self.compute(probability.span, |program| Evaluator::constant(program, &probability))?;
        if value.is_some_and(|value| value > Value::Number(Rational::ONE)) {
            return self.error(probability.span, "a probability cannot be greater than 1");
        }
        Some(StmtKind::Sample(target?, Distribution::Flip(probability)))
    }

    pub fn unif_real(&mut self, target: &Target, call: Call<'a>) -> Option<StmtKind> {
        let cells = self.place.cells.or_else(|| {
            self.fail(Diagnostic::error(call.span, "`unif_real` needs `@riemann`").with_help(
                "put `@riemann(cells)` before this statement, or before a block or loop around it",
            ))
        });
        // Not `expr_as`: the bounds are widened only as far as the other one requires.
        let [low, high] = [0, 1].map(|index| {
            let bound = self.expr(&call.args[index])?;
            if !bound.ty.fits(&Type::Real) {
                return self
                    .error(bound.span, format!("expected a finite number, found `{}`", bound.ty));
            }
            Some(bound)
        });
        let (low, high) = (low?, high?);
        let ty = Type::UReal.join(&low.ty)?.join(&high.ty)?;
        self.warn_of_truncation(&low, &ty);
        self.warn_of_truncation(&high, &ty);
        let target = self.sampled(target, &ty, call)?;
        Some(StmtKind::SampleReal { target, low, high, cells: cells? })
    }

    pub fn draw(&mut self, target: &Target, family: Family, call: Call<'a>) -> Option<StmtKind> {
        use Type::{Bool, UInt, UReal};
        let (params, result): (&[Type], _) = match family {
            Family::Bernoulli => (&[UReal, UReal], Bool),
            Family::Binomial => (&[UInt, UReal, UReal], UInt),
            Family::Uniform | Family::Hypergeometric => (&[UInt, UInt, UInt], UInt),
        };
        let target = self.sampled(target, &result, call);
        let args = all(call.args.iter().zip(params).map(|(arg, ty)| self.constant(arg, ty)))?;
        let key = (family, args);
        if let Some(table) = self.tables.get(&key) {
            return Some(StmtKind::Sample(target?, table.clone()));
        }
        let distribution = match self.compute(call.span, |_| family.build(&key.1, call.span))? {
            Ok(distribution) => distribution,
            Err(problem) => return self.error(call.span, format!("`{}` {problem}", call.name)),
        };
        if let Distribution::Table(_) = distribution {
            self.tables.insert(key, distribution.clone());
        }
        Some(StmtKind::Sample(target?, distribution))
    }

    fn sampled(&mut self, (name, var): &Target, result: &Type, call: Call) -> Option<Var> {
        self.receive(var.as_ref()?, name, result, call.name)?;
        var.clone()
    }
}

/// The error completes a sentence that starts with the distribution's name.
type Built<T> = Result<T, String>;

impl Family {
    fn build(self, args: &[Rational], span: Span) -> Built<Distribution> {
        match self {
            Family::Bernoulli => {
                Ok(Distribution::Flip(Expr::number(chance(&args[0], &args[1])?, span)))
            }
            Family::Uniform => uniform(&args[0], &args[1]),
            Family::Binomial => binomial(&args[0], &chance(&args[1], &args[2])?),
            Family::Hypergeometric => hypergeometric(&args[0], &args[1], &args[2]),
        }
    }
}

fn chance(odds_for: &Rational, odds_against: &Rational) -> Built<Rational> {
    let total = odds_for + odds_against;
    if total.is_zero() {
        return Err("needs odds that are not both 0".into());
    }
    Ok(odds_for / &total)
}

fn uniform(low: &Rational, high: &Rational) -> Built<Distribution> {
    if low > high {
        return Err("needs a lower bound that is at most its upper bound".into());
    }
    let steps = steps_within_limits(&(high - low), 0.0)?;
    Ok(table(low, steps, Rational::from(steps + 1).recip(), |_| Rational::ONE))
}

fn binomial(trials: &Rational, success: &Rational) -> Built<Distribution> {
    let failure = &Rational::ONE - success;
    if success.is_zero() || failure.is_zero() {
        let certain = trials * success;
        return uniform(&certain, &certain);
    }
    let steps = steps_within_limits(trials, bits(&success.denom()))?;
    let no_success = (0..steps).fold(Rational::ONE, |product, _| &product * &failure);
    let odds = success / &failure;
    // P(k + 1) / P(k) = (n - k) / (k + 1) · p / (1 - p)
    Ok(table(&Rational::ZERO, steps, no_success, |k| {
        &(&(trials - k) / &(k + &Rational::ONE)) * &odds
    }))
}

fn hypergeometric(items: &Rational, successes: &Rational, draws: &Rational) -> Built<Distribution> {
    if successes > items || draws > items {
        return Err("cannot have more successes or draws than items".into());
    }
    let least = (&(draws + successes) - items).max(Rational::ZERO);
    // Beyond the `least` that every draw has, there are as many successes drawn as failures left
    // behind. Counting those instead gives a distribution that starts at 0.
    let (marked, drawn) = match least.is_zero() {
        true => (successes.clone(), draws.clone()),
        false => (items - successes, items - draws),
    };
    let (fewer, more) = ((&marked).min(&drawn), (&marked).max(&drawn));
    let steps = steps_within_limits(fewer, bits(items))?;
    let none_marked = (0..steps).fold(Rational::ONE, |product, taken| {
        let left = items - &taken.into();
        &product * &(&(&left - more) / &left)
    });
    let neither = &(items - &marked) - &drawn;
    // P(k + 1) / P(k) = (K - k) (n - k) / ((k + 1) (N - K - n + k + 1))
    Ok(table(&least, steps, none_marked, |k| {
        let next = k + &Rational::ONE;
        &(&(&marked - k) * &(&drawn - k)) / &(&next * &(&neither + &next))
    }))
}

/// An estimate of the size of a natural number.
fn bits(number: &Rational) -> f64 {
    match number.to_u64() {
        Some(small) => (small.max(1) as f64).log2(),
        None => number.to_string().len() as f64 * std::f64::consts::LOG2_10,
    }
}

/// Admits a table of `steps + 1` outcomes whose probabilities have `steps` factors of
/// `factor_bits` each.
fn steps_within_limits(steps: &Rational, factor_bits: f64) -> Built<u64> {
    let Some(steps) = steps.to_u64().filter(|&steps| steps < limits::OUTCOMES) else {
        return Err(format!("has more than {} outcomes", limits::OUTCOMES));
    };
    if (steps * steps) as f64 * factor_bits > limits::DISTRIBUTION_BITS as f64 {
        return Err(format!(
            "needs more than {} bits for its exact probabilities",
            limits::DISTRIBUTION_BITS
        ));
    }
    Ok(steps)
}

/// The outcomes `least..=least + steps`, where `ratio(k)` leads from the `k`-th probability to the
/// next. Multiplying by a small ratio is much cheaper than reducing a large fraction.
fn table(
    least: &Rational,
    steps: u64,
    first: Rational,
    ratio: impl Fn(&Rational) -> Rational,
) -> Distribution {
    let mut probability = first;
    let rows = (0..=steps).map(|step| {
        if let Some(previous) = step.checked_sub(1) {
            probability = &probability * &ratio(&previous.into());
        }
        (least + &step.into(), probability.clone())
    });
    Distribution::Table(rows.collect())
}
