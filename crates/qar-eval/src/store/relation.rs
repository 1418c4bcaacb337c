//! The rows of one predicate, with its indexes and statistics.

use qar_budget::Stop;

use super::set::positions_where;
use super::{Bits, Index, RowSet, Sieve};
use crate::Facts;
use crate::context::Context;
use crate::rows::{Rows, Tuple, View, hash, is_live, pick};

/// Below this size a guess serves as well as a sample.
const SMALLEST_SAMPLED: usize = 256;
/// A list with a place for every value is worth its memory if the relation has one value in so many.
const SPARSEST_PLACES: usize = 8;

/// A look-up in an index costs about as much as a pass over so many rows.
const ROWS_PER_LOOKUP: usize = 32;

/// Rows are only ever appended, so a range of positions is the set of rows of some period. A row that is
/// removed leaves a gap, which joins pass over.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    set: RowSet,
    /// The table of facts that is read in place of `set`, and how many of its rows have been seen.
    table: Option<(usize, usize)>,
    /// A copy of that table, which is read in its place once facts may be removed.
    copy: Option<Rows>,
    /// How many gaps there are, and the position after the last.
    gaps: usize,
    gaps_end: usize,
    /// For a set of bits, the position of each value, and how many rows that covers.
    places: Vec<u32>,
    placed: usize,
    indexes: Vec<Index>,
    sieve: Sieve,
    samples: Vec<Sample>,
    searched: usize,
}

#[derive(Clone, Debug)]
struct Sample {
    columns: Tuple,
    len: usize,
    group: f64,
}

impl Relation {
    pub(crate) fn new(arity: usize) -> Self {
        Self::of(RowSet::new(arity))
    }

    pub(crate) fn of(set: RowSet) -> Self {
        Self {
            set,
            table: None,
            copy: None,
            gaps: 0,
            gaps_end: 0,
            places: Vec::new(),
            placed: 0,
            indexes: Vec::new(),
            sieve: Sieve::default(),
            samples: Vec::new(),
            searched: 0,
        }
    }

    pub(crate) fn arity(&self) -> usize {
        self.set.rows().arity()
    }

    pub(crate) fn len(&self) -> usize {
        self.table.map_or(self.set.rows().len(), |(_, len)| len)
    }

    pub(crate) fn view<'a>(&'a self, context: Context<'a>) -> View<'a> {
        self.view_in(context.facts)
    }

    #[inline]
    pub(crate) fn view_in<'a>(&'a self, facts: &'a Facts) -> View<'a> {
        match (&self.copy, self.table) {
            (Some(copy), _) => copy.view(),
            (None, Some((table, len))) => View { len, ..facts.tables()[table].view() },
            (None, None) => self.set.rows().view(),
        }
    }

    /// Reads the first `len` rows of a table of facts in place. It then has no [set](Self::set).
    pub(super) fn borrow_table(&mut self, table: usize, len: usize) {
        self.table = Some((table, len));
    }

    /// Copies the table that it reads in place, so that removing facts there does not move its rows.
    pub(crate) fn copy_table(&mut self, context: Context<'_>) {
        if self.is_borrowed() && self.copy.is_none() {
            let mut copy = Rows::new(self.arity());
            copy.append(self.view(context), 0..self.len());
            self.copy = Some(copy);
        }
    }

    /// Adds the rows from position `from` on to its copy of a table, and says whether it has one.
    pub(super) fn extend_copy(&mut self, rows: View<'_>, from: usize) -> bool {
        let (Some(copy), Some((_, len))) = (&mut self.copy, &mut self.table) else { return false };
        copy.append(rows, from..rows.len);
        *len = copy.len();
        true
    }

    /// Removes those of the rows that it has. A borrowed table must have been [copied](Self::copy_table).
    pub(crate) fn remove(&mut self, gone: &RowSet, context: Context<'_>) -> Result<(), Stop> {
        if self.arity() == 0 {
            // Its one row has no cell to mark.
            if gone.rows().len() > 0 {
                *self = Self::new(0);
            }
            return Ok(());
        }
        let (mut positions, mut ticker) = (Vec::with_capacity(gone.rows().len()), context.budget.ticker());
        if let Some(copy) = &self.copy {
            positions = gone.find_among(copy.view(), context.budget)?;
        } else {
            self.prepare_quick_positions(context)?;
            for row in gone.rows().iter() {
                positions.extend(self.position(row));
                ticker.tick()?;
            }
        }
        self.strike_out(&positions, context)
    }

    /// Leaves gaps at these positions. A borrowed table must have been [copied](Self::copy_table).
    pub(crate) fn strike_out(&mut self, positions: &[usize], context: Context<'_>) -> Result<(), Stop> {
        let mut ticker = context.budget.ticker();
        for &position in positions {
            match &mut self.copy {
                Some(copy) => copy.strike_out(position),
                None => self.set.strike_out(position),
            }
            self.gaps_end = self.gaps_end.max(position + 1);
            ticker.tick()?;
        }
        self.gaps += positions.len();
        self.indexes.iter_mut().for_each(Index::unfill);
        Ok(())
    }

    /// Adds rows. A borrowed table must have been [copied](Self::copy_table), and may get a row twice.
    pub(crate) fn add_all(&mut self, rows: &Rows, context: Context<'_>) -> Result<(), Stop> {
        if self.len() + rows.len() > u32::MAX as usize {
            return Err(Stop::MemoryOut);
        }
        if self.extend_copy(rows.view(), 0) {
            return Ok(());
        }
        let mut ticker = context.budget.ticker();
        rows.iter().try_for_each(|row| self.set.insert(row, context).and_then(|_| ticker.tick()))
    }

    /// The ascending positions of the rows that have one of the values, which come as a list and as a set.
    pub(crate) fn positions_with(
        &mut self,
        (values, bits): (&[u32], &Bits),
        context: Context<'_>,
    ) -> Result<Vec<usize>, Stop> {
        let (arity, len) = (self.arity(), self.len());
        let has_one = |row: &[u32]| is_live(row) && row.iter().any(|&value| bits.contains(value));
        if arity == 0 {
            return Ok(Vec::new());
        }
        // A long series of small merges must not pass over all rows each time.
        if values.len().saturating_mul(ROWS_PER_LOOKUP) >= len || !self.tires_of_searching(len) {
            return positions_where(self.view(context), arity, has_one, context.budget);
        }
        let (mut positions, mut ticker) = (Vec::new(), context.budget.ticker());
        for column in 0..arity as u32 {
            let index = self.build_index(&[column], context)?;
            let candidates = values.iter().flat_map(|&value| self.index(index).candidates([value].into_iter()));
            for position in candidates.flatten().map(|&position| position as usize) {
                positions.extend(has_one(self.view(context).row(position)).then_some(position));
                ticker.tick()?;
            }
        }
        positions.sort_unstable();
        positions.dedup();
        Ok(positions)
    }

    /// How many of its positions are those of removed rows.
    pub(crate) fn gaps(&self) -> usize {
        self.gaps
    }

    pub(crate) fn has_gaps_from(&self, position: usize) -> bool {
        position < self.gaps_end
    }

    pub(crate) fn into_set(self) -> RowSet {
        self.set
    }

    pub(crate) fn is_borrowed(&self) -> bool {
        self.table.is_some()
    }

    pub(crate) fn set(&self) -> &RowSet {
        &self.set
    }

    pub(crate) fn set_mut(&mut self) -> &mut RowSet {
        &mut self.set
    }

    pub(crate) fn bits(&self) -> Option<&Bits> {
        self.set.bits()
    }

    /// The number of an index that finds rows by these columns, if there is one. It may be on fewer columns.
    pub(crate) fn existing_index(&self, columns: &[u32]) -> Option<usize> {
        let is_part = |index: &Index| index.is_flat() && index.columns().iter().all(|column| columns.contains(column));
        self.indexes.iter().position(|index| index.columns() == columns || is_part(index))
    }

    /// The number of an up-to-date index that finds rows by these columns.
    pub(crate) fn build_index(&mut self, columns: &[u32], context: Context<'_>) -> Result<usize, Stop> {
        let existing = self.existing_index(columns);
        let mut indexes = std::mem::take(&mut self.indexes);
        match existing {
            Some(number) => indexes[number].update(self.view(context), context.budget)?,
            None => indexes.push(Index::new(columns, self.view(context), context.budget)?),
        }
        self.indexes = indexes;
        Ok(existing.unwrap_or(self.indexes.len() - 1))
    }

    pub(crate) fn index(&self, number: usize) -> &Index {
        &self.indexes[number]
    }

    /// Lets an index that is walked often [hold its rows](Index::cells).
    pub(crate) fn fill_index(&mut self, number: usize, context: Context<'_>) -> Result<(), Stop> {
        if self.gaps > 0 {
            // Each further removal would undo the work.
            return Ok(());
        }
        let mut indexes = std::mem::take(&mut self.indexes);
        indexes[number].fill(self.view(context), context.budget)?;
        self.indexes = indexes;
        Ok(())
    }

    pub(crate) fn build_sieve(&mut self, context: Context<'_>) -> Result<(), Stop> {
        let mut sieve = std::mem::take(&mut self.sieve);
        sieve.update(self.view(context), context.budget)?;
        self.sieve = sieve;
        Ok(())
    }

    pub(crate) fn sieve(&self) -> &Sieve {
        &self.sieve
    }

    /// Counts a search for constants through so many rows, and says whether an index would have paid by now.
    pub(crate) fn tires_of_searching(&mut self, rows: usize) -> bool {
        self.searched += rows;
        self.searched > 6 * self.len()
    }

    /// Where the row is, in a relation of any kind.
    pub(crate) fn search(&mut self, row: &[u32], context: Context<'_>) -> Result<Option<usize>, Stop> {
        if !self.is_borrowed() {
            self.prepare_positions(context)?;
            return Ok(self.position(row));
        }
        let index = self.build_index(&Tuple::from_iter(0..row.len() as u32), context)?;
        let (index, rows) = (self.index(index), self.view(context));
        let positions = index.candidates(pick(row, index.columns())).into_iter().flatten();
        Ok(positions.map(|&position| position as usize).find(|&position| rows.row(position) == row))
    }

    /// Where the row is, in a relation that is not borrowed. Call [`Self::prepare_positions`] first.
    #[inline]
    pub(crate) fn position(&self, row: &[u32]) -> Option<usize> {
        let Some(bits) = self.bits() else { return self.set.position(row) };
        if self.placed == self.set.rows().len() {
            return bits.contains(row[0]).then(|| self.places[row[0] as usize] as usize);
        }
        let [packed, late] = self.indexes.first()?.candidates(row.iter().copied());
        let mut positions = packed.iter().chain(late).map(|&position| position as usize);
        positions.find(|&position| self.set.rows().row(position)[0] == row[0])
    }

    pub(crate) fn prepare_positions(&mut self, context: Context<'_>) -> Result<(), Stop> {
        if self.bits().is_some() {
            self.build_index(&[0], context)?;
        }
        Ok(())
    }

    /// As [`Self::prepare_positions`], but spends memory so that a look-up in a set of bits takes one step.
    pub(crate) fn prepare_quick_positions(&mut self, context: Context<'_>) -> Result<(), Stop> {
        if self.bits().is_none() || self.len().saturating_mul(SPARSEST_PLACES) < context.universe() {
            return self.prepare_positions(context);
        }
        let mut ticker = context.budget.ticker();
        self.places.resize(context.universe(), 0);
        while self.placed < self.set.rows().len() {
            // A gap has no value, and so no place.
            if let Some(place) = self.places.get_mut(self.set.rows().row(self.placed)[0] as usize) {
                *place = self.placed as u32;
            }
            self.placed += 1;
            ticker.tick()?;
        }
        Ok(())
    }

    /// An estimate of how many rows agree with a random row on these columns. Skew raises it.
    pub(crate) fn group_size(&mut self, columns: &[u32], context: Context<'_>) -> f64 {
        let (len, arity) = (self.len(), self.arity());
        if columns.len() == arity {
            return 1.0;
        }
        if columns.is_empty() {
            return len as f64;
        }
        if len < SMALLEST_SAMPLED {
            return (len as f64).sqrt() / columns.len() as f64 + 1.0;
        }
        self.samples.retain(|sample| len < 2 * sample.len);
        if let Some(sample) = self.samples.iter().find(|sample| *sample.columns == *columns) {
            return sample.group;
        }
        let group = sampled_group_size(self.view(context), columns);
        self.samples.push(Sample { columns: columns.into(), len, group });
        group
    }
}

/// Counts the pairs that agree among some random rows. About √n rows are enough to meet groups of constant size.
pub(super) fn sampled_group_size(rows: View<'_>, columns: &[u32]) -> f64 {
    let count = 4 * rows.len.isqrt() as u32;
    let mut codes = Vec::from_iter((0..count).map(|number| hash([number, 0]) % rows.len as u64));
    codes.sort_unstable();
    codes.dedup();
    codes.retain(|&position| is_live(rows.row(position as usize)));
    codes.iter_mut().for_each(|code| *code = hash(pick(rows.row(*code as usize), columns)));
    codes.sort_unstable();
    let pairs = |count: usize| (count * count.saturating_sub(1)) as f64;
    let agreeing: f64 = codes.chunk_by(u64::eq).map(|group| pairs(group.len())).sum();
    1.0 + (rows.len as f64 - 1.0) * agreeing / pairs(codes.len()).max(1.0)
}
