//! The targets of `qar-owl`. What is read is translated too.

use qar_budget::Budget;
use qar_formats::Document;
use qar_owl::{Catalog, Options, Reader, Syntax};

use super::formats::accepted;

/// Every other input is a conclusion too.
pub fn ontology(input: &[u8]) -> bool {
    let (mut reader, mut sink) = (Reader::new(&Budget::unlimited()), Document::default());
    let mut outcome = reader.read("in.owl", input, Syntax::Detect, &mut sink);
    if input.len().is_multiple_of(2) {
        outcome = outcome.and_then(|()| reader.read_conclusion("in.owl", input, Syntax::Detect, &mut sink));
    }
    accepted(outcome.and_then(|()| reader.finish(&mut sink.bank, &[], &Options::default())))
}

pub fn n_triples(input: &[u8]) -> bool {
    data(input, Syntax::NTriples)
}

pub fn n_quads(input: &[u8]) -> bool {
    data(input, Syntax::NQuads)
}

pub fn trig(input: &[u8]) -> bool {
    data(input, Syntax::TriG)
}

fn data(input: &[u8], syntax: Syntax) -> bool {
    accepted(Reader::new(&Budget::unlimited()).read("in", input, syntax, &mut Document::default()))
}

pub fn catalog(input: &[u8]) -> bool {
    accepted(Catalog::read("catalog-v001.xml", input, &Budget::unlimited()))
}

pub fn sparql(input: &[u8]) -> bool {
    accepted(qar_owl::sparql::read("in.rq", "in", input, &mut Document::default(), &Budget::unlimited()))
}
