//! Why a goal fails in one state: the branches taken there, and the inequality at their end.

use super::parametric::{Failure, Parametric};
use super::polynomial::{Monomial, Polynomial};
use super::region::{Margin, Region, Requirement};
use super::simplex::Row;
use crate::base::{Rational, deep};
use crate::logic::{Node, Relation, Term, TermMap, TermSet};
use crate::solve::Model;
use crate::syntax::Direction;
use crate::types::Value;

/// Monomials in one product.
const MAX_MONOMIALS: usize = 5000;

/// What a counterexample teaches about the coefficients.
pub struct Lesson {
    /// For the state itself.
    pub at_state: Row,
    /// For all states that take the same branches, if the inequality is simple enough.
    pub around_state: Option<Requirement>,
}

/// How to resolve a choice in the bound's favour, such as `if ⊓` in a coproc. One arm that meets
/// the bound is enough, and no linear condition says "one of the two".
pub struct Policy {
    pub favourable: Direction,
    pub pick: Pick,
    /// Whether such a choice has come up.
    pub used: bool,
}

#[derive(Clone, Copy)]
pub enum Pick {
    /// The arm that is better for the candidate at hand.
    Best,
    First,
    Second,
}

/// `None` if the failure is no inequality that is linear in the coefficients.
pub fn lesson(goals: &mut Parametric, failure: &Failure, policy: &mut Policy) -> Option<Lesson> {
    let mut trace = Trace {
        goals,
        model: &failure.model,
        policy,
        values: TermMap::default(),
        polynomials: TermMap::default(),
        followed: TermSet::default(),
        region: Region::default(),
        margin: None,
    };
    trace.follow(failure.hypotheses, false)?;
    trace.follow(failure.violation, true)?;
    let Trace { goals, values, region, margin, .. } = trace;

    let mut split = Margin::default();
    for (monomial, factor) in margin?.parts() {
        let (coefficients, rest): (Monomial, Monomial) =
            monomial.iter().copied().partition(|atom| goals.parameter(*atom).is_some());
        let part = match coefficients[..] {
            [] => &mut split.fixed,
            [only] => split.parts.entry(goals.parameter(only)?).or_default(),
            _ => return None,
        };
        part.add_monomial(rest, factor);
    }
    let at_state = split.at(|monomial| {
        monomial.iter().fold(Rational::ONE, |product, atom| &product * &values[atom])
    });
    let is_free =
        |atom| matches!(goals.terms[atom], Node::Symbol { .. } | Node::Len(_) | Node::Select(..));
    let is_simple =
        split.degree() <= 2 && split.polynomials().flat_map(Polynomial::atoms).all(is_free);
    Some(Lesson {
        at_state,
        around_state: is_simple.then(|| Requirement::new(&goals.terms, region, split)),
    })
}

struct Trace<'t, 'a> {
    goals: &'t mut Parametric<'a>,
    model: &'t Model,
    policy: &'t mut Policy,
    /// Truth values are 0 and 1.
    values: TermMap<Rational>,
    polynomials: TermMap<Polynomial>,
    followed: TermSet,
    region: Region,
    /// Negative in this state, and to blame for the violation.
    margin: Option<Polynomial>,
}

impl Trace<'_, '_> {
    fn holds(&mut self, condition: Term) -> Option<bool> {
        Some(self.value(condition)?.is_one())
    }

    fn value(&mut self, term: Term) -> Option<Rational> {
        if let Some(known) = self.values.get(&term) {
            return Some(known.clone());
        }
        self.goals.terms.step();
        let value = deep(|| self.compute(term))?;
        self.values.insert(term, value.clone());
        Some(value)
    }

    fn compute(&mut self, term: Term) -> Option<Rational> {
        let truth = |holds: bool| Rational::integer(holds.into());
        Some(match self.goals.terms[term].clone() {
            Node::Bool(holds) => truth(holds),
            Node::Number(number) => number,
            Node::Not(operand) => truth(!self.holds(operand)?),
            Node::And(operands) => truth(self.first_false(&operands)?.is_none()),
            Node::Ite(condition, then, otherwise) => {
                let taken = if self.holds(condition)? { then } else { otherwise };
                self.value(taken)?
            }
            Node::Sum(constant, parts) => {
                parts.iter().try_fold(constant, |sum, (atom, factor)| {
                    Some(&sum + &(factor * &self.value(*atom)?))
                })?
            }
            Node::Product(factors) => {
                factors.iter().try_fold(Rational::ONE, |product, factor| {
                    Some(&product * &self.value(*factor)?)
                })?
            }
            Node::Extreme(direction, a, b) => {
                direction.pick::<fn(_, _) -> _>(Ord::min, Ord::max)(self.value(a)?, self.value(b)?)
            }
            Node::Bound(relation, form, k) => {
                let order = self.value(form)?.cmp(&k);
                truth(match relation {
                    Relation::Le => order.is_le(),
                    Relation::Lt => order.is_lt(),
                    Relation::Eq => order.is_eq(),
                })
            }
            // What has no value played no part for this candidate, so any value will do.
            _ => match self
                .goals
                .evaluate(self.model, term)
                .unwrap_or_else(|| Value::default_of(self.goals.terms.ty(term)))
            {
                Value::Bool(holds) => truth(holds),
                Value::Number(number) => number,
                Value::Infinity => Rational::integer(-1),
                Value::List(_) | Value::Element(..) => return None,
            },
        })
    }

    fn first_false(&mut self, operands: &[Term]) -> Option<Option<Term>> {
        for &operand in operands {
            if !self.holds(operand)? {
                return Some(Some(operand));
            }
        }
        Some(None)
    }

    /// Narrows the region until `condition` keeps its value, as far as the state decides that.
    /// With `blame`, a comparison that involves coefficients becomes the margin.
    fn follow(&mut self, condition: Term, blame: bool) -> Option<()> {
        if !self.followed.insert(condition) && (!blame || self.margin.is_some()) {
            return Some(());
        }
        self.goals.terms.step();
        deep(|| match self.goals.terms[condition].clone() {
            Node::Not(operand) => self.follow(operand, blame),
            Node::And(operands) => match self.first_false(&operands)? {
                Some(operand) => self.follow(operand, blame),
                None => operands.iter().try_for_each(|&operand| self.follow(operand, blame)),
            },
            Node::Ite(choice, then, otherwise) => {
                let taken = if self.holds(choice)? { then } else { otherwise };
                self.follow(taken, blame)?;
                self.follow(choice, blame)
            }
            Node::Equal(a, b) if self.goals.terms.ty(a) == self.goals.terms.ty(condition) => {
                self.follow(a, blame)?;
                self.follow(b, blame)
            }
            Node::Bound(relation, form, k) => self.follow_bound(relation, form, k, blame),
            _ => Some(()),
        })
    }

    fn follow_bound(
        &mut self,
        relation: Relation,
        form: Term,
        k: Rational,
        blame: bool,
    ) -> Option<()> {
        let order = self.value(form)?.cmp(&k);
        let above = self.polynomial(form)?.minus(&Polynomial::constant(k));
        let below = above.scaled(&Rational::integer(-1));
        if self.has_coefficients(&above) {
            // Only a strict inequality has a closed negation.
            if blame && self.margin.is_none() {
                self.margin = match relation {
                    Relation::Le | Relation::Eq if order.is_gt() => Some(below),
                    Relation::Lt | Relation::Eq if order.is_lt() => Some(above),
                    _ => None,
                };
            }
            return Some(());
        }
        let mut restrict = |value, strict| self.region.restrict(&self.goals.terms, value, strict);
        match relation {
            Relation::Le if order.is_le() => restrict(below, false),
            Relation::Lt if order.is_ge() => restrict(above, false),
            _ if order.is_lt() => restrict(below, true),
            _ if order.is_gt() => restrict(above, true),
            _ => [above, below].into_iter().for_each(|value| restrict(value, false)),
        }
        Some(())
    }

    fn has_coefficients(&self, polynomial: &Polynomial) -> bool {
        polynomial.atoms().any(|atom| self.goals.parameter(atom).is_some())
    }

    /// What `term` comes to in the region, which this narrows as needed.
    fn polynomial(&mut self, term: Term) -> Option<Polynomial> {
        if let Some(known) = self.polynomials.get(&term) {
            return Some(known.clone());
        }
        self.goals.terms.step();
        let polynomial = deep(|| self.expand(term))?;
        self.polynomials.insert(term, polynomial.clone());
        Some(polynomial)
    }

    fn expand(&mut self, term: Term) -> Option<Polynomial> {
        match self.goals.terms[term].clone() {
            Node::Number(number) => Some(Polynomial::constant(number)),
            Node::Sum(constant, parts) => {
                let mut sum = Polynomial::constant(constant);
                for (atom, factor) in &parts {
                    sum.add(factor, &self.polynomial(*atom)?);
                }
                Some(sum)
            }
            Node::Product(factors) => {
                factors.iter().try_fold(Polynomial::constant(Rational::ONE), |product, &factor| {
                    let factor = self.polynomial(factor)?;
                    let size = product.parts().len() * factor.parts().len();
                    (size <= MAX_MONOMIALS).then(|| product.times(&factor))
                })
            }
            Node::Ite(condition, then, otherwise) => {
                self.follow(condition, false)?;
                let taken = if self.holds(condition)? { then } else { otherwise };
                self.polynomial(taken)
            }
            Node::Extreme(direction, a, b) => {
                let mut arms = [self.polynomial(a)?, self.polynomial(b)?];
                let larger = usize::from(self.value(a)? <= self.value(b)?);
                let gap = arms[larger].clone().minus(&arms[1 - larger]);
                let mut taken = direction.pick(1 - larger, larger);
                if !self.has_coefficients(&gap) {
                    self.region.restrict(&self.goals.terms, gap, false);
                } else if direction == self.policy.favourable {
                    self.policy.used = true;
                    taken = match self.policy.pick {
                        Pick::Best => taken,
                        Pick::First => 0,
                        Pick::Second => 1,
                    };
                }
                Some(std::mem::take(&mut arms[taken]))
            }
            // There are only so many remainders, so each can have its own region.
            Node::Remainder(_, _, divisor) if self.goals.terms.as_number(divisor).is_some() => {
                self.value(term).map(Polynomial::constant)
            }
            _ => self.value(term).map(|_| Polynomial::atom(term)),
        }
    }
}
