//! When the search turns to its dearer methods. No value here bears on a verdict.

#[derive(Debug)]
pub(crate) struct Tuning {
    /// After so many conflicts a question counts as hard, and activity leads the decisions.
    pub hard_from: u64,
    /// The conflicts between restarts are Luby's sequence times this.
    pub restart_unit: u64,
    /// The conflicts before learned clauses are first forgotten.
    pub first_forgetting: u64,
    /// The conflicts in a question before the first look for pigeons.
    pub first_counting: u64,
    /// From so many worlds of one Skolem term on, each new one is made to meet the needs of the earlier ones too.
    pub merge_from: usize,
    /// The work on worlds before the first try at closing the lemmas. Each further turn is twice as long.
    pub first_turn: usize,
    /// Such a try may take as much work as the turn before it, or this much.
    pub least_closing: usize,
}

#[cfg(not(test))]
pub(crate) const TUNING: Tuning = Tuning {
    hard_from: 16,
    restart_unit: 128,
    first_forgetting: 2000,
    first_counting: 128,
    merge_from: 8,
    first_turn: 1 << 20,
    least_closing: 1 << 22,
};

/// Every method comes into play on problems that are small enough for a naive twin.
#[cfg(test)]
pub(crate) const TUNING: Tuning = Tuning {
    hard_from: 1,
    restart_unit: 2,
    first_forgetting: 4,
    first_counting: 1,
    merge_from: 1,
    first_turn: 256,
    least_closing: 1 << 14,
};
