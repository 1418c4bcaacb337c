//! The parsers that only a build with the feature `owl` has.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use qar_budget::Budget;
use qar_formats::{ReadError, Sink};
pub(super) use qar_owl::Catalog;

use crate::source::{Source, unreadable};

pub(super) fn check_available(_: &Source) -> Result<(), ReadError> {
    Ok(())
}

/// Gives the query's `LIMIT`, and whether it is a `SELECT`.
pub(super) fn read_query(
    source: &Source,
    input: impl Read,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Result<(Option<usize>, bool), ReadError> {
    let modifiers = qar_owl::sparql::read(&source.name, &source.stem, input, sink, budget)?;
    Ok((modifiers.limit, modifiers.select))
}

pub(super) fn read_catalog(path: &Path, budget: &Budget) -> Result<Catalog, ReadError> {
    Catalog::read(&path.to_string_lossy(), File::open(path).map_err(|error| unreadable(path, &error))?, budget)
}
