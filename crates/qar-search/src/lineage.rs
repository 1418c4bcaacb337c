//! The worlds made for one Skolem term, and how to get by with few of them.

use qar_budget::{Stop, Ticker};
use smallvec::SmallVec;

use crate::element::{Elements, Found};
use crate::tuning::TUNING;

/// How many of the latest worlds are tried before the solver is asked for a new one.
const RECENT: usize = 4;
/// Merging makes worlds larger. It goes on only so many times more than it has paid off.
const CREDIT: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Lineage {
    pub recent: SmallVec<[u32; RECENT]>,
    made: usize,
    /// How often merging was tried, and how often a world served a need that it was not made for.
    merges: usize,
    pub reuses: usize,
    /// The demands that the latest world was made for.
    merged: Vec<u32>,
}

impl Lineage {
    /// The atoms of a new world that meets the demands, or why there is none.
    pub fn make(&mut self, demands: &[u32], elements: &mut Elements, ticker: &mut Ticker<'_>) -> Result<Found, Stop> {
        if self.made >= TUNING.merge_from && self.merges < CREDIT + self.reuses {
            self.merges += 1;
            self.merged.extend_from_slice(demands);
            self.merged.sort_unstable();
            self.merged.dedup();
            if let Ok(atoms) = elements.find_child(&self.merged, ticker)? {
                return Ok(Ok(atoms));
            }
        }
        self.merged.clear();
        self.merged.extend_from_slice(demands);
        elements.find_child(demands, ticker)
    }

    pub fn remember(&mut self, world: u32) {
        self.made += 1;
        self.recent.truncate(RECENT - 1);
        self.recent.insert(0, world);
    }
}
