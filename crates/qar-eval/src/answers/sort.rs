//! A merge sort that uses all threads and polls the budget.

use std::cmp::Ordering;

use qar_budget::Stop;

use crate::context::Context;

/// A run of this length is sorted in a few milliseconds, within the cache.
const RUN: usize = 1 << 14;

pub(super) fn sorted<T: Copy + Send + Sync>(
    mut items: Vec<T>,
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    context: Context<'_>,
) -> Result<Vec<T>, Stop> {
    let sort_run = |run: &mut [T]| context.budget.check().map(|()| run.sort_by(&compare));
    context.map(items.chunks_mut(RUN), sort_run).into_iter().collect::<Result<(), Stop>>()?;
    let (mut spare, mut run) = (if items.len() > RUN { items.clone() } else { Vec::new() }, RUN);
    while run < items.len() {
        let pairs = items.chunks(2 * run).zip(spare.chunks_mut(2 * run));
        let merge_pair = |(pair, merged): (&[T], &mut [T])| {
            let (left, right) = pair.split_at(run.min(pair.len()));
            merge(left, right, merged, &compare, context)
        };
        context.map(pairs, merge_pair).into_iter().collect::<Result<(), Stop>>()?;
        std::mem::swap(&mut items, &mut spare);
        run *= 2;
    }
    Ok(items)
}

/// Copies whole stretches at once: data that came in blocks stays in blocks.
fn merge<'a, T: Copy>(
    mut left: &'a [T],
    mut right: &'a [T],
    mut merged: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering,
    context: Context<'_>,
) -> Result<(), Stop> {
    let mut ticker = context.budget.ticker();
    while let Some(pivot) = right.first() {
        let count = gallop(left.len(), |position| compare(&left[position], pivot).is_le());
        let (stretch, rest) = merged.split_at_mut(count);
        stretch.copy_from_slice(&left[..count]);
        (left, right, merged) = (right, &left[count..], rest);
        ticker.tick()?;
    }
    merged.copy_from_slice(left);
    Ok(())
}

/// The first position below `len` that is not before some point, in time logarithmic in the result.
pub(super) fn gallop(len: usize, is_before: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut step) = (0, 1);
    while low + step <= len && is_before(low + step - 1) {
        low += step;
        step *= 2;
    }
    while step > 1 {
        step /= 2;
        if low + step <= len && is_before(low + step - 1) {
            low += step;
        }
    }
    low
}
