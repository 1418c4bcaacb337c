//! A merge sort that uses all threads and polls the budget.

use std::cmp::Ordering;

use qar_budget::Stop;

use crate::context::Context;

/// So many integers are sorted in a few milliseconds.
pub(super) const KEY_RUN: usize = 1 << 18;

/// Sorts runs of the given length in one go each, and merges them.
pub(super) fn sort_by<T: Copy + Send + Sync>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Sync,
    mut run: usize,
    context: Context<'_>,
) -> Result<(), Stop> {
    let sort_run = |run: &mut [T]| context.budget.check().map(|()| run.sort_unstable_by(&compare));
    context.map(items.chunks_mut(run), sort_run).into_iter().collect::<Result<(), Stop>>()?;
    while run < items.len() {
        let merge_pair = |pair: &mut [T]| merge(pair, run, &compare, context);
        context.map(items.chunks_mut(2 * run), merge_pair).into_iter().collect::<Result<(), Stop>>()?;
        run *= 2;
    }
    Ok(())
}

/// Merges the sorted runs before and from `middle`. It moves whole stretches: data that came in blocks stays so.
fn merge<T: Copy>(
    items: &mut [T],
    middle: usize,
    compare: impl Fn(&T, &T) -> Ordering,
    context: Context<'_>,
) -> Result<(), Stop> {
    let Some(pivot) = items.get(middle) else { return Ok(()) };
    let start = items[..middle].partition_point(|item| compare(item, pivot).is_le());
    let (moved, mut ticker) = (items[start..middle].to_vec(), context.budget.ticker());
    let (mut left, mut right) = (moved.as_slice(), middle);
    while let Some(pivot) = left.first() {
        let count = gallop(items.len() - right, |offset| compare(&items[right + offset], pivot).is_lt());
        items.copy_within(right..right + count, right - left.len());
        right += count;
        let count = gallop(left.len(), |at| items.get(right).is_none_or(|pivot| compare(&left[at], pivot).is_le()));
        items[right - left.len()..][..count].copy_from_slice(&left[..count]);
        left = &left[count..];
        ticker.tick()?;
    }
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
