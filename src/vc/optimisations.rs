//! The switches for everything that only makes verification faster.

/// None of these may change a verdict; the property tests run with each one off.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Optimisation {
    /// Unfold each state once, however many paths lead to it.
    Sharing,
    /// Skip branches that the conditions on the way rule out.
    Pruning,
    /// Merge the outcomes of a deterministic branch into one state.
    Joining,
    /// Carry small expectations backwards through sampling.
    Summaries,
    /// Replace `inf` and `sup` by free variables where that is safe.
    QuantifierElimination,
    /// Turn assumptions into hypotheses and assertions into separate goals.
    Boolification,
    /// Unfold once for each case of the bound.
    BoundCases,
    /// Decide linear goals by case analysis, without Z3.
    CaseAnalysis,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Optimisations {
    disabled: u32,
}

impl Optimisations {
    pub fn without(self, optimisation: Optimisation) -> Optimisations {
        Optimisations { disabled: self.disabled | 1 << optimisation as u32 }
    }

    pub fn has(self, optimisation: Optimisation) -> bool {
        self.disabled & 1 << optimisation as u32 == 0
    }
}
