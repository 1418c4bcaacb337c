//! A Bloom filter of rows. It is small enough for the cache, and turns away most rows that a relation lacks.

use qar_budget::{Budget, Stop};

use crate::rows::{View, hash};

const ROWS_PER_WORD: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sieve {
    words: Vec<u64>,
    len: usize,
}

impl Sieve {
    /// An empty one with so much room for these rows that hardly any other row passes.
    pub(super) fn sparse(rows: usize) -> Self {
        Self { words: vec![0; rows.div_ceil(2).next_power_of_two()], len: 0 }
    }

    /// Takes in the rows that were added since the last call.
    pub(super) fn update(&mut self, rows: View<'_>, budget: &Budget) -> Result<(), Stop> {
        if rows.len > self.words.len() * ROWS_PER_WORD {
            *self = Self { words: vec![0; rows.len.div_ceil(ROWS_PER_WORD).next_power_of_two()], len: 0 };
        }
        let mut ticker = budget.ticker();
        while self.len < rows.len {
            let (word, bits) = self.place(rows.row(self.len).iter().copied());
            self.words[word] |= bits;
            self.len += 1;
            ticker.tick()?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn may_have(&self, row: impl Iterator<Item = u32>) -> bool {
        let (word, bits) = self.place(row);
        self.words[word] & bits == bits
    }

    #[inline]
    fn place(&self, row: impl Iterator<Item = u32>) -> (usize, u64) {
        let code = hash(row);
        (
            (code >> 18) as usize & (self.words.len() - 1),
            1 << (code & 63) | 1 << (code >> 6 & 63) | 1 << (code >> 12 & 63),
        )
    }
}
