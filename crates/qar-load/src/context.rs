//! The means of a run, and who is told about it.

use std::fmt;

use qar_budget::Budget;
use qar_formats::Warning;
use qar_formula::Place;

/// Is told what reading has to say besides its result.
pub trait Listener: Sync {
    /// Something was read in one way and may have been meant in another.
    fn warning(&self, warning: &Warning);

    /// `done` of about `total` bytes have been read.
    fn bytes_read(&self, done: u64, total: u64);

    /// The tables are about to be read.
    fn reading_tables(&self);
}

/// What every function that reads is given.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// When to stop.
    pub budget: &'a Budget,
    /// How many threads may work at once.
    pub threads: usize,
    /// Who is told.
    pub listener: &'a dyn Listener,
}

impl Context<'_> {
    /// Gives a warning.
    pub fn warn(&self, place: Place, message: impl Into<String>) {
        self.listener.warning(&Warning::new(place, message));
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("budget", self.budget).field("threads", &self.threads).finish_non_exhaustive()
    }
}
