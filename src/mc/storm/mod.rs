//! Runs the Storm model checker on a JANI model.

mod process;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use super::constants::parse_value;
use super::jani::{CAN_DIVERGE, DIVERGENCE, EVIDENCE, Model, REWARD};
use crate::base::Budget;
use crate::types::{Calculus, Value};

const SCRIPT: &str = include_str!("check.py");
const SCRIPT_FILE: &str = "check.py";
const MODEL_FILE: &str = "model.jani";

/// Lines of Storm's output that an error quotes.
const QUOTED_LINES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Launcher {
    /// The `storm` command
    Path,
    /// The image movesrwth/storm:stable
    DockerStable,
    /// The image movesrwth/storm:ci
    DockerCi,
    /// stormpy, in $CAESAR_PYTHON or python3
    Python,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub launcher: Launcher,
    pub exact: bool,
    pub state_limit: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Number {
    Exact(Value),
    Approximate(f64),
}

pub struct Results {
    /// What `value` is. That is `@wp` where the procedure's own cannot be had from the properties.
    pub calculus: Calculus,
    /// `None` under `@cwp` if no run passes the observations.
    pub value: Option<Number>,
    /// Each property that was checked.
    pub properties: Vec<(&'static str, Number)>,
    pub states: Option<u64>,
}

pub fn check(
    model: &Model,
    calculus: Calculus,
    options: Options,
    budget: &Budget,
) -> Result<Results, String> {
    if model.is_recursive {
        return Err("Storm cannot evaluate recursive funcs; the embedded engine can".into());
    }
    let second = match calculus {
        // Storm counts a state that it has not explored as one that never ends.
        Calculus::Wlp | Calculus::Uwlp if options.state_limit.is_none() => Some(DIVERGENCE),
        Calculus::Cwp => Some(EVIDENCE),
        _ => None,
    };
    let names: Vec<_> = [REWARD].into_iter().chain(second).collect();
    let output = run(model, &names, options, budget)?;
    let read = |name| match result_of(&output, name, options.exact) {
        Some(number) => Ok((name, number)),
        None => Err(format!("Storm gave no result for `{name}`{}", excerpt(&output))),
    };
    let properties = names.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let (calculus, value) = match (calculus, &properties[..]) {
        (Calculus::Cwp, [(_, reward), (_, evidence)]) => (calculus, reward.over(evidence)),
        // With choices, the two are optimised apart, and their sum belongs to no one policy.
        (Calculus::Wlp, [(_, reward), (_, divergence)]) if !model.has_choices => {
            (calculus, Some(reward.plus(divergence)))
        }
        (Calculus::Ert, _) => (calculus, Some(properties[0].1.clone())),
        _ => (Calculus::Wp, Some(properties[0].1.clone())),
    };
    let states = output.lines().find_map(|line| line.strip_prefix("States:")?.trim().parse().ok());
    Ok(Results { calculus, value, properties, states })
}

fn run(
    model: &Model,
    properties: &[&str],
    options: Options,
    budget: &Budget,
) -> Result<String, String> {
    let prepare = || {
        let folder = tempfile::Builder::new().prefix("caesar-storm-").tempdir()?;
        std::fs::write(folder.path().join(MODEL_FILE), &model.text)?;
        std::fs::write(folder.path().join(SCRIPT_FILE), SCRIPT)?;
        Ok(folder)
    };
    let folder = prepare()
        .map_err(|error: std::io::Error| format!("cannot write a model for Storm: {error}"))?;
    let (mut command, clean_up) = launch(options.launcher, folder.path(), model);
    command.args(["-jprop", &properties.join(",")]);
    command.args(options.exact.then_some("--exact"));
    if !model.constants.is_empty() {
        command.args(["--constants", &model.constants.join(",")]);
    }
    if let Some(limit) = options.state_limit {
        command.args(["--state-limit", &limit.to_string()]);
    }
    let program = command.get_program().to_string_lossy().into_owned();
    match process::run(command, clean_up, budget) {
        Ok((status, output)) if status.success() => Ok(output),
        Ok((status, output)) => Err(format!("Storm failed ({status}){}", excerpt(&output))),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(format!(
            "cannot run Storm: `{program}` was not found; install it, or drop `--run-storm` to use the embedded engine"
        )),
        Err(error) => Err(format!("cannot run Storm with `{program}`: {error}")),
    }
}

/// The command up to the model's path, and the one that ends what killing it would leave behind.
fn launch(launcher: Launcher, folder: &Path, model: &Model) -> (Command, Option<Command>) {
    let mut command = Command::new(match launcher {
        Launcher::Path => "storm".into(),
        Launcher::Python => std::env::var_os("CAESAR_PYTHON").unwrap_or("python3".into()),
        Launcher::DockerStable | Launcher::DockerCi => OsString::from("docker"),
    });
    let image = match launcher {
        Launcher::DockerStable => "movesrwth/storm:stable",
        Launcher::DockerCi => "movesrwth/storm:ci",
        Launcher::Path | Launcher::Python => {
            if launcher == Launcher::Python {
                command.arg(folder.join(SCRIPT_FILE)).arg(model.direction.pick("min", "max"));
            }
            command.arg("--jani").arg(folder.join(MODEL_FILE));
            return (command, None);
        }
    };
    let container = folder.file_name().unwrap_or_default();
    let mut volume = folder.as_os_str().to_owned();
    volume.push(":/model:ro");
    command.args(["run", "--rm", "--name"]).arg(container).arg("-v").arg(volume);
    command.args([image, "storm", "--jani", &format!("/model/{MODEL_FILE}")]);
    let mut kill = Command::new("docker");
    kill.arg("kill").arg(container);
    (command, Some(kill))
}

/// The first word of the result, which an approximation or bounds may follow.
fn result_of(output: &str, property: &str, exact: bool) -> Option<Number> {
    const HEADING: &str = "Model checking property";
    let heading = format!("{HEADING} \"{property}\"");
    let mut lines = output.lines();
    if output.contains(HEADING) || property != REWARD {
        lines.find(|line| line.starts_with(&heading))?;
    }
    let mut section = lines.take_while(|line| !line.starts_with(HEADING));
    let (_, result) = section.find(|line| line.starts_with("Result"))?.split_once(':')?;
    match result.split_whitespace().next()? {
        "inf" | "infinity" | "∞" => Some(Number::Exact(Value::Infinity)),
        word if exact => {
            parse_value(word).filter(|value| value.as_number().is_some()).map(Number::Exact)
        }
        word => word.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Approximate),
    }
}

/// The last lines of the output, to follow a message. Storm always complains of `can_diverge`.
fn excerpt(output: &str) -> String {
    let lines: Vec<_> = output
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.contains(CAN_DIVERGE))
        .collect();
    let last = &lines[lines.len().saturating_sub(QUOTED_LINES)..];
    last.iter().map(|line| format!("\n    {line}")).collect()
}

impl Number {
    fn to_f64(&self) -> f64 {
        match self {
            Number::Exact(value) => {
                value.as_number().map_or(f64::INFINITY, |number| number.to_f64())
            }
            Number::Approximate(value) => *value,
        }
    }

    fn plus(&self, other: &Number) -> Number {
        match (self, other) {
            (Number::Exact(a), Number::Exact(b)) => Number::Exact(a.plus(b)),
            _ => Number::Approximate(self.to_f64() + other.to_f64()),
        }
    }

    fn over(&self, divisor: &Number) -> Option<Number> {
        match (self, divisor) {
            (Number::Exact(a), Number::Exact(Value::Number(b))) => {
                (!b.is_zero()).then(|| Number::Exact(a.times(&Value::Number(b.recip()))))
            }
            _ => (divisor.to_f64() > 0.0)
                .then(|| Number::Approximate(self.to_f64() / divisor.to_f64())),
        }
    }
}
