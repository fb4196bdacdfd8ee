//! Results of model checking for people: a line with the value, and details indented below it.

use crate::base::Rational;
use crate::mc::engine::{Answer, Claim, Solution};
use crate::mc::storm::{self, Number, Results};
use crate::syntax::Direction;
use crate::types::{Calculus, Proc, Value};

/// A lower bound with a longer denominator is shown rounded down to this many parts of 1.
const SHOWN_PARTS: i64 = 1_000_000_000_000;

const UNDEFINED: &str = "is undefined: no run passes the observations";

pub fn render_answer(title: &str, proc: &Proc, answer: &Answer) -> String {
    let Answer::Solved(solution) = answer else {
        return format!("{title}: the pre holds trivially, since it excludes these constants\n");
    };
    let Solution { calculus, value, explored, cut_off_at, claim } = solution;
    let name = name(*calculus);
    let value = value.as_ref().map(|value| match cut_off_at {
        Some(_) => rounded_down(value, claim, proc.direction),
        None => value.clone(),
    });
    let headline = match (&value, cut_off_at) {
        (Some(value), None) => format!("{name} = {}", exact(value)),
        (Some(value), Some(_)) => format!("{name} ≥ {}, a lower bound", exact(value)),
        (None, None) => format!("{name} {UNDEFINED}"),
        (None, Some(_)) => format!("{name} is unknown: no explored run passes the observations"),
    };
    let relation = |holds| match holds {
        true => proc.direction.pick("≤", "≥"),
        false => proc.direction.pick(">", "<"),
    };
    let compared = |pre, holds| match value {
        Some(_) => format!(": {pre} {} {name}", relation(holds)),
        None => String::new(),
    };
    let mut details = Vec::from_iter(match claim {
        Claim::Absent => None,
        Claim::Holds(pre) => Some(format!("the pre holds{}", compared(pre, true))),
        Claim::Fails(pre) => Some(format!("the pre does not hold{}", compared(pre, false))),
        Claim::Open(pre) => {
            Some(format!("unknown: a lower bound cannot show {pre} {} {name}", relation(true)))
        }
        Claim::Unknown => Some("unknown: the pre cannot be evaluated".into()),
    });
    match cut_off_at {
        None => details.push(format!("states: {explored}")),
        Some(used) => {
            details.push(format!("states: stopped at the limit after {explored}"));
            if used < explored {
                details.push(format!(
                    "note: the bound uses the first {used}, since the exact numbers grow too long"
                ));
            }
            details.push(
                "help: raise `--state-limit`, or give a large model to Storm with `--run-storm`"
                    .into(),
            );
        }
    }
    if proc.calculus == Some(Calculus::Wlp) && *calculus == Calculus::Uwlp {
        details.push("note: the post exceeds 1, so `@wlp` is read as `@uwlp`".into());
    }
    block(title, &headline, &details)
}

pub fn render_storm_results(
    title: &str,
    proc: &Proc,
    options: storm::Options,
    results: &Results,
) -> String {
    let name = name(results.calculus);
    let limited = options.state_limit.is_some();
    let headline = match &results.value {
        Some(Number::Exact(value)) if limited => {
            format!("{name} ≥ {}, a lower bound", exact(value))
        }
        Some(Number::Approximate(value)) if limited => format!("{name} ≳ {value}, a lower bound"),
        Some(value) => format!("{name} {}", equation(value)),
        None => format!("{name} {UNDEFINED}"),
    };
    let properties =
        results.properties.iter().map(|(name, value)| format!("{name} {}", equation(value)));
    let mut details = vec![format!("from Storm: {}", properties.collect::<Vec<_>>().join(", "))];
    details.extend(results.states.map(|states| format!("states: {states}")));
    if let Some(own) = proc.calculus.filter(|&own| own != results.calculus) {
        let own = self::name(own);
        details.push(format!(
            "note: {own} is at least this; the embedded engine computes {own} itself"
        ));
    }
    if !proc.pres.is_empty() {
        details.push("note: only the embedded engine compares the value with the pre".into());
    }
    block(title, &headline, &details)
}

fn block(title: &str, headline: &str, details: &[String]) -> String {
    details.iter().fold(format!("{title}: {headline}\n"), |text, line| text + "    " + line + "\n")
}

fn name(calculus: Calculus) -> String {
    format!("{calculus:?}").to_lowercase()
}

fn equation(number: &Number) -> String {
    match number {
        Number::Exact(value) => format!("= {}", exact(value)),
        Number::Approximate(value) => format!("≈ {value}"),
    }
}

/// A fraction always gets its decimal.
fn exact(value: &Value) -> String {
    match value.as_number().filter(|value| !value.is_integer()) {
        Some(value) => format!("{value} (≈ {})", decimal(value)),
        None => value.to_string(),
    }
}

/// Ten significant digits of a positive number, also beyond the range of floating point.
fn decimal(value: &Rational) -> String {
    let log = |part: Rational| part.bits() as f64 * std::f64::consts::LOG10_2;
    let rough = (log(value.numer()) - log(value.denom())) as i64;
    let shift = if value.to_f64().is_normal() { 0 } else { rough };
    let text = format!("{:.9e}", value.to_f64_times_power_of_ten(-shift));
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    match (exponent.parse().unwrap_or(0) + shift, text.parse::<f64>()) {
        (-5..=9, Ok(rounded)) => rounded.to_string(),
        (exponent, _) => {
            format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
        }
    }
}

/// A shorter lower bound, unless that would hide why the claim is settled.
fn rounded_down(bound: &Value, claim: &Claim, direction: Direction) -> Value {
    let parts = Rational::integer(SHOWN_PARTS);
    let Some(long) = bound.as_number().filter(|bound| bound.denom() > parts) else {
        return bound.clone();
    };
    let short = Value::Number(&(long * &parts).floor() / &parts);
    match claim {
        Claim::Holds(pre) | Claim::Fails(pre) if direction.pick(short < *pre, short <= *pre) => {
            bound.clone()
        }
        _ if short == Value::ZERO => bound.clone(),
        _ => short,
    }
}
