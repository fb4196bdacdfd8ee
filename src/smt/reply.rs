//! Reading Z3's answer to `get-value`.

use crate::base::Rational;
use crate::types::Value;

/// A value in a model.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Answer {
    Exact(Value),
    /// A real root of a polynomial.
    Irrational,
    Unreadable,
}

/// The second parts of `((term value) ..)`.
pub(super) fn values(text: &str) -> Vec<Answer> {
    let mut pairs = items(inside(text.trim())).into_iter();
    std::iter::from_fn(|| {
        pairs
            .next()
            .map(|pair| items(inside(pair)).get(1).map_or(Answer::Unreadable, |text| value(text)))
    })
    .collect()
}

fn value(text: &str) -> Answer {
    if let Ok(truth) = text.parse() {
        return Answer::Exact(Value::Bool(truth));
    }
    if let Some((sort, index)) = text.trim_matches('|').split_once("!val!")
        && let (Some(domain), Ok(index)) = (sort.strip_prefix("domain."), index.parse())
    {
        return Answer::Exact(Value::Element(domain.into(), index));
    }
    let unknown =
        if text.starts_with("(root-obj") { Answer::Irrational } else { Answer::Unreadable };
    number(text).map_or(unknown, |number| Answer::Exact(Value::Number(number)))
}

fn number(text: &str) -> Option<Rational> {
    if !text.starts_with('(') {
        return Rational::from_decimal(text);
    }
    match items(inside(text))[..] {
        ["-", operand] => Some(-&number(operand)?),
        ["/", numer, denom] => {
            Some(&number(numer)? / &number(denom).filter(|denom| !denom.is_zero())?)
        }
        _ => None,
    }
}

fn inside(list: &str) -> &str {
    list.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or("")
}

/// Splits at the white space outside of parentheses and bars.
fn items(text: &str) -> Vec<&str> {
    let (mut depth, mut quoted) = (0_i64, false);
    let separates = |character: char| {
        match character {
            '|' => quoted = !quoted,
            '(' if !quoted => depth += 1,
            ')' if !quoted => depth -= 1,
            _ => {}
        }
        character.is_whitespace() && depth == 0 && !quoted
    };
    text.split(separates).filter(|item| !item.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_kind_of_value() {
        let text = "((|a ).1| (- (/ 1.0 2.0)))\n ((f x) true) (t domain.Tree!val!3) (r (root-obj (+ (^ x 2) (- 2)) 2)) (u (f 1)))";
        let half = Value::Number(Rational::integer(-2).recip());
        let exact = [half, Value::Bool(true), Value::Element("Tree".into(), 3)].map(Answer::Exact);
        assert_eq!(values(text), [&exact[..], &[Answer::Irrational, Answer::Unreadable]].concat());
    }
}
