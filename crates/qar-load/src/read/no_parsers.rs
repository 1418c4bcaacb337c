//! Stands for `parsers.rs` in a build without the feature `owl`.

use std::io::Read;
use std::path::Path;

use qar_budget::Budget;
use qar_formats::{ErrorKind, ReadError, Sink};

use crate::source::Source;

pub(super) enum Catalog {}

impl Catalog {
    pub(super) fn path(&self, _: &str) -> Option<&str> {
        match *self {}
    }
}

fn unavailable(file: &str) -> ReadError {
    ReadError::new(ErrorKind::Unsupported, "reading OWL, RDF and SPARQL needs the feature `owl`").at(file, 0)
}

pub(super) fn check_available(source: &Source) -> Result<(), ReadError> {
    Err(unavailable(&source.name))
}

pub(super) fn read_query(
    source: &Source,
    _: impl Read,
    _: &mut dyn Sink,
    _: &Budget,
) -> Result<(Option<usize>, bool), ReadError> {
    Err(unavailable(&source.name))
}

pub(super) fn read_catalog(path: &Path, _: &Budget) -> Result<Catalog, ReadError> {
    Err(unavailable(&path.to_string_lossy()))
}
