//! Small subsets with a property that the whole set has.

/// For each switch, whether it is on.
pub type Subset = Vec<bool>;

/// Literals of which one must hold: a switch, and whether it is on.
type Clause = Vec<(usize, bool)>;

/// `best` has the property at all times, so a search may be cut short anywhere.
pub struct Search<'a> {
    pub best: Subset,
    /// Where set, adding the switch keeps the property.
    monotone: Vec<bool>,
    has_property: &'a mut dyn FnMut(&[bool]) -> bool,
    /// What the subsets without the property say about those with it.
    learnt: Vec<Clause>,
    /// Called now and then, to raise a `Stop`.
    check: &'a dyn Fn(),
}

fn size(subset: &[bool]) -> usize {
    subset.iter().filter(|&&on| on).count()
}

impl<'a> Search<'a> {
    pub fn new(
        start: Subset,
        monotone: Vec<bool>,
        has_property: &'a mut dyn FnMut(&[bool]) -> bool,
        check: &'a dyn Fn(),
    ) -> Self {
        Search { best: start, monotone, has_property, learnt: Vec::new(), check }
    }

    /// Makes `subset` the best one if it has the property. If not, neither has any that differs
    /// only by lacking monotone switches.
    fn try_subset(&mut self, subset: Subset) -> bool {
        let satisfied = |clause: &Clause| clause.iter().any(|&(switch, on)| subset[switch] == on);
        if !self.learnt.iter().all(satisfied) {
            return false;
        }
        let holds = (self.has_property)(&subset);
        if !holds {
            let differences =
                subset.iter().enumerate().filter(|&(switch, &on)| !on || !self.monotone[switch]);
            self.learnt.push(differences.map(|(switch, &on)| (switch, !on)).collect());
        } else if size(&subset) < size(&self.best) {
            self.best = subset;
        }
        holds
    }

    /// Shrinks until no single switch can go. Whole runs go first, since most switches usually can.
    pub fn minimise(&mut self) {
        let mut run = size(&self.best).max(1);
        loop {
            let members: Vec<usize> =
                (0..self.best.len()).rev().filter(|&switch| self.best[switch]).collect();
            let mut shrunk = false;
            for removed in members.chunks(run) {
                let mut smaller = self.best.clone();
                removed.iter().for_each(|&switch| smaller[switch] = false);
                shrunk |= self.try_subset(smaller);
            }
            if run == 1 && !shrunk {
                return;
            }
            run = run.div_ceil(2);
        }
    }

    /// Finds a subset of least size, by trying those that all failures so far leave possible, as in
    /// Liffiton and Malik's MARCO.
    pub fn find_smallest(&mut self) {
        self.minimise();
        while let Some(limit) = size(&self.best).checked_sub(1) {
            let mut choice = vec![None; self.best.len()];
            if !self.complete(&mut choice, limit) {
                return;
            }
            let mut candidate: Subset = choice.into_iter().map(|on| on == Some(true)).collect();
            if self.try_subset(candidate.clone()) {
                self.minimise();
                continue;
            }
            // A larger failure rules out more.
            for switch in 0..candidate.len() {
                if self.monotone[switch] && !candidate[switch] {
                    candidate[switch] = true;
                    candidate[switch] = !self.try_subset(candidate.clone());
                }
            }
        }
    }

    /// Extends `choice` so that all clauses hold, with at most `spare` more switches on. Switches
    /// left open are off.
    fn complete(&self, choice: &mut [Option<bool>], spare: usize) -> bool {
        (self.check)();
        let holds = |&(switch, on): &(usize, bool)| choice[switch].unwrap_or(false) == on;
        let violated = self.learnt.iter().filter(|clause| !clause.iter().any(holds));
        let Some(clause) = violated.min_by_key(|clause| clause.len()) else { return true };
        let open: Vec<usize> = clause
            .iter()
            .filter(|(switch, _)| spare > 0 && choice[*switch].is_none())
            .map(|(switch, _)| *switch)
            .collect();
        for &switch in &open {
            choice[switch] = Some(true);
            if crate::base::deep(|| self.complete(choice, spare - 1)) {
                return true;
            }
            choice[switch] = Some(false);
        }
        open.into_iter().for_each(|switch| choice[switch] = None);
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_smallest_subset_of_any_property() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let count = rng.usize(1..8);
            let monotone: Vec<bool> = (0..count).map(|_| rng.u8(..4) > 0).collect();
            let mut bases: Vec<Subset> =
                (0..3).map(|_| (0..count).map(|_| rng.bool()).collect()).collect();
            bases.push(vec![true; count]);
            let covers = |subset: &[bool], base: &Subset| {
                (0..count).all(|i| subset[i] == base[i] || (monotone[i] && subset[i]))
            };
            let mut property = |subset: &[bool]| bases.iter().any(|base| covers(subset, base));
            let mut search =
                Search::new(vec![true; count], monotone.clone(), &mut property, &|| ());
            search.find_smallest();
            let best = search.best;
            assert!(property(&best), "seed {seed}");
            assert_eq!(Some(size(&best)), bases.iter().map(|base| size(base)).min(), "seed {seed}");
        }
    }
}
