//! What every phase needs: the facts, the budget and the threads.

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use qar_budget::Budget;

use crate::Facts;

/// After a stop, so many rows can still be taken in and sorted.
pub(crate) const FEW_ROWS: usize = 10_000;

/// The time for saving as much as possible of what was found before a stop.
pub(crate) fn grace() -> Budget {
    Budget::unlimited().with_timeout(Duration::from_millis(25))
}

/// The work for saving a few rows, which takes some milliseconds. A busy machine must not cost them.
pub(crate) fn last_effort() -> Budget {
    Budget::unlimited().with_checks(200)
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Context<'a> {
    pub(crate) facts: &'a Facts,
    pub(crate) budget: &'a Budget,
    pub(crate) threads: usize,
}

impl Context<'_> {
    /// How many values there are.
    pub(crate) fn universe(self) -> usize {
        self.facts.values().len()
    }

    /// Works on the tasks with all threads. The results are in the order of the tasks.
    pub(crate) fn map<T, R: Send>(
        self,
        tasks: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.threads.min(tasks.len());
        if threads <= 1 {
            return tasks.map(work).collect();
        }
        let tasks = Mutex::new(tasks.enumerate());
        let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || Vec::from_iter(std::iter::from_fn(next).map(|(position, task)| (position, work(task))));
        let mut results = thread::scope(|scope| {
            // If the system has no thread to spare, the others do its share.
            let spawned = Vec::from_iter((1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, drain)));
            let mut results = drain();
            for thread in spawned {
                results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_unstable_by_key(|&(position, _)| position);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
