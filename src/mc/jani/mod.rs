//! An automaton as a JANI model (<https://jani-spec.org>).

mod edges;
mod expressions;
mod term;

use serde_json::{Value as Json, json};

use super::Automaton;
use super::automaton::{Action, BLOCKED, ENDS};
use super::constants::Inputs;
use super::executable::{check_expr, restriction};
use crate::base::{Budget, deep};
use crate::source::Diagnostic;
use crate::syntax::Direction;
use crate::types::{Calculus, Type, Var};
use edges::{Edges, Merger, literal, location_name, resting_value};
use expressions::{Bindings, Extended, Translator, is_real, jani_type};
use term::{Term, object, unquote_integers};

pub const REWARD: &str = "reward";
pub const DIVERGENCE: &str = "diverge_prob";
pub const CAN_DIVERGE: &str = "can_diverge";
pub const EVIDENCE: &str = "evidence";

/// Longer models are written without indentation.
const MAX_INDENTED: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Options {
    pub skip_quantitative_pre: bool,
    pub inputs_are_variables: bool,
    pub free_outputs: bool,
    /// Whether given inputs are written into the model, or left for the command line of Storm.
    pub define_constants: bool,
}

pub struct Model {
    pub text: String,
    /// `name=value` for each given input that the model leaves open.
    pub constants: Vec<String>,
    pub direction: Direction,
    pub has_choices: bool,
    pub is_recursive: bool,
    pub warnings: Vec<Diagnostic>,
}

pub fn export(
    automaton: &Automaton,
    inputs: &Inputs,
    options: Options,
    budget: &Budget,
) -> Result<Model, Diagnostic> {
    let mut translator = Translator::new(automaton.program, budget);
    // Inputs are named first, since users pass them by name.
    let mut declared = Bindings::default();
    let proc = automaton.proc;
    let vars = proc.inputs.iter().map(|var| (var, false));
    for (var, may_be_infinite) in
        vars.chain(automaton.variables.iter().map(|var| (var, var.ty == Type::EUReal)))
    {
        let name = translator.names.fresh(&var.name);
        let infinite = match may_be_infinite {
            true => Term::name(&translator.names.fresh(&format!("{name}_is_infinite")), false),
            false => false.into(),
        };
        declared.insert(
            var.clone(),
            Extended { infinite, finite: Term::name(&name, is_real(&var.ty)) },
        );
    }
    let [reward, ended, blocked] =
        [REWARD, "ended", "blocked"].map(|wish| translator.names.fresh(wish));
    let mut writer = Writer { automaton, inputs, options, declared, reward, ended, blocked };
    let restriction = writer.restriction(&mut translator)?;
    let (declared, reward) = (&writer.declared, &writer.reward);
    let edges =
        Merger { automaton, translator: &mut translator, declared, reward, budget }.edges()?;
    Ok(writer.model(restriction, edges, translator.definitions()?))
}

struct Writer<'a> {
    automaton: &'a Automaton<'a>,
    inputs: &'a Inputs,
    options: Options,
    declared: Bindings,
    /// The names of the transient variables.
    reward: String,
    ended: String,
    blocked: String,
}

impl Writer<'_> {
    fn restriction(&mut self, translator: &mut Translator) -> Result<Term, Diagnostic> {
        let Automaton { proc, program, .. } = self.automaton;
        let mut admitted = Term::from(true);
        for pre in &proc.pres {
            if let Some(condition) = restriction(pre, proc.direction) {
                check_expr(program, &condition, &mut Default::default())?;
                admitted =
                    admitted.and(&translator.translate(&condition, &[&self.declared])?.finite);
            } else if !self.options.skip_quantitative_pre {
                return Err(Diagnostic::error(
                    pre.span,
                    "JANI cannot express a quantitative `pre`",
                )
                .with_help("pass `--jani-skip-quant-pre` to leave it out"));
            }
        }
        for var in self.free_variables().filter(|var| is_real(&var.ty) && var.ty.is_unsigned()) {
            admitted = admitted.and(&Term::zero().compare("≤", &self.declared[var].finite));
        }
        Ok(admitted)
    }

    /// The variables without an initial value.
    fn free_variables(&self) -> impl Iterator<Item = &Var> {
        let proc = self.automaton.proc;
        let is_free =
            |var: &&Var| self.options.inputs_are_variables && !self.inputs.contains_key(*var);
        proc.inputs
            .iter()
            .filter(is_free)
            .chain(proc.outputs.iter().filter(|_| self.options.free_outputs))
    }

    fn model(&self, restriction: Term, edges: Edges, functions: Vec<Json>) -> Model {
        let proc = self.automaton.proc;
        let has_choices = self.automaton.first_choice().is_some();
        let is_recursive = !functions.is_empty();
        let (constants, open) = self.constants();
        let variables = self.variables(&edges);
        let locations = edges.locations.iter().map(|&node| {
            let labels = [(&self.ended, node < ENDS), (&self.blocked, node == BLOCKED)];
            let set = labels.iter().filter(|(_, holds)| *holds);
            let values: Vec<_> = set.map(|(name, _)| json!({"ref": name, "value": true})).collect();
            json!({"name": location_name(node), "transient-values": values})
        });
        let automaton = object([
            ("name", json!("main")),
            ("locations", locations.collect()),
            ("initial-locations", json!([location_name(self.automaton.entry)])),
            ("edges", edges.json.into()),
        ]);
        let features = ["derived-operators"].into_iter().chain(is_recursive.then_some("functions"));
        let fields = [
            ("jani-version", json!(1)),
            ("name", json!(proc.name)),
            ("type", json!(if has_choices { "mdp" } else { "dtmc" })),
            ("features", features.collect()),
            ("actions", json!([])),
            ("constants", constants.into()),
            ("variables", variables.into()),
            ("restrict-initial", object([("exp", restriction.json())])),
            ("properties", self.properties().into()),
            ("automata", vec![automaton].into()),
            ("system", json!({"elements": [{"automaton": "main"}]})),
        ];
        let model =
            object(fields.into_iter().chain(is_recursive.then(|| ("functions", functions.into()))));
        let text = deep(|| match model.to_string() {
            compact if compact.len() > MAX_INDENTED => compact + "\n",
            _ => format!("{model:#}\n"),
        });
        let (direction, warnings) = (proc.direction, self.warnings());
        Model {
            text: unquote_integers(&text),
            constants: open,
            direction,
            has_choices,
            is_recursive,
            warnings,
        }
    }

    fn constants(&self) -> (Vec<Json>, Vec<String>) {
        let (mut constants, mut open) = (Vec::new(), Vec::new());
        for input in
            self.automaton.proc.inputs.iter().filter(|_| !self.options.inputs_are_variables)
        {
            let name = self.declared[input].finite.json();
            let mut constant = json!({"name": name, "type": jani_type(&input.ty)});
            match self.inputs.get(input) {
                Some(value) if self.options.define_constants => {
                    constant["value"] = literal(value).json()
                }
                Some(value) => open.push(format!("{}={value}", name.as_str().unwrap_or_default())),
                None => {}
            }
            constants.push(constant);
        }
        (constants, open)
    }

    fn variables(&self, edges: &Edges) -> Vec<Json> {
        let Automaton { proc, variables, .. } = self.automaton;
        let declare = |name: &Term, ty: &Type, initial: Option<Term>| {
            let initial = initial.map(|value| ("initial-value", value.json()));
            object([("name", name.json()), ("type", jani_type(ty))].into_iter().chain(initial))
        };
        let mut all = Vec::new();
        for input in proc.inputs.iter().filter(|_| self.options.inputs_are_variables) {
            all.push(declare(
                &self.declared[input].finite,
                &input.ty,
                self.inputs.get(input).map(literal),
            ));
        }
        for (slot, var) in variables.iter().enumerate() {
            let is_free = self.options.free_outputs && slot < proc.outputs.len();
            if is_free || edges.slots.contains(&slot) {
                let (names, initial) = (&self.declared[var], resting_value(&var.ty));
                all.push(declare(&names.finite, &var.ty, (!is_free).then_some(initial.finite)));
                if var.ty == Type::EUReal {
                    all.push(declare(
                        &names.infinite,
                        &Type::Bool,
                        (!is_free).then_some(initial.infinite),
                    ));
                }
            }
        }
        let transient = |name: &str, ty: &str, initial: Json| json!({"name": name, "type": ty, "transient": true, "initial-value": initial});
        all.push(transient(&self.reward, "real", json!(0)));
        all.extend([&self.ended, &self.blocked].map(|name| transient(name, "bool", json!(false))));
        all
    }

    fn properties(&self) -> Vec<Json> {
        let proc = self.automaton.proc;
        let extreme = proc.direction.pick("min", "max");
        let single = self.free_variables().next().is_none();
        let property = |name: &str, several: &str, values: Json| {
            let fun = if single { "values" } else { several };
            let filter =
                json!({"op": "filter", "fun": fun, "values": values, "states": {"op": "initial"}});
            json!({"name": name, "expression": filter})
        };
        let never = |op: &str, label: &str| json!({"op": op, "exp": {"op": "G", "exp": {"op": "¬", "exp": label}}});
        // With `reach`, a run that never ends would count as ∞.
        let total =
            json!({"op": format!("E{extreme}"), "exp": self.reward, "accumulate": ["steps"]});
        let probability = format!("P{extreme}");
        let mut properties = vec![
            property(REWARD, extreme, total),
            property(DIVERGENCE, extreme, never(&probability, &self.ended)),
            property(CAN_DIVERGE, "∃", never("∃", &self.ended)),
        ];
        if proc.calculus == Some(Calculus::Cwp) {
            properties.push(property(EVIDENCE, extreme, never(&probability, &self.blocked)));
        }
        properties
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let unset = self.automaton.nodes.iter().rev().filter_map(|node| match node.action {
            Action::Unset(slot) => Some(&self.automaton.variables[slot]),
            _ => None,
        });
        let warning = |var: &Var| {
            let message =
                format!("`{}` may be read before it has a value; in JANI it is then 0", var.name);
            Diagnostic::warning(var.span, message)
        };
        unset.map(warning).collect()
    }
}
