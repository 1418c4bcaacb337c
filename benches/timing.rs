//! Times that can be compared on a busy machine.

use std::time::Duration;

const ROUNDS: usize = 31;

/// The least time of each contestant. They take turns, so that a slow spell hits them all.
pub fn best<const N: usize>(mut contestants: [&mut dyn FnMut() -> Duration; N]) -> [Duration; N] {
    let mut best = [Duration::MAX; N];
    for _ in 0..ROUNDS {
        for (best, contestant) in best.iter_mut().zip(&mut contestants) {
            *best = contestant().min(*best);
        }
    }
    best
}
