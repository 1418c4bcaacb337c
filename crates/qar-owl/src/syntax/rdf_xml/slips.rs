//! Faults that RDF/XML forbids, but that editors write and open. Each kind gives one warning for a file.

use std::collections::BTreeMap;

use qar_formats::Warning;

use crate::model::Document;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slip {
    RepeatedId,
    BadName,
    BadIri,
    BadLanguage,
    MisplacedAttribute,
}

impl Slip {
    fn explain(self, text: &str) -> String {
        match self {
            Self::RepeatedId => format!("the rdf:ID {text} is used twice, and was taken to name one thing"),
            Self::BadName => format!("{text} is no XML name, as an rdf:ID or an rdf:nodeID should be"),
            Self::BadIri => format!("{text} has a character that no IRI can have, and was kept as it is"),
            Self::BadLanguage => format!("{text} is no language tag, and was kept as it is"),
            Self::MisplacedAttribute => format!("the attribute {text} has no meaning on this element, and was skipped"),
        }
    }
}

/// The first slip of a kind, and how many came after it.
struct First {
    line: usize,
    text: String,
    more: usize,
}

#[derive(Default)]
pub(super) struct Slips {
    /// The line that is being read.
    pub(super) line: usize,
    found: BTreeMap<Slip, First>,
}

impl Slips {
    pub(super) fn note(&mut self, slip: Slip, text: &str) {
        let first = || First { line: self.line, text: format!("`{text:.100}`"), more: 0 };
        self.found.entry(slip).and_modify(|first| first.more += 1).or_insert_with(first);
    }

    pub(super) fn check_iri(&mut self, iri: &str) {
        let is_forbidden = |byte: u8| matches!(byte, 0..=b' ' | b'<' | b'>' | b'"' | b'{'..=b'}' | b'^' | b'`' | b'\\');
        // A pass that never stops early can test many bytes at once.
        if iri.bytes().fold(false, |found, byte| found | is_forbidden(byte)) {
            self.note(Slip::BadIri, iri);
        }
    }

    pub(super) fn warn(&self, document: &mut Document<'_>) {
        for (slip, first) in &self.found {
            let more = if first.more > 0 { format!(" ({} more like it)", first.more) } else { String::new() };
            let warning = Warning::new(document.place(first.line), slip.explain(&first.text) + &more);
            document.sink.warning(warning);
        }
    }
}
