//! Which split to make next. As in a SAT solver, those that were often closed of late come first.
//!
//! In the order of arrival alone, each branch would repeat every irrelevant split before the one that closes it.

use super::search::Trigger;

/// How many splits are remembered.
const MOST: usize = 256;
/// What is left of an activity each time that a split is closed.
const DECAY: f64 = 0.99;

/// Splits with their activities, the most active first.
#[derive(Default)]
pub(super) struct Activity {
    splits: Vec<(Trigger, f64)>,
}

impl Activity {
    pub fn get(&self, rank: usize) -> Option<&Trigger> {
        self.splits.get(rank).map(|(trigger, _)| trigger)
    }

    /// Notes that each case of the split was needed, and is closed.
    pub fn bump(&mut self, trigger: &Trigger) {
        self.splits.iter_mut().for_each(|(_, activity)| *activity *= DECAY);
        let known = self.splits.iter().position(|(known, _)| known == trigger);
        let (trigger, activity) = known.map_or_else(|| (trigger.clone(), 0.0), |rank| self.splits.remove(rank));
        self.splits.truncate(MOST - 1);
        let rank = self.splits.partition_point(|&(_, other)| other > activity + 1.0);
        self.splits.insert(rank, (trigger, activity + 1.0));
    }
}
