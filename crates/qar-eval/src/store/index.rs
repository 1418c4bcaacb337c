//! Finds rows by the values of some columns.

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use smallvec::SmallVec;

use crate::lists::Lists;
use crate::rows::{Rows, Tuple, View, hash, is_live, pick};

/// Buckets of row positions. A bucket may mix keys, so the reader compares them.
///
/// Most rows lie in one packed array. Those that came later wait in a map until they are worth a rebuild.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    columns: Tuple,
    bucket_bits: u32,
    packed: Lists,
    /// The rows of `packed` themselves, if they were asked for.
    filled: Option<Rows>,
    late: HashMap<u64, SmallVec<[u32; 4]>>,
    /// How many rows there were when `packed` was built.
    built: usize,
    len: usize,
    longest: usize,
}

impl Index {
    pub(crate) fn new(columns: &[u32], rows: View<'_>, budget: &Budget) -> Result<Self, Stop> {
        let bucket_bits = (rows.len / 2).next_power_of_two().ilog2();
        let bucket_of = |position| (bucket(pick(rows.row(position), columns), bucket_bits), position as u32);
        let live = (0..rows.len).filter(|&position| is_live(rows.row(position)));
        let packed = Lists::group(1 << bucket_bits, live.map(bucket_of), budget)?;
        let longest = packed.iter().map(<[u32]>::len).max().unwrap_or(0);
        Ok(Self {
            columns: columns.into(),
            bucket_bits,
            packed,
            filled: None,
            late: HashMap::new(),
            built: rows.len,
            len: rows.len,
            longest,
        })
    }

    /// Takes in the rows that were added since the last call.
    pub(crate) fn update(&mut self, rows: View<'_>, budget: &Budget) -> Result<(), Stop> {
        if rows.len > self.built + self.built / 2 {
            *self = Self::new(&self.columns, rows, budget)?;
        }
        let mut ticker = budget.ticker();
        while self.len < rows.len {
            let late = self.late.entry(hash(pick(rows.row(self.len), &self.columns))).or_default();
            late.push(self.len as u32);
            self.longest = self.longest.max(late.len());
            self.len += 1;
            ticker.tick()?;
        }
        Ok(())
    }

    pub(super) fn fill(&mut self, rows: View<'_>, budget: &Budget) -> Result<(), Stop> {
        if self.filled.is_none() && self.late.is_empty() {
            let (mut filled, mut ticker) = (Rows::with_capacity(rows.arity, rows.len), budget.ticker());
            for &position in self.packed.iter().flatten() {
                filled.push(rows.row(position as usize));
                ticker.tick()?;
            }
            self.filled = Some(filled);
        }
        Ok(())
    }

    /// Forgets its copy of the rows, which would not show that one was removed.
    pub(super) fn unfill(&mut self) {
        self.filled = None;
    }

    /// The cells of all the key's [candidates](Self::candidates), if they are side by side.
    #[inline]
    pub(crate) fn cells(&self, key: impl ExactSizeIterator<Item = u32>) -> Option<&[u32]> {
        let filled = self.filled.as_ref().filter(|_| self.late.is_empty())?;
        Some(filled.view().part(self.packed.span(bucket(key, self.bucket_bits))))
    }

    pub(crate) fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Whether no key has more than a few rows.
    pub(crate) fn is_flat(&self) -> bool {
        self.longest <= 32
    }

    /// Ascending positions, among which are those of all rows with this key.
    #[inline]
    pub(crate) fn candidates(&self, key: impl ExactSizeIterator<Item = u32> + Clone) -> [&[u32]; 2] {
        let late = if self.late.is_empty() { None } else { self.late.get(&hash(key.clone())) };
        [self.packed.get(bucket(key, self.bucket_bits)), late.map_or(&[], SmallVec::as_slice)]
    }
}

/// Neighbouring values get neighbouring buckets: facts that were read together are then found together in the cache.
#[inline]
fn bucket(mut key: impl ExactSizeIterator<Item = u32>, bits: u32) -> usize {
    let code = match key.len() {
        1 => key.next().map_or(0, |value| hash([value >> bits]).wrapping_add(value.into())),
        _ => hash(key),
    };
    (code & ((1 << bits) - 1)) as usize
}
