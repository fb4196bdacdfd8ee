//! Calls, and the encodings of recursive definitions.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::dag::{self, Sexp};
use super::encode::Encoder;
use crate::base::deep;
use crate::logic::{Node, Term, Terms};
use crate::types::{FuncId, Type};
use crate::vc::Definition;

const FUEL_SORT: &str = "|sort.Fuel|";
const FUEL_VARIABLE: &str = "|fuel.n|";

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum FunctionEncoding {
    /// A quantified equation, with patterns left to Z3
    Axiomatic,
    /// A quantified equation that only the call triggers
    Decreasing,
    /// An extra argument limits the unfoldings
    FuelParam,
    /// One function per number of unfoldings left
    FuelMono,
    /// fuel-param, and calls on closed terms unfold freely
    FuelParamComputation,
    /// fuel-mono, and calls on closed terms unfold freely
    FuelMonoComputation,
    /// Z3's recursive definitions
    #[value(alias = "recfun")]
    DefineFunRec,
}

impl FunctionEncoding {
    pub fn uses_fuel(self) -> bool {
        !matches!(self, Self::Axiomatic | Self::Decreasing | Self::DefineFunRec)
    }

    fn passes_fuel(self) -> bool {
        matches!(self, Self::FuelParam | Self::FuelParamComputation)
    }

    pub fn computes(self) -> bool {
        matches!(self, Self::FuelParamComputation | Self::FuelMonoComputation)
    }
}

/// `level` successors of `Z`, or of the quantified fuel.
#[derive(Clone, Copy)]
struct Fuel {
    quantified: bool,
    level: u32,
}

/// The definition whose body is being encoded.
struct Within<'a> {
    /// The funcs that lead back to it.
    cycle: BTreeSet<FuncId>,
    /// The fuel for calls of those.
    fuel: Fuel,
    /// The parameters, if they are known to be closed terms.
    closed: &'a [Term],
}

pub(super) struct Functions<'a> {
    encoding: FunctionEncoding,
    max_fuel: u32,
    synonyms: bool,
    definitions: &'a BTreeMap<FuncId, Definition>,
    within: Option<Within<'a>>,
    /// For each uninterpreted func with a list parameter, its calls without bound variables, and
    /// their arguments.
    pub calls_on_lists: BTreeMap<FuncId, IndexMap<Sexp, Vec<Sexp>>>,
}

impl<'a> Functions<'a> {
    pub fn new(settings: &super::Settings, definitions: &'a BTreeMap<FuncId, Definition>) -> Self {
        let super::Settings { encoding, max_fuel, synonyms, .. } = *settings;
        let calls_on_lists = BTreeMap::new();
        Functions { encoding, max_fuel, synonyms, definitions, within: None, calls_on_lists }
    }

    /// The defined funcs that `start` calls, directly or not.
    fn callees(&self, terms: &Terms, start: FuncId) -> BTreeSet<FuncId> {
        let mut found = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(definition) = pending.pop().and_then(|func| self.definitions.get(&func)) {
            let called = terms.called_funcs(&[definition.body]).into_iter();
            pending.extend(
                called.filter(|func| self.definitions.contains_key(func) && found.insert(*func)),
            );
        }
        found
    }
}

impl<'a> Encoder<'a> {
    pub fn apply(&mut self, id: FuncId, args: &[Term]) -> Sexp {
        let func = &self.program[id];
        let mut encoded: Vec<Sexp> = args
            .iter()
            .zip(&func.params)
            .map(|(&arg, param)| self.term_at(arg, &param.ty))
            .collect();
        let Functions { encoding, max_fuel, definitions, within, .. } = &self.functions;
        let fuel = match within {
            Some(within) if within.cycle.contains(&id) => within.fuel,
            _ => Fuel { quantified: false, level: *max_fuel },
        };
        if encoding.computes()
            && definitions.contains_key(&id)
            && args.iter().all(|&arg| self.is_closed(arg))
        {
            encoded = self.mark_closed(id, &encoded);
        }
        let call = self.call_with(id, fuel, &encoded);
        if self.dag.has_variable(call) {
            self.state_result_type(id, fuel);
        } else {
            let membership = self.membership(call, &func.result);
            self.side_conditions.extend(membership);
            if func.body.is_none() && func.params.iter().any(|param| param.ty.element().is_some()) {
                self.functions.calls_on_lists.entry(id).or_default().insert(call, encoded);
            }
        }
        call
    }

    fn is_closed(&self, term: Term) -> bool {
        let closed_params = self.functions.within.as_ref().map_or(&[][..], |within| within.closed);
        self.terms.reachable(&[term], |_| true).into_iter().all(|part| match &self.terms[part] {
            Node::Symbol { .. } => closed_params.contains(&part),
            Node::Apply(func, ..) => {
                self.program[*func].body.is_some() || self.program[*func].computable
            }
            _ => true,
        })
    }

    /// Wraps arguments in `Lit`, an identity that only patterns can see.
    fn mark_closed(&mut self, id: FuncId, args: &[Sexp]) -> Vec<Sexp> {
        let params = self.program[id].params.iter();
        params.zip(args).map(|(param, &arg)| self.lit(&param.ty, arg)).collect()
    }

    fn lit(&mut self, ty: &Type, arg: Sexp) -> Sexp {
        let sort = self.sort(ty);
        let name = format!("|Lit.{}|", sort.trim_matches('|'));
        let any = self.dag.variable("|lit.x|");
        let marked = self.uninterpreted(&name, std::slice::from_ref(&sort), &sort, &[any]);
        let identity = self.dag.call("=", [marked, any]);
        self.side_conditions.insert(self.dag.forall(
            &[("|lit.x|".into(), sort)],
            vec![vec![marked]],
            identity,
        ));
        self.dag.call(name, [arg])
    }

    fn call_with(&mut self, id: FuncId, fuel: Fuel, args: &[Sexp]) -> Sexp {
        let func = &self.program[id];
        let mut sorts: Vec<String> = func.params.iter().map(|param| self.sort(&param.ty)).collect();
        let result = self.sort(&func.result);
        let (mut name, mut args) = (format!("|func.{}|", func.name), args.to_vec());
        match Some(self.functions.encoding).filter(|_| self.functions.definitions.contains_key(&id))
        {
            Some(FunctionEncoding::DefineFunRec) => return self.dag.call(name, args),
            Some(encoding) if encoding.passes_fuel() => {
                args.insert(0, self.fuel(fuel));
                sorts.insert(0, FUEL_SORT.into());
            }
            Some(encoding) if encoding.uses_fuel() => {
                name = format!("|func.{}.{}|", func.name, fuel.level)
            }
            _ => {}
        }
        self.uninterpreted(&name, &sorts, &result, &args)
    }

    fn fuel(&mut self, fuel: Fuel) -> Sexp {
        self.declarations.insert(format!("(declare-sort {FUEL_SORT} 0)"));
        let start = match fuel.quantified {
            true => self.dag.variable(FUEL_VARIABLE),
            false => self.uninterpreted("|fuel.Z|", &[], FUEL_SORT, &[]),
        };
        (0..fuel.level).fold(start, |less, _| {
            self.uninterpreted("|fuel.S|", &[FUEL_SORT.into()], FUEL_SORT, &[less])
        })
    }

    /// That every call of an unsigned func is non-negative.
    fn state_result_type(&mut self, id: FuncId, fuel: Fuel) {
        let func = &self.program[id];
        let passes_fuel =
            self.functions.encoding.passes_fuel() && self.functions.definitions.contains_key(&id);
        let recursing = self.functions.encoding == FunctionEncoding::DefineFunRec
            && self.functions.within.is_some();
        // Z3's recursive definitions give unsigned results by their bodies.
        if !func.result.is_unsigned() || (recursing && self.functions.definitions.contains_key(&id))
        {
            return;
        }
        let params = func.params.iter().enumerate();
        let mut variables: Vec<_> = params
            .map(|(position, param)| (format!("|arg.{position}|"), self.sort(&param.ty)))
            .collect();
        let args: Vec<Sexp> = variables.iter().map(|(name, _)| self.dag.variable(name)).collect();
        variables.extend(passes_fuel.then(|| (FUEL_VARIABLE.into(), FUEL_SORT.into())));
        let call = self.call_with(
            id,
            if passes_fuel { Fuel { quantified: true, level: 0 } } else { fuel },
            &args,
        );
        let membership = self.membership(call, &func.result).expect("an unsigned type");
        self.side_conditions.insert(self.dag.forall(&variables, vec![vec![call]], membership));
    }

    /// Adds the definitions: as side conditions, or as the command that is returned.
    pub fn define_functions(&mut self, line_break: &str) -> Option<String> {
        let Functions { encoding, max_fuel, definitions, .. } = self.functions;
        if encoding == FunctionEncoding::DefineFunRec {
            return (!definitions.is_empty()).then(|| self.recursive_definitions(line_break));
        }
        let quantified = encoding.passes_fuel();
        // Without any equation, a model would be free to ignore the definitions.
        let top = if encoding.uses_fuel() && !quantified { max_fuel.max(1) } else { 1 };
        for (&id, definition) in definitions {
            for level in 1..=top {
                let [more, less] = [level, level - 1].map(|level| Fuel { quantified, level });
                self.equation(id, definition, more, false, |this, _| {
                    this.body(id, definition, less, false)
                });
                if encoding.uses_fuel() && self.functions.synonyms {
                    self.equation(id, definition, more, false, |this, args| {
                        this.call_with(id, less, args)
                    });
                }
            }
            for level in (0..=if quantified { 0 } else { max_fuel }).filter(|_| encoding.computes())
            {
                let fuel = Fuel { quantified, level };
                self.equation(id, definition, fuel, true, |this, _| {
                    this.body(id, definition, fuel, true)
                });
            }
        }
        None
    }

    /// `∀ params. f(fuel, params) = right`, for parameters of their declared types.
    fn equation(
        &mut self,
        id: FuncId,
        definition: &Definition,
        fuel: Fuel,
        closed: bool,
        right: impl FnOnce(&mut Self, &[Sexp]) -> Sexp,
    ) {
        let (mut variables, guards) = self.bind(&definition.params);
        variables.extend(fuel.quantified.then(|| (FUEL_VARIABLE.into(), FUEL_SORT.into())));
        let mut args: Vec<Sexp> = definition.params.iter().map(|&param| self.term(param)).collect();
        if closed {
            args = self.mark_closed(id, &args);
        }
        let sides = [self.call_with(id, fuel, &args), right(self, &args)];
        let equal = self.dag.call("=", sides);
        let guarded = self.dag.implies(guards, equal);
        let patterns = match self.functions.encoding {
            FunctionEncoding::Axiomatic => Vec::new(),
            _ => vec![vec![sides[0]]],
        };
        self.side_conditions.insert(self.dag.forall(&variables, patterns, guarded));
    }

    fn body(&mut self, id: FuncId, definition: &'a Definition, fuel: Fuel, closed: bool) -> Sexp {
        let mut cycle = self.functions.callees(self.terms, id);
        cycle.retain(|&callee| self.functions.callees(self.terms, callee).contains(&id));
        let closed = if closed { &definition.params[..] } else { &[] };
        self.functions.within = Some(Within { cycle, fuel, closed });
        // Calls are encoded differently in here, so nothing carries over in either direction.
        let outside = std::mem::take(&mut self.encoded);
        let body = deep(|| self.term_at(definition.body, &self.program[id].result));
        self.encoded = outside;
        self.functions.within = None;
        body
    }

    fn recursive_definitions(&mut self, line_break: &str) -> String {
        let (mut heads, mut bodies) = (Vec::new(), Vec::new());
        for (&id, definition) in self.functions.definitions {
            let func = &self.program[id];
            let (variables, guards) = self.bind(&definition.params);
            heads.push(format!(
                "(|func.{}| ({}) {})",
                func.name,
                dag::declarations(&variables),
                self.sort(&func.result)
            ));
            let mut body = self.body(id, definition, Fuel { quantified: false, level: 0 }, false);
            // Outside of its parameters' types the recursion need not end.
            let sort = self.sort(&func.result);
            for guard in guards {
                let outside =
                    self.uninterpreted(&format!("|outside.{}|", func.name), &[], &sort, &[]);
                body = self.dag.call("ite", [guard, body, outside]);
            }
            bodies.push(self.text(body, line_break));
        }
        format!("(define-funs-rec ({}){line_break}({}))", heads.join(" "), bodies.join(line_break))
    }
}
