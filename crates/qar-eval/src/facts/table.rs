//! The facts of one predicate.

use super::Value;
use crate::rows::{View, cut_out};

/// The facts of one name and arity, in the order in which they were added. A fact added twice is there twice.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Table {
    pub(super) fn new(name: &str, arity: usize) -> Self {
        Self { name: name.to_owned(), arity, len: 0, cells: Vec::new() }
    }

    /// The predicate's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many values a row has.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// How many rows it has.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no row.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Its rows. [`Facts::constant`](super::Facts::constant) spells a value.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Value> + Clone> {
        (0..self.len).map(|row| self.cells[row * self.arity..][..self.arity].iter().map(|&id| Value(id)))
    }

    /// The value in one row and column.
    pub fn cell(&self, row: usize, column: usize) -> Option<Value> {
        self.cells.get(row * self.arity + column).filter(|_| column < self.arity).map(|&id| Value(id))
    }

    /// Row after row. Joins read this in place.
    pub(crate) fn view(&self) -> View<'_> {
        View { arity: self.arity, len: self.len, cells: &self.cells }
    }

    /// Drops the rows at these ascending positions.
    pub(super) fn cut_out(&mut self, positions: &[usize]) {
        cut_out(&mut self.cells, self.arity, positions);
        self.len -= positions.len();
    }

    pub(super) fn extend(&mut self, rows: usize, cells: impl Iterator<Item = u32>) {
        self.cells.extend(cells);
        self.len += rows;
    }
}
