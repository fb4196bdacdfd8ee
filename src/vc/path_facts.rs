//! The conditions on the way to a state, and a record of which of them a result has used.

use crate::logic::{Facts, Term, Terms};

/// A result that needs more literals than this is not worth sharing.
const MAX_NEEDS: usize = 32;

#[derive(Default)]
pub struct PathFacts {
    /// The hypotheses of the goal. They hold on every path, so using them is free.
    base: Facts,
    /// The hypotheses and the branch conditions.
    all: Facts,
    /// Literals, true on this path, on which the result under construction rests.
    needs: Vec<Term>,
    /// The branch condition, if one was assumed since the last shared state.
    latest: Option<Term>,
    /// Copies of `base`.
    spare: Vec<Facts>,
}

/// How much of the path a shared result may rest on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reliance {
    Everything,
    LatestCondition,
    Nothing,
}

/// What [`PathFacts::begin_shared`] set aside.
pub struct Outer {
    needs: Vec<Term>,
    facts: Option<Facts>,
    latest: Option<Term>,
    reliance: Reliance,
}

/// What [`PathFacts::enter_branch`] set aside.
pub struct Branch {
    condition: Term,
    mark: usize,
    needs: usize,
}

impl PathFacts {
    pub fn new(base: Facts) -> PathFacts {
        PathFacts { all: base.clone(), base, ..PathFacts::default() }
    }

    /// Adds a hypothesis, outside of all branches. Answers `false` if it contradicts the others.
    pub fn suppose(&mut self, terms: &Terms, hypothesis: Term) -> bool {
        self.spare.clear();
        self.all.assume(terms, hypothesis);
        self.base.assume(terms, hypothesis)
    }

    pub fn hypotheses(&self) -> &Facts {
        &self.base
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    fn is_on_a_path(&self) -> bool {
        self.all.mark() > self.base.mark()
    }

    pub fn decide(&mut self, terms: &mut Terms, literal: Term) -> Option<bool> {
        let truth = self.all.decide(terms, literal)?;
        if self.is_on_a_path() && self.base.decide(terms, literal) != Some(truth) {
            self.needs.push(terms.literal(literal, truth));
        }
        Some(truth)
    }

    pub fn enter_branch(&mut self, terms: &Terms, condition: Term) -> Branch {
        let branch = Branch { condition, mark: self.all.mark(), needs: self.needs.len() };
        self.all.assume(terms, condition);
        self.latest = Some(condition);
        branch
    }

    /// The branch's result is used only under its condition, so what that implies is no need.
    pub fn leave_branch(&mut self, terms: &Terms, branch: Branch) {
        self.all.undo(branch.mark);
        self.latest = None;
        if self.needs.len() > branch.needs {
            let mark = self.base.mark();
            self.base.assume(terms, branch.condition);
            let mut inner = self.needs.split_off(branch.needs);
            inner.retain(|&need| self.base.decide(terms, need) != Some(true));
            self.needs.append(&mut inner);
            self.base.undo(mark);
        }
    }

    /// Whether a result that rests on `needs` holds here. If so, they become our own.
    pub fn adopt(&mut self, terms: &Terms, needs: &[Term]) -> bool {
        let satisfied = needs.iter().all(|&need| self.all.decide(terms, need) == Some(true));
        if satisfied {
            self.needs.extend(needs);
        }
        satisfied
    }

    /// Starts a result that other paths may use.
    pub fn begin_shared(&mut self, terms: &Terms, reliance: Reliance) -> Outer {
        let latest = self.latest.take().filter(|_| reliance == Reliance::LatestCondition);
        let reliance = match reliance {
            Reliance::LatestCondition if latest.is_none() => Reliance::Nothing,
            _ if !self.is_on_a_path() => Reliance::Nothing,
            _ => reliance,
        };
        let facts = (reliance != Reliance::Everything && self.is_on_a_path()).then(|| {
            let mut fewer = self.spare.pop().unwrap_or_else(|| self.base.clone());
            fewer.assume(terms, latest.unwrap_or(Term::TRUE));
            std::mem::replace(&mut self.all, fewer)
        });
        Outer { needs: std::mem::take(&mut self.needs), facts, latest, reliance }
    }

    /// Ends it, and returns the literals under which it holds.
    pub fn end_shared(&mut self, terms: &Terms, outer: Outer) -> Vec<Term> {
        if let Some(facts) = outer.facts {
            let mut fewer = std::mem::replace(&mut self.all, facts);
            fewer.undo(self.base.mark());
            self.spare.push(fewer);
        }
        let mut needs = std::mem::replace(&mut self.needs, outer.needs);
        needs.sort_unstable();
        needs.dedup();
        match (outer.reliance, outer.latest) {
            (Reliance::Nothing, _) => needs.clear(),
            (_, Some(latest)) if !needs.is_empty() => needs = terms.conjuncts(latest),
            _ if needs.len() > MAX_NEEDS => needs = vec![Term::FALSE],
            _ => {}
        }
        self.needs.extend(&needs);
        needs
    }
}
