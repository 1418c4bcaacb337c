//! Sorts values by their texts, a few bytes at a time.
//!
//! The bytes are copied beside the value, so that sorting compares integers and does not visit the dictionary. Values
//! that agree on them are sorted again by the bytes that follow. Long common prefixes, as IRIs have, are read once.

use qar_budget::Stop;

use super::sort::{KEY_RUN, sort_by};
use crate::context::Context;
use crate::{Facts, Value};

/// A key is so many bytes of text, one for how many were left, and the value.
const BYTES: usize = 11;
/// How many keys one thread sorts by itself.
const TASK: usize = 1 << 14;

/// Keys whose texts agree on so many bytes.
type Group<'a> = (&'a mut [u128], usize);

/// The values in the order of their texts and then their kinds, and whether two of them have one text.
pub(super) fn by_text(mut keys: Vec<u128>, context: Context<'_>) -> Result<(Vec<u32>, bool), Stop> {
    let (mut large, mut tasks) = (vec![(keys.as_mut_slice(), 0)], Vec::new());
    while let Some((mut rest, depth)) = large.pop() {
        sort_at(rest, depth, context)?;
        while !rest.is_empty() {
            let (end, is_large) = next_task(rest);
            let task;
            (task, rest) = rest.split_at_mut(end);
            if is_large { large.push((task, depth + BYTES)) } else { tasks.push((task, depth)) }
        }
    }
    let results = context.map(tasks.into_iter(), |task| finish(task, Context { threads: 1, ..context }));
    let has_ties = results.into_iter().try_fold(false, |any, ties| ties.map(|ties| any || ties))?;
    Ok((keys.iter().map(|&key| key as u32).collect(), has_ties))
}

/// The end of the first group, if it is large, or else of some small groups.
fn next_task(keys: &[u128]) -> (usize, bool) {
    let Some(&far) = keys.get(TASK) else { return (keys.len(), false) };
    match keys.partition_point(|&key| prefix(key) < prefix(far)) {
        0 => (keys.partition_point(|&key| prefix(key) == prefix(far)), !has_ended(far)),
        end => (end, false),
    }
}

/// Takes keys that are sorted at their depth, and sorts the groups that agree there. Says whether texts tie.
fn finish(task: Group<'_>, context: Context<'_>) -> Result<bool, Stop> {
    let (mut agenda, mut has_ties) = (vec![task], false);
    while let Some((keys, depth)) = agenda.pop() {
        for group in keys.chunk_by_mut(|&left, &right| prefix(left) == prefix(right)).filter(|group| group.len() > 1) {
            if has_ended(group[0]) {
                group.sort_unstable_by_key(|&key| context.facts.constant(Value(key as u32)));
                has_ties = true;
            } else {
                sort_at(group, depth + BYTES, context)?;
                agenda.push((group, depth + BYTES));
            }
        }
    }
    Ok(has_ties)
}

fn sort_at(keys: &mut [u128], depth: usize, context: Context<'_>) -> Result<(), Stop> {
    let refill = |keys: &mut [u128]| {
        keys.iter_mut().for_each(|key| *key = key_at(*key as u32, depth, context.facts));
        context.budget.check()
    };
    if keys.len() <= TASK {
        return refill(keys).map(|()| keys.sort_unstable());
    }
    context.map(keys.chunks_mut(TASK), refill).into_iter().collect::<Result<(), Stop>>()?;
    sort_by(keys, u128::cmp, KEY_RUN, context)
}

#[inline]
fn key_at(value: u32, depth: usize, facts: &Facts) -> u128 {
    let constant = facts.constant(Value(value));
    let (rest, mut bytes) = (&constant.text().as_bytes()[depth..], [0; 16]);
    match rest.first_chunk::<BYTES>() {
        Some(chunk) => bytes[..BYTES].copy_from_slice(chunk),
        None => bytes[..rest.len()].copy_from_slice(rest),
    }
    bytes[BYTES] = rest.len().min(BYTES + 1) as u8;
    u128::from_be_bytes(bytes) | u128::from(value)
}

fn prefix(key: u128) -> u128 {
    key >> u32::BITS
}

fn has_ended(key: u128) -> bool {
    usize::from(prefix(key) as u8) <= BYTES
}
