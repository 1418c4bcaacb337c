//! Rows of one width, side by side.

/// A list of rows. The length is kept apart, since a row may be empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    arity: usize,
    len: usize,
    cells: Vec<u32>,
}

impl Rows {
    pub(crate) fn new(arity: usize) -> Self {
        Self { arity, len: 0, cells: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn row(&self, position: usize) -> &[u32] {
        &self.cells[position * self.arity..][..self.arity]
    }

    pub(crate) fn push(&mut self, row: &[u32]) {
        self.cells.extend_from_slice(row);
        self.len += 1;
    }
}
