//! The readers and the translation. What the translation entails is tested in the crate `qar`.
#![cfg(all(feature = "functional", feature = "sparql", feature = "turtle", feature = "xml"))]

mod faults;
mod reading;
mod sparql;
mod syntaxes;

use qar_budget::Budget;
use qar_formats::{Document, ReadError};
use qar_owl::{Options, Reader, Syntax, Translation};

const TURTLE: &str = "@prefix : <urn:x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n";

fn read(input: impl AsRef<[u8]>) -> Result<(Document, Translation), ReadError> {
    let (mut reader, mut sink) = (Reader::new(&Budget::unlimited()), Document::default());
    reader.read("in", input.as_ref(), Syntax::Detect, &mut sink)?;
    let translation = reader.finish(&mut sink.bank, &[], &Options::default())?;
    Ok((sink, translation))
}
