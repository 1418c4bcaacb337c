//! The rules that have unseen rows, in the order in which to apply them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A rule's stratum, and whether it joins.
type Rank = (u32, bool);

/// Lower strata come first. Within one, rules without a join do, so that a join sees few and large changes.
#[derive(Clone, Debug)]
pub(super) struct Agenda {
    ranks: Vec<Rank>,
    is_waiting: Vec<bool>,
    /// Ranks, times of arrival and rules.
    waiting: BinaryHeap<Reverse<(Rank, u64, usize)>>,
    clock: u64,
}

impl Agenda {
    pub(super) fn new(ranks: Vec<Rank>) -> Self {
        Self { is_waiting: vec![false; ranks.len()], ranks, waiting: BinaryHeap::new(), clock: 0 }
    }

    pub(super) fn stratum(&self, rule: usize) -> u32 {
        self.ranks[rule].0
    }

    pub(super) fn push(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_waiting[rule], true) {
            self.clock += 1;
            self.waiting.push(Reverse((self.ranks[rule], self.clock, rule)));
        }
    }

    /// The stratum of the next rule.
    pub(super) fn next_stratum(&self) -> Option<u32> {
        self.waiting.peek().map(|&Reverse(((stratum, _), ..))| stratum)
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let Reverse((_, _, rule)) = self.waiting.pop()?;
        self.is_waiting[rule] = false;
        Some(rule)
    }
}
