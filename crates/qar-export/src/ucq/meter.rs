//! Counting work, so that a search that may not end gives up at the same point on every machine.

use qar_budget::{Budget, Stop, Ticker};

/// Why a search gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Budget(Stop),
    Steps,
    Size,
}

#[derive(Debug)]
pub(super) struct Meter<'a> {
    ticker: Ticker<'a>,
    left: u64,
    /// Whether steps count against the limit. The budget is polled either way.
    pub counting: bool,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget, steps: u64) -> Self {
        Self { ticker: budget.ticker(), left: steps, counting: true }
    }

    #[inline]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.left = self.left.checked_sub(u64::from(self.counting)).ok_or(Halt::Steps)?;
        self.ticker.tick().map_err(Halt::Budget)
    }
}
