//! Many short lists in two allocations.

use std::ops::Range;

use qar_budget::{Budget, Stop};

/// A list of numbers for each key below some bound.
#[derive(Clone, Debug)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// Groups `(key, item)` pairs by a counting sort. Items keep their order.
    pub(crate) fn group(
        keys: usize,
        mut pairs: impl Iterator<Item = (usize, u32)> + Clone,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut ticker = budget.ticker();
        let mut starts = vec![0_u32; keys + 2];
        let mut total = 0_u32;
        pairs.clone().try_for_each(|(key, _)| {
            total = total.checked_add(1).ok_or(Stop::MemoryOut)?;
            starts[key + 2] += 1;
            ticker.tick()
        })?;
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![0; total as usize];
        pairs.try_for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
            ticker.tick()
        })?;
        starts.pop();
        Ok(Self { starts, items })
    }

    /// Adds the list of the next key.
    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = u32>) -> Result<(), Stop> {
        self.items.extend(list);
        self.starts.push(u32::try_from(self.items.len()).map_err(|_| Stop::MemoryOut)?);
        Ok(())
    }

    /// Adds the lists of `other` under the next keys.
    pub(crate) fn append(&mut self, other: &Self) -> Result<(), Stop> {
        let before = self.items.len() as u32;
        before.checked_add(other.items.len() as u32).ok_or(Stop::MemoryOut)?;
        self.items.extend_from_slice(&other.items);
        self.starts.extend(other.starts[1..].iter().map(|start| before + start));
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many items all the lists have.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn get(&self, key: usize) -> &[u32] {
        &self.items[self.span(key)]
    }

    /// Where the key's list is among all the items.
    #[inline]
    pub(crate) fn span(&self, key: usize) -> Range<usize> {
        self.starts[key] as usize..self.starts[key + 1] as usize
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.starts.windows(2).map(|pair| &self.items[pair[0] as usize..pair[1] as usize])
    }
}
