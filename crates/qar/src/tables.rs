//! Tables of facts.

use std::path::PathBuf;
use std::sync::Arc;

use qar_budget::Budget;
use qar_eval::Facts;
use qar_formats::{ErrorKind, ReadError, Warning};
use qar_program::Program;

#[derive(Clone, Debug)]
#[expect(dead_code)]
pub(crate) struct Table {
    pub predicate: String,
    pub file: String,
    pub tabs: bool,
    pub header: bool,
    pub source: TableSource,
}

#[derive(Clone, Debug)]
#[expect(dead_code)]
pub(crate) enum TableSource {
    Path(PathBuf),
    Bytes(Arc<[u8]>),
}

pub(crate) fn load(
    tables: &[Table],
    _: &Program,
    _: &mut Facts,
    _: usize,
    budget: &Budget,
    warn: &mut dyn FnMut(Warning),
) -> Result<(), ReadError> {
    tables.iter().try_for_each(|table| for_each_row(table, budget, warn, |_, _| Ok(())))
}

pub(crate) fn for_each_row(
    table: &Table,
    _: &Budget,
    _: &mut dyn FnMut(Warning),
    _: impl FnMut(&[&str], usize) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    Err(ReadError::new(ErrorKind::Unsupported, "tables are not read yet").at(&table.file, 0))
}
