//! The dictionary's hash table.
//!
//! A slot holds 32 bits of a hash beside an id. A probe therefore reads a text only when it is all but sure to match,
//! growing reads none, and the slots of a whole batch can be fetched from memory at once.

const EMPTY: u64 = u64::MAX;

/// Open addressing with linear probing. It is at most three quarters full.
#[derive(Clone, Debug)]
pub(super) struct Index {
    slots: Vec<u64>,
}

impl Default for Index {
    fn default() -> Self {
        Self { slots: vec![EMPTY; 8] }
    }
}

impl Index {
    /// It grows with the hash, so that growing the table writes from left to right.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    #[inline]
    fn next(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    /// The ids that were inserted with this hash.
    #[inline]
    pub(super) fn ids(&self, hash: u32) -> impl Iterator<Item = u32> {
        let slots = std::iter::successors(Some(self.home(hash)), |&slot| Some(self.next(slot)));
        let entries = slots.map(|slot| self.slots[slot]).take_while(|&entry| entry != EMPTY);
        entries.filter(move |entry| (entry >> 32) as u32 == hash).map(|entry| entry as u32)
    }

    /// Brings the slots of these hashes into the cache. No load depends on another, so they overlap.
    #[inline]
    pub(super) fn fetch(&self, hashes: &[u32]) {
        std::hint::black_box(hashes.iter().fold(0, |all, &hash| all ^ self.slots[self.home(hash)]));
    }

    /// Adds an id, which is the number of those before it.
    #[inline]
    pub(super) fn insert(&mut self, hash: u32, id: u32) {
        if id as usize >= self.slots.len() / 4 * 3 {
            self.grow();
        }
        self.place(u64::from(hash) << 32 | u64::from(id));
    }

    #[inline]
    fn place(&mut self, entry: u64) {
        let mut slot = self.home((entry >> 32) as u32);
        while self.slots[slot] != EMPTY {
            slot = self.next(slot);
        }
        self.slots[slot] = entry;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.slots.len()];
        let old = std::mem::replace(&mut self.slots, larger);
        old.into_iter().filter(|&entry| entry != EMPTY).for_each(|entry| self.place(entry));
    }
}
