//! Rows of one width, side by side.

use std::ops::Range;

use smallvec::SmallVec;

/// A row of values, or a list of columns or registers.
pub(crate) type Tuple = SmallVec<[u32; 6]>;

/// Stands in the first cell of a row that was removed. The row keeps its position, so that no index has to change.
const REMOVED: u32 = u32::MAX;

/// Whether the row is one that was not [struck out](Rows::strike_out).
#[inline(always)]
pub(crate) fn is_live(row: &[u32]) -> bool {
    row.first() != Some(&REMOVED)
}

/// Closes the gaps that the rows at these ascending positions leave among the cells.
pub(crate) fn cut_out(cells: &mut Vec<u32>, arity: usize, positions: &[usize]) {
    for (earlier, &position) in positions.iter().enumerate() {
        let end = positions.get(earlier + 1).map_or(cells.len(), |next| next * arity);
        cells.copy_within((position + 1) * arity..end, (position - earlier) * arity);
    }
    cells.truncate(cells.len() - positions.len() * arity);
}

/// A list of rows. The length is kept apart, since a row may be empty.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Rows {
    /// No rows of this width.
    pub fn new(arity: usize) -> Self {
        Self::with_capacity(arity, 0)
    }

    pub(crate) fn with_capacity(arity: usize, rows: usize) -> Self {
        Self { arity, len: 0, cells: Vec::with_capacity(arity * rows) }
    }

    pub(crate) fn arity(&self) -> usize {
        self.arity
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The row at a position that it has.
    #[inline]
    pub fn row(&self, position: usize) -> &[u32] {
        self.view().row(position)
    }

    /// The rows, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len).map(|position| self.row(position))
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View { arity: self.arity, len: self.len, cells: &self.cells }
    }

    /// Adds a row of its width.
    #[inline]
    pub fn push(&mut self, row: &[u32]) {
        match row {
            &[value] => self.cells.push(value),
            _ => self.cells.extend(row.iter().copied()),
        }
        self.len += 1;
    }

    /// Replaces each value by its image.
    pub fn map_values(&mut self, image: impl Fn(u32) -> u32) {
        self.cells.iter_mut().for_each(|cell| *cell = image(*cell));
    }

    pub(crate) fn extend_from(&mut self, other: &Self, positions: Range<usize>) {
        self.append(other.view(), positions);
    }

    pub(crate) fn append(&mut self, rows: View<'_>, positions: Range<usize>) {
        self.len += positions.len();
        self.cells.extend_from_slice(rows.part(positions));
    }

    /// Marks a row, which must have a column, as removed.
    pub(crate) fn strike_out(&mut self, position: usize) {
        self.cells[position * self.arity] = REMOVED;
    }

    /// Drops the rows at these ascending positions.
    pub(crate) fn cut_out(&mut self, positions: &[usize]) {
        cut_out(&mut self.cells, self.arity, positions);
        self.len -= positions.len();
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.cells.truncate(self.len * self.arity);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
    }
}

/// Borrowed rows, of [`Rows`] or of a table of facts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a> {
    pub(crate) arity: usize,
    pub(crate) len: usize,
    pub(crate) cells: &'a [u32],
}

impl<'a> View<'a> {
    /// The cells of these rows.
    #[inline]
    pub(crate) fn part(self, positions: Range<usize>) -> &'a [u32] {
        &self.cells[positions.start * self.arity..positions.end * self.arity]
    }

    #[inline]
    pub(crate) fn row(self, position: usize) -> &'a [u32] {
        &self.cells[position * self.arity..][..self.arity]
    }
}

/// The values at these positions.
#[inline]
pub(crate) fn pick<'a>(values: &'a [u32], positions: &'a [u32]) -> impl ExactSizeIterator<Item = u32> + Clone {
    positions.iter().map(|&position| values[position as usize])
}

/// A hash without a seed, so that a run repeats exactly. Its inputs are our own numbers, not the user's text.
#[inline]
pub fn hash(values: impl IntoIterator<Item = u32>) -> u64 {
    values.into_iter().fold(0x243f_6a88_85a3_08d3, |state, value| {
        let product = u128::from(state ^ u64::from(value)) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    })
}
