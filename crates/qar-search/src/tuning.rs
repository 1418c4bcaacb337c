//! When the search turns to its dearer methods. No value here bears on a verdict.

#[derive(Debug)]
pub(crate) struct Tuning {
    pub solver: qar_sat::Tuning,
    /// From so many worlds of one Skolem term on, each new one is made to meet the needs of the earlier ones too.
    pub merge_from: usize,
    /// The work on worlds before the first try at closing the lemmas. Each further turn is twice as long.
    pub first_turn: usize,
    /// Such a try may take as much work as the turn before it, or this much.
    pub least_closing: usize,
}

#[cfg(not(test))]
pub(crate) const TUNING: Tuning =
    Tuning { solver: qar_sat::Tuning::DEFAULT, merge_from: 8, first_turn: 1 << 20, least_closing: 1 << 22 };

/// Every method comes into play on problems that are small enough for a naive twin.
#[cfg(test)]
pub(crate) const TUNING: Tuning =
    Tuning { solver: qar_sat::Tuning::EAGER, merge_from: 1, first_turn: 256, least_closing: 1 << 14 };
