//! Deciding a goal by splitting on the linear forms that it compares.
//!
//! An unrolled loop has thousands of conditions, but they compare only a few forms with different
//! constants. Once those forms are pinned down, the goal folds to a constant. Small goals are
//! settled this way in less time than Z3 takes to start.

use super::confirm::is_input;
use super::elimination::{self, Feasibility};
use crate::base::{Rational, deep};
use crate::logic::{Facts, Linear, Node, Relation, Rewriter, Term, TermMap, Terms};
use crate::types::{Type, Value};

pub enum Finding {
    Unsatisfiable,
    /// Values for the symbols that matter.
    Satisfied(TermMap<Value>),
    Undecided,
    /// Told to stop.
    Abandoned,
}

/// The splittable atoms of a formula.
#[derive(Default)]
pub struct Census {
    /// By form, or by the atom itself if it compares nothing.
    groups: TermMap<Group>,
    pub size: usize,
    /// Whether all atoms are linear in symbols, so that every case can be decided.
    pub is_linear: bool,
}

#[derive(Default)]
struct Group {
    uses: usize,
    atoms: Vec<Term>,
}

impl Census {
    pub fn of(terms: &mut Terms, formula: Term) -> Census {
        let parts = terms.reachable(&[formula], |_| true);
        let mut census = Census { size: parts.len(), is_linear: true, ..Census::default() };
        census.count(terms, formula);
        for part in parts {
            terms.step();
            terms[part].children().into_iter().for_each(|child| census.count(terms, child));
            match terms[part] {
                Node::Extreme(_, a, b) if !terms.is_piecewise(a) && !terms.is_piecewise(b) => {
                    let ordered = terms.le(a, b);
                    census.count(terms, terms.atom_and_truth(ordered).0);
                }
                Node::Apply(..) if is_input(&terms[part]) => {}
                Node::Product(_) | Node::Quotient(..) | Node::Remainder(..) | Node::Apply(..) => {
                    census.is_linear = false
                }
                _ => {
                    census.is_linear &= terms.ty(part).is_number() || *terms.ty(part) == Type::Bool
                }
            }
        }
        census
    }

    fn count(&mut self, terms: &Terms, term: Term) {
        if is_atom(terms, term) {
            let key = if let Node::Bound(_, form, _) = terms[term] { form } else { term };
            let group = self.groups.entry(key).or_default();
            group.uses += 1;
            group.atoms.push(term);
        }
    }

    pub fn forms(&self) -> usize {
        self.groups.len()
    }

    /// The middle comparison of the form that is used most.
    fn best_split(self, terms: &mut Terms, facts: &Facts) -> Option<Term> {
        let (_, Group { mut atoms, .. }) = self
            .groups
            .into_iter()
            .max_by_key(|(key, group)| (group.uses, std::cmp::Reverse(*key)))?;
        let threshold =
            |atom: &Term| if let Node::Bound(_, _, k) = &terms[*atom] { Some(k) } else { None };
        atoms.sort_unstable_by_key(|atom| (threshold(atom), *atom));
        atoms.dedup();
        let middle = atoms[atoms.len() / 2];
        match terms[middle].clone() {
            Node::Bound(Relation::Eq, form, k) => around(terms, facts, form, &k),
            _ => Some(middle),
        }
    }
}

fn is_atom(terms: &Terms, term: Term) -> bool {
    let splittable = match terms[term] {
        Node::Bool(_) | Node::Not(_) | Node::And(_) | Node::Ite(..) => false,
        Node::Equal(a, _) => *terms.ty(a) != Type::Bool,
        _ => *terms.ty(term) == Type::Bool,
    };
    splittable && !terms.is_piecewise(term)
}

/// An open one of `form < k` and `form ≤ k`. Together they decide `form = k` by intervals alone.
fn around(terms: &mut Terms, facts: &Facts, form: Term, k: &Rational) -> Option<Term> {
    let bounds = [Relation::Lt, Relation::Le].map(|relation| terms.bound(relation, form, k));
    bounds.into_iter().find(|&bound| facts.decide(terms, bound).is_none())
}

pub struct CaseAnalysis<'a> {
    facts: Facts,
    /// Asked before each case, with the steps taken so far.
    keep_going: &'a mut dyn FnMut(u64) -> bool,
    first_step: u64,
}

impl CaseAnalysis<'_> {
    /// The formulas must be free of binders.
    pub fn run(
        terms: &mut Terms,
        hypotheses: Term,
        violation: Term,
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> Finding {
        let mut analysis =
            CaseAnalysis { facts: Facts::default(), keep_going, first_step: terms.steps() };
        analysis.case(terms, Term::TRUE, [violation, hypotheses])
    }

    /// Looks for a model of `formulas` in which the facts and `literal` hold.
    fn case(&mut self, terms: &mut Terms, literal: Term, formulas: [Term; 2]) -> Finding {
        if !(self.keep_going)(terms.steps() - self.first_step) {
            return Finding::Abandoned;
        }
        let mark = self.facts.mark();
        let finding = terms.scratch(|terms| match self.propagate(terms, literal, formulas) {
            Some(formulas) => deep(|| self.split(terms, formulas)),
            None => Finding::Unsatisfiable,
        });
        self.facts.undo(mark);
        finding
    }

    /// Simplifies, and assumes the literals that this lays bare. `None` at a contradiction.
    fn propagate(
        &mut self,
        terms: &mut Terms,
        literal: Term,
        mut formulas: [Term; 2],
    ) -> Option<[Term; 2]> {
        self.facts.assume(terms, literal).then_some(())?;
        let mut simplified_at = 0;
        loop {
            for unit in formulas.iter().flat_map(|&formula| terms.conjuncts(formula)) {
                if unit == Term::FALSE || is_atom(terms, terms.atom_and_truth(unit).0) {
                    self.facts.assume(terms, unit).then_some(())?;
                }
            }
            if std::mem::replace(&mut simplified_at, self.facts.mark()) == self.facts.mark() {
                return Some(formulas);
            }
            let mut rewriter = Rewriter::new(&self.facts);
            for formula in formulas.iter_mut().rev() {
                *formula = Some(rewriter.term(terms, *formula))
                    .filter(|&simpler| simpler != Term::FALSE)?;
            }
        }
    }

    fn split(&mut self, terms: &mut Terms, formulas: [Term; 2]) -> Finding {
        // The violation comes first: most hypotheses have no bearing on it.
        let literal = match formulas.into_iter().find(|&formula| formula != Term::TRUE) {
            Some(open) => Census::of(terms, open).best_split(terms, &self.facts),
            None => match self.leaf(terms) {
                Ok(finding) => return finding,
                Err(literal) => literal,
            },
        };
        let Some(literal) = literal.filter(|&literal| self.facts.decide(terms, literal).is_none())
        else {
            return Finding::Undecided;
        };
        // Small values first, for small counterexamples.
        let (atom, _) = terms.atom_and_truth(literal);
        let first = terms.literal(atom, matches!(terms[atom], Node::Bound(..)));
        match self.case(terms, first, formulas) {
            Finding::Unsatisfiable => {
                let second = terms.not(first);
                self.case(terms, second, formulas)
            }
            other => other,
        }
    }

    /// The formulas hold, so the question is whether the facts can. `Err` asks for another split.
    fn leaf(&mut self, terms: &mut Terms) -> Result<Finding, Option<Term>> {
        let solution = match elimination::solve(terms, &self.facts) {
            Feasibility::Infeasible => return Ok(Finding::Unsatisfiable),
            Feasibility::Unknown => return Ok(Finding::Undecided),
            Feasibility::Solution(solution) => solution,
        };
        let value_of = |atom: Term, number: &Rational| match terms.ty(atom) {
            Type::EUReal if number.is_negative() => Value::Infinity,
            _ => Value::Number(number.clone()),
        };
        let mut values: TermMap<Value> =
            solution.iter().map(|(&atom, number)| (atom, value_of(atom, number))).collect();
        for (atom, truth) in self.facts.truths() {
            let Node::Bound(_, form, k) = terms[atom].clone() else {
                values.insert(atom, Value::Bool(truth));
                continue;
            };
            let form_value = Linear::of(terms, form).parts.iter().fold(
                Rational::ZERO,
                |sum, (part, coefficient)| {
                    &sum + &(coefficient * solution.get(part).unwrap_or(&Rational::ZERO))
                },
            );
            if form_value == k {
                return Err(around(terms, &self.facts, form, &k));
            }
        }
        let independent = values.keys().all(|&atom| is_input(&terms[atom]));
        Ok(if independent { Finding::Satisfied(values) } else { Finding::Undecided })
    }
}
