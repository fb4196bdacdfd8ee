//! A run as JUnit XML: a suite for each file, and a test case for each procedure.

use std::fmt::Write;

use indexmap::IndexMap;

use super::text::details;
use crate::verify::{Outcome, Project, Verdict};

struct Case {
    name: String,
    seconds: f64,
    /// The element, `failure` or `error`, and its message.
    problem: Option<(&'static str, String)>,
    details: String,
}

#[derive(Default)]
pub struct JunitReport {
    suites: IndexMap<String, Vec<Case>>,
}

impl JunitReport {
    /// An error in the input is a test case too, so that no dashboard shows the run as green.
    pub fn add_error(&mut self, file: &str, place: &str, message: &str) {
        let case = Case {
            name: place.into(),
            seconds: 0.0,
            problem: Some(("error", message.into())),
            details: String::new(),
        };
        self.suites.entry(file.into()).or_default().push(case);
    }

    pub fn add_outcome(&mut self, project: &Project, outcome: &Outcome) {
        let proc = &project.program[outcome.proc];
        let element = match outcome.verdict {
            Verdict::Verified => None,
            Verdict::Refuted { .. } | Verdict::Unsound(_) => Some("failure"),
            _ => Some("error"),
        };
        self.suites.entry(project.sources.name(proc.span.file).into()).or_default().push(Case {
            name: proc.name.clone(),
            seconds: outcome.time.as_secs_f64(),
            problem: element.map(|element| (element, outcome.verdict.line())),
            details: details(project, outcome),
        });
    }

    pub fn finish(self) -> String {
        let all: Vec<&Case> = self.suites.values().flatten().collect();
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"caesar\" {}>\n",
            totals(&all)
        );
        for (file, cases) in &self.suites {
            let file = escaped(file);
            let _ = writeln!(
                xml,
                "  <testsuite name=\"{file}\" {}>",
                totals(&cases.iter().collect::<Vec<_>>())
            );
            for Case { name, seconds, problem, details } in cases {
                let details = escaped(details);
                let content = match problem {
                    Some((element, message)) => {
                        format!("<{element} message=\"{}\">{details}</{element}>", escaped(message))
                    }
                    None if details.is_empty() => details,
                    None => format!("<system-out>{details}</system-out>"),
                };
                let _ = writeln!(
                    xml,
                    "    <testcase name=\"{}\" classname=\"{file}\" time=\"{seconds:.3}\">{content}</testcase>",
                    escaped(name)
                );
            }
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

fn totals(cases: &[&Case]) -> String {
    let count = |wanted| {
        cases
            .iter()
            .filter(|case| case.problem.as_ref().is_some_and(|(element, _)| *element == wanted))
            .count()
    };
    let seconds = cases.iter().fold(0.0, |sum, case| sum + case.seconds);
    format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{seconds:.3}\"",
        cases.len(),
        count("failure"),
        count("error")
    )
}

/// XML cannot hold most control characters at all, so they are replaced.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\n' | '\t' => out.push(character),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}
