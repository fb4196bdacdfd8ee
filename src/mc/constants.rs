//! Values for the inputs of a procedure.

use std::str::FromStr;

use indexmap::IndexMap;

use crate::base::{Rational, Stop};
use crate::source::Diagnostic;
use crate::types::{Expr, Proc, Type, Value, Var};

/// `name=value`
#[derive(Debug, Clone)]
pub struct Constant {
    pub name: String,
    pub value: Value,
}

pub type Inputs = IndexMap<Var, Value>;

impl FromStr for Constant {
    type Err = String;

    fn from_str(text: &str) -> Result<Constant, String> {
        let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
        let value = parse_value(value.trim())
            .ok_or("expected a value such as 3, -2, 0.25, 1/3, true or false")?;
        Ok(Constant { name: name.trim().into(), value })
    }
}

/// Reads a truth value, or a decimal or fraction with an optional sign.
pub fn parse_value(text: &str) -> Option<Value> {
    if let Ok(truth) = text.parse() {
        return Some(Value::Bool(truth));
    }
    let magnitude = text.strip_prefix('-').unwrap_or(text);
    let (numer, denom) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
    let read = || {
        let denom = Rational::from_decimal(denom).filter(|denom| !denom.is_zero())?;
        Some(&Rational::from_decimal(numer)? / &denom)
    };
    let number = Stop::catch(read).ok()??;
    Some(Value::Number(if text.starts_with('-') { -&number } else { number }))
}

/// Gives each input the last value under its name. With `all`, none may be left out.
pub fn bind(proc: &Proc, constants: &[Constant], all: bool) -> Result<Inputs, Vec<Diagnostic>> {
    let (mut inputs, mut missing, mut errors) = (Inputs::new(), Vec::new(), Vec::new());
    for input in &proc.inputs {
        match constants.iter().rfind(|constant| constant.name == input.name) {
            None => missing.push(input),
            Some(Constant { value, .. }) if type_of(value).fits(&input.ty) => {
                inputs.insert(input.clone(), value.clone());
            }
            Some(Constant { name, value }) => errors.push(Diagnostic::error(
                input.span,
                format!("the constant `{name}` has type `{}`, so it cannot be {value}", input.ty),
            )),
        }
    }
    if all && let Some(first) = missing.first() {
        let names: Vec<_> = missing.iter().map(|input| format!("`{}`", input.name)).collect();
        let flags: Vec<_> = missing.iter().map(|input| format!("{}=VALUE", input.name)).collect();
        let message = format!("missing constants for `{}`: {}", proc.name, names.join(", "));
        let help = format!("pass `--constants {}`", flags.join(","));
        errors.push(Diagnostic::error(first.span, message).with_help(help));
    }
    if errors.is_empty() { Ok(inputs) } else { Err(errors) }
}

fn type_of(value: &Value) -> Type {
    match value.as_number() {
        Some(number) => Expr::number(number.clone(), Default::default()).ty.clone(),
        None => Type::Bool,
    }
}
