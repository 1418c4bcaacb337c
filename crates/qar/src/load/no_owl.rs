//! Stands for `owl.rs` in a build without the feature `owl`.

use std::io::Read;

use qar_formats::{ErrorKind, ReadError, Sink, Warning};

use super::collect::Collector;
use super::{Loader, Source};
use crate::Options;

pub(super) struct Ontologies;

impl Ontologies {
    pub fn new(_: &[Source]) -> Self {
        Self
    }

    pub fn read(&mut self, source: &Source, _: impl Read, _: &mut dyn Sink, _: &Options) -> Result<(), ReadError> {
        let cause = "reading OWL, RDF and SPARQL needs the feature `owl`";
        Err(ReadError::new(ErrorKind::Unsupported, cause).at(&source.name, 0))
    }

    pub fn import(&mut self, _: &Loader, _: &mut dyn Sink, _: &Options) -> Result<(), ReadError> {
        Ok(())
    }

    pub fn translate(self, _: &mut Collector<'_>, _: &Options) -> Result<Vec<Warning>, ReadError> {
        Ok(Vec::new())
    }
}
