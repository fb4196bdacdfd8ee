//! The Z3 queries worth trying for a goal, most promising first.

use clap::ValueEnum;

use super::options::Options;
use crate::logic::{Node, Term, Terms};
use crate::smt::{FunctionEncoding, Instantiation, Settings, Tactic, is_decidable};
use crate::vc::Theory;

const DEFAULT_FUEL: u32 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Attempt {
    pub settings: Settings,
    /// Leave the definitions out, and state them only for the calls at hand, this many levels deep.
    pub unfolding: Option<u32>,
    /// Look only for counterexamples with short lists.
    pub small_world: bool,
}

impl Attempt {
    /// How recursive funcs are treated, as the flags that say so.
    pub fn describe(&self) -> String {
        let Settings { encoding, max_fuel, .. } = self.settings;
        let name = encoding
            .to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default();
        match self.unfolding {
            Some(depth) => format!("the definitions unfolded to depth {depth} at each call"),
            None if encoding.uses_fuel() && max_fuel != DEFAULT_FUEL => {
                format!("--function-encoding {name} --max-fuel {max_fuel}")
            }
            None => format!("--function-encoding {name}"),
        }
    }
}

/// What makes a goal hard for Z3.
#[derive(Debug, Clone, Copy)]
pub struct Features {
    pub recursive: bool,
    pub quantified: bool,
    pub nonlinear: bool,
    pub lists: bool,
    /// Quantified, but within a logic that Z3 can decide.
    pub decidable: bool,
}

impl Features {
    pub fn of(terms: &Terms, theory: &Theory, assertions: &[Term], goal: &[Term]) -> Features {
        let parts = terms.reachable(&theory.with_bodies(assertions), |_| true);
        let any = |test: &dyn Fn(&Node) -> bool| parts.iter().any(|&part| test(&terms[part]));
        Features {
            lists: parts.iter().any(|&part| terms.ty(part).element().is_some()),
            decidable: goal.iter().any(|&formula| terms.has_bound_symbol(formula))
                && is_decidable(terms, goal),
            recursive: !theory.definitions.is_empty(),
            quantified: any(&|node| {
                !node.binds().is_empty()
                    || matches!(node, Node::Equal(a, _) if terms.ty(*a).element().is_some())
            }),
            nonlinear: any(&|node| match node {
                Node::Product(_) | Node::Quotient(..) => true,
                Node::Remainder(_, _, divisor) => terms.as_number(*divisor).is_none(),
                _ => false,
            }),
        }
    }
}

pub fn base_settings(options: &Options) -> Settings {
    Settings {
        encoding: options.encoding.unwrap_or(FunctionEncoding::FuelParam),
        max_fuel: options.max_fuel.unwrap_or(DEFAULT_FUEL),
        synonyms: !options.no_synonyms,
        instantiation: options.instantiation.unwrap_or(Instantiation::All),
        tactic: Tactic::Core,
        simplify: !options.no_simplify,
        seed: options.seed,
        rlimit: options.rlimit,
        pretty: !options.compact_scripts,
    }
}

/// Whatever the user has fixed is the same in all of them.
pub fn attempts(options: &Options, features: Features) -> Vec<Attempt> {
    use FunctionEncoding::{Decreasing, DefineFunRec, FuelParamComputation};
    let base = base_settings(options);
    let plain = |settings| Attempt { settings, unfolding: None, small_world: false };
    let using = |instantiation| Settings {
        instantiation: options.instantiation.unwrap_or(instantiation),
        ..base
    };
    // Model-based instantiation rarely ends on a recursive definition.
    let first = if features.recursive { using(Instantiation::EMatching) } else { base };
    let mut attempts = vec![plain(first)];

    if features.recursive && options.leaves_encoding_open() {
        let unfolded = |depth, tactic| Attempt {
            settings: Settings { tactic, ..base },
            unfolding: Some(depth),
            small_world: false,
        };
        attempts.extend([
            unfolded(2, Tactic::Core),
            plain(Settings { encoding: FuelParamComputation, ..first }),
            plain(Settings { max_fuel: 5, ..first }),
            plain(Settings { encoding: DefineFunRec, ..base }),
            plain(Settings { encoding: Decreasing, ..first }),
            unfolded(12, Tactic::Core),
        ]);
        attempts.extend(features.nonlinear.then(|| unfolded(1, Tactic::ByLogic)));
    }
    if features.nonlinear {
        attempts.push(plain(Settings { tactic: Tactic::OlderArithmetic, ..first }));
    }
    if (features.nonlinear || features.quantified)
        && !features.recursive
        && options.instantiation.is_none()
    {
        attempts.insert(1, plain(Settings { tactic: Tactic::ByLogic, ..base }));
    }
    if features.recursive {
        attempts.push(plain(base));
    } else if features.quantified {
        attempts.extend([Instantiation::EMatching, Instantiation::Mbqi].map(using).map(plain));
    }
    if features.lists && features.quantified && options.leaves_encoding_open() {
        attempts.insert(
            1,
            Attempt {
                settings: base,
                unfolding: features.recursive.then_some(8),
                small_world: true,
            },
        );
    }
    if features.decidable && !features.recursive && options.instantiation.is_none() {
        attempts.insert(1, plain(Settings { tactic: Tactic::Alternation, ..base }));
    }
    let mut distinct = Vec::new();
    for attempt in attempts {
        if !distinct.contains(&attempt) {
            distinct.push(attempt);
        }
    }
    distinct
}

impl Options {
    /// Whether no flag says how to encode recursive funcs.
    pub(super) fn leaves_encoding_open(&self) -> bool {
        self.encoding.is_none() && self.max_fuel.is_none() && !self.no_synonyms
    }
}
