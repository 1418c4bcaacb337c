//! Loading in bulk: any thread prepares a batch of cells, and one adds the batches in order.
//!
//! Preparing hashes the cells and drops most repeats, so little is left for the one thread. Values are numbered as if
//! the cells came one by one, however many threads there are.

use std::fmt;

use qar_budget::Stop;
use qar_program::Constant;

use super::dictionary::TextHasher;
use super::{Facts, Value};

/// How many texts a batch remembers, by their hashes.
const RECENT: usize = 4096;
/// How many slots of the dictionary are fetched at once.
pub(super) const FETCH: usize = 64;

/// Makes [`Batch`]es for one [`Facts`], on any thread.
#[derive(Clone, Debug)]
pub struct Batcher(TextHasher);

/// Cells of text that are ready for [`Facts::append`].
#[derive(Clone, Debug)]
pub struct Batch {
    hasher: TextHasher,
    /// The texts end to end, most of them once, with where each starts and ends, and their hashes.
    text: String,
    bounds: Vec<usize>,
    hashes: Vec<u32>,
    /// For each cell, the number of its text.
    cells: Vec<usize>,
}

/// Why [`Facts::append`] added no row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BatchError {
    /// Two constants are spelled as a cell is.
    Ambiguous {
        /// The cell's number in the batch.
        cell: usize,
        /// The two constants.
        values: [Value; 2],
    },
    /// The cells are no whole number of rows.
    Ragged,
    /// The dictionary is full.
    Stopped(Stop),
}

impl fmt::Display for BatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ambiguous { cell, .. } => write!(f, "two constants are spelled as cell {cell} is"),
            Self::Ragged => f.write_str("the cells are no whole number of rows"),
            Self::Stopped(stop) => stop.fmt(f),
        }
    }
}

impl std::error::Error for BatchError {}

impl Batcher {
    /// Prepares cells, row after row.
    pub fn batch<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Batch {
        let cells = cells.into_iter();
        let room = cells.size_hint().0;
        let (mut text, mut numbers) = (String::with_capacity(16 * room), Vec::with_capacity(room));
        let (mut bounds, mut hashes) = (Vec::with_capacity(room + 1), Vec::with_capacity(room));
        let mut recent = [0u32; RECENT];
        bounds.push(0);
        for cell in cells {
            let hash = self.0.hash(cell);
            let slot = &mut recent[hash as usize % RECENT];
            let mut number = *slot as usize;
            if hashes.get(number) != Some(&hash)
                || text.as_bytes()[bounds[number]..bounds[number + 1]] != *cell.as_bytes()
            {
                number = hashes.len();
                *slot = number as u32;
                text.push_str(cell);
                bounds.push(text.len());
                hashes.push(hash);
            }
            numbers.push(number);
        }
        Batch { hasher: self.0.clone(), text, bounds, hashes, cells: numbers }
    }
}

impl Batch {
    #[inline]
    fn text(&self, number: usize) -> &str {
        &self.text[self.bounds[number]..self.bounds[number + 1]]
    }
}

impl Facts {
    /// What [`Self::append`] puts in the columns that are not given.
    #[doc(hidden)]
    pub const UNREAD: Constant<&'static str> = Constant::Unknown("_:unread");

    /// What prepares cells for [`Self::append`].
    #[doc(hidden)]
    pub fn batcher(&self) -> Batcher {
        Batcher(self.dictionary.hasher.clone())
    }

    /// Adds the rows of a batch. A cell is the name or literal that is spelled that way already, and else a name.
    ///
    /// The cells are those of the columns that `given` marks. The other columns get one unknown value.
    ///
    /// ```
    /// use qar_program::Constant::{Literal, Name};
    ///
    /// let mut facts = qar_eval::Facts::new();
    /// let tea = Literal { lexical: "tea", datatype: "@en" };
    /// facts.intern(tea)?;
    /// let batch = facts.batcher().batch(["ann", "tea"]);
    /// facts.append("drinks", &[true, true], batch)?;
    /// let row = facts.tables()[0].rows().flatten().map(|value| facts.constant(value));
    /// assert_eq!(Vec::from_iter(row), [Name("ann"), tea]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(hidden)]
    pub fn append(&mut self, predicate: &str, given: &[bool], mut batch: Batch) -> Result<(), BatchError> {
        let width = given.iter().filter(|&&given| given).count();
        if !batch.cells.len().is_multiple_of(width) {
            return Err(BatchError::Ragged);
        }
        if batch.cells.is_empty() {
            return Ok(());
        }
        let hasher = &self.dictionary.hasher;
        if ["", "probe"].iter().any(|probe| batch.hasher.hash(probe) != hasher.hash(probe)) {
            batch.hashes = (0..batch.hashes.len()).map(|number| hasher.hash(batch.text(number))).collect();
        }
        let ids = self.encode(&batch)?;
        let mut cells = batch.cells.iter().map(|&number| ids[number]);
        let rows = batch.cells.len() / width;
        if width == given.len() {
            self.table_mut(predicate, width).extend(rows, cells);
            return Ok(());
        }
        let unread = self.dictionary.intern(Self::UNREAD).map_err(BatchError::Stopped)?;
        let columns = given.iter().cycle().take(rows * given.len());
        let cells = columns.map(|&given| if given { cells.next().unwrap_or(unread) } else { unread });
        self.table_mut(predicate, given.len()).extend(rows, cells);
        Ok(())
    }

    /// The id of each text of the batch.
    fn encode(&mut self, batch: &Batch) -> Result<Vec<u32>, BatchError> {
        let mut ids = Vec::with_capacity(batch.hashes.len());
        for hashes in batch.hashes.chunks(FETCH) {
            self.dictionary.index.fetch(hashes);
            for &hash in hashes {
                let text = batch.text(ids.len());
                ids.push(match self.dictionary.spelled(text, hash) {
                    Some((id, None)) => id,
                    None => self.dictionary.add(Constant::Name(text), hash).map_err(BatchError::Stopped)?,
                    Some((first, Some(second))) => {
                        let cell = batch.cells.iter().take_while(|&&number| number != ids.len()).count();
                        let values = [first.min(second), first.max(second)].map(Value);
                        return Err(BatchError::Ambiguous { cell, values });
                    }
                });
            }
        }
        Ok(ids)
    }
}
