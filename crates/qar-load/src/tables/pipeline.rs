//! Work on several threads whose results are used in order.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many jobs for each thread may be started and not yet folded.
const AHEAD: usize = 8;

/// Like `jobs.map(work).try_for_each(fold)`, on so many threads.
///
/// No thread waits for its turn: it leaves its result, and whichever finds the next one ready does the folding.
pub(super) fn run<J, R: Send, E: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
    fold: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let state = State { results: VecDeque::new(), folded: 0, fold: Some(fold), outcome: Ok(()), ended: false };
    let pipeline = Pipeline { state: Mutex::new(state), room: Condvar::new(), window: AHEAD.saturating_mul(threads) };
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let worker = || {
        let _end = EndOnPanic(&pipeline);
        while pipeline.wait_for_room() {
            let Some((number, job)) = lock(&jobs).next() else { break };
            pipeline.deliver(number, work(job));
        }
    };
    thread::scope(|scope| {
        // Fewer threads do the same work if the system refuses one.
        (1..threads).try_for_each(|_| thread::Builder::new().spawn_scoped(scope, worker).ok().map(drop));
        worker();
    });
    pipeline.state.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

struct Pipeline<R, F, E> {
    state: Mutex<State<R, F, E>>,
    room: Condvar,
    window: usize,
}

struct State<R, F, E> {
    /// The results from number `folded` on, with gaps for those that are not ready.
    results: VecDeque<Option<R>>,
    folded: usize,
    /// The thread that folds has taken it.
    fold: Option<F>,
    outcome: Result<(), E>,
    ended: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<R, F: FnMut(R) -> Result<(), E>, E> Pipeline<R, F, E> {
    /// Says whether to go on.
    fn wait_for_room(&self) -> bool {
        let is_full = |state: &mut State<R, F, E>| !state.ended && state.results.len() >= self.window;
        !self.room.wait_while(lock(&self.state), is_full).unwrap_or_else(PoisonError::into_inner).ended
    }

    fn deliver(&self, number: usize, result: R) {
        let mut state = lock(&self.state);
        let at = number - state.folded;
        let length = state.results.len().max(at + 1);
        state.results.resize_with(length, || None);
        state.results[at] = Some(result);
        let Some(mut fold) = state.fold.take() else { return };
        while let Some(result) = state.results.pop_front_if(|result| result.is_some()).flatten() {
            state.folded += 1;
            let was_full = state.results.len() + 1 >= self.window;
            drop(state);
            if was_full {
                self.room.notify_all();
            }
            let outcome = fold(result);
            state = lock(&self.state);
            if outcome.is_err() {
                (state.outcome, state.ended) = (outcome, true);
                return self.room.notify_all();
            }
        }
        state.fold = Some(fold);
    }
}

/// A panic in the caller's monitor must reach the caller, and not leave the other threads waiting.
struct EndOnPanic<'a, R, F, E>(&'a Pipeline<R, F, E>);

impl<R, F, E> Drop for EndOnPanic<'_, R, F, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).ended = true;
            self.0.room.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_in_order_and_stops_at_the_first_error() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let uneven = |job: usize| {
                (0..job % 5).for_each(|_| thread::yield_now());
                job
            };
            let outcome = run(threads, 0.., uneven, |job| {
                seen.push(job);
                if job < 200 { Ok(()) } else { Err(job) }
            });
            assert_eq!((outcome, seen), (Err(200), Vec::from_iter(0..=200)));
        }
    }
}
