//! A whole query as SMT-LIB text.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::encode::{Encoder, symbol_name};
use super::extrema;
use super::functions::{FunctionEncoding, Functions};
use super::probes::Shape;
use crate::logic::{Term, Terms};
use crate::types::{FuncId, Program};
use crate::vc::Definition;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Instantiation {
    /// Patterns and models
    All,
    /// Patterns only
    EMatching,
    /// Models only
    Mbqi,
    /// Neither
    None,
}

/// Which of Z3's engines runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tactic {
    /// The SMT core after cheap rewriting.
    Core,
    /// The SMT core with the older arithmetic solver, whose nonlinear heuristics differ.
    OlderArithmetic,
    /// Whatever Z3 picks for the logic, such as `nlsat` or `qsat`.
    ByLogic,
    /// Elimination of quantifiers from linear arithmetic, innermost first.
    Alternation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    pub encoding: FunctionEncoding,
    pub max_fuel: u32,
    pub synonyms: bool,
    pub instantiation: Instantiation,
    pub tactic: Tactic,
    pub simplify: bool,
    pub seed: u32,
    pub rlimit: Option<u32>,
    pub pretty: bool,
}

/// Whether the assertions have a model, given the definitions.
pub struct Query<'a> {
    pub assertions: &'a [Term],
    pub definitions: &'a BTreeMap<FuncId, Definition>,
    /// More terms that a model should give values to.
    pub wanted: &'a [Term],
}

#[derive(Debug, Clone)]
pub struct Script {
    /// Declarations and assertions.
    pub(super) problem: String,
    pub(super) check: String,
    pub(super) shapes: Vec<(Term, Shape)>,
    pub(super) questions: Vec<String>,
    /// Boolean symbols with their names, of which an unsatisfiable core is wanted.
    pub(super) assumptions: Vec<(Term, String)>,
}

impl Script {
    pub fn new(program: &Program, terms: &mut Terms, query: &Query, settings: &Settings) -> Script {
        let bodies = query.definitions.values().map(|definition| definition.body);
        let roots: Vec<Term> = query.assertions.iter().copied().chain(bodies).collect();
        let extrema = extrema::definitions(terms, &roots);

        let line_break = if settings.pretty { "\n  " } else { " " };
        let mut encoder = Encoder::new(program, terms, Functions::new(settings, query.definitions));
        let assertions: Vec<_> =
            extrema.iter().chain(query.assertions).map(|&term| encoder.term(term)).collect();
        let recursive = encoder.define_functions(line_break);
        let (shapes, questions) = encoder.probes(&[query.assertions, query.wanted].concat());
        encoder.equate_calls_on_equal_lists();

        let mut problem = String::new();
        for command in encoder.declarations.iter().chain(&recursive) {
            let _ = writeln!(problem, "{command}");
        }
        for &assertion in encoder.side_conditions.iter().chain(&assertions) {
            let _ = writeln!(problem, "(assert {})", encoder.text(assertion, line_break));
        }
        Script {
            problem,
            check: settings.check_command(),
            shapes,
            questions,
            assumptions: Vec::new(),
        }
    }

    /// Checks under `symbols`, which the query must have wanted. Only Z3's default solver can.
    pub fn assuming(self, terms: &Terms, symbols: &[Term]) -> Script {
        let assumptions: Vec<_> =
            symbols.iter().map(|&symbol| (symbol, symbol_name(terms, symbol))).collect();
        let names: Vec<&str> = assumptions.iter().map(|(_, name)| name.as_str()).collect();
        Script { check: format!("(check-sat-assuming ({}))", names.join(" ")), assumptions, ..self }
    }

    pub fn text(&self) -> String {
        format!("{}{}\n", self.problem, self.check)
    }
}

impl Settings {
    /// Options go with the command, because those set by `set-option` hold for all threads.
    /// The resource limit is the exception.
    fn check_command(&self) -> String {
        let tactic = match self.tactic {
            Tactic::ByLogic => "default",
            Tactic::Alternation => "(then simplify qe_rec smt)",
            _ if self.simplify => "(then simplify propagate-values solve-eqs smt)",
            _ => "smt",
        };
        let mut options = format!(":random_seed {}", self.seed);
        if self.tactic == Tactic::OlderArithmetic {
            options += " :arith.solver 2";
        }
        if matches!(self.instantiation, Instantiation::EMatching | Instantiation::None) {
            options += " :auto_config false :mbqi false :candidate_models true";
        }
        if matches!(self.instantiation, Instantiation::Mbqi | Instantiation::None) {
            options += " :ematching false";
        }
        if self.encoding.computes() {
            options += " :qi.eager_threshold 1000.0 :qi.lazy_threshold 2000.0";
        }
        let limit =
            self.rlimit.map(|limit| format!("(set-option :reproducible-resource-limit {limit})\n"));
        format!("{}(check-sat-using (using-params {tactic} {options}))", limit.unwrap_or_default())
    }
}
