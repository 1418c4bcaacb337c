//! Which ontologies the inputs are, and which they ask for.

use std::collections::VecDeque;

use hashbrown::HashSet;
use qar_formula::Place;

/// An `owl:imports` that no input has met.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    iri: String,
    place: Place,
    conclusion: bool,
}

impl Import {
    /// The ontology that is asked for.
    pub fn iri(&self) -> &str {
        &self.iri
    }

    /// Where it is asked for.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Whether a conclusion asks for it, so that it is part of the conclusion.
    pub fn is_conclusion(&self) -> bool {
        self.conclusion
    }
}

#[derive(Debug, Default)]
pub(crate) struct Imports {
    /// An IRI, and whether only a conclusion has met it.
    met: HashSet<(String, bool)>,
    wanted: VecDeque<Import>,
}

/// People write an ontology's IRI with and without the end of its namespace.
fn key(iri: &str, conclusion: bool) -> (String, bool) {
    (iri.trim_end_matches(['#', '/']).to_owned(), conclusion)
}

impl Imports {
    /// An input has this ontology IRI or version IRI.
    pub(crate) fn provide(&mut self, iri: &str, conclusion: bool) {
        self.met.insert(key(iri, conclusion));
    }

    pub(crate) fn want(&mut self, iri: &str, place: Place, conclusion: bool) {
        self.wanted.push_back(Import { iri: iri.to_owned(), place, conclusion });
    }

    /// An import that is not met. From now on it counts as met.
    pub(crate) fn take(&mut self) -> Option<Import> {
        std::iter::from_fn(|| self.wanted.pop_front()).find(|import| {
            !self.met.contains(&key(&import.iri, false)) && self.met.insert(key(&import.iri, import.conclusion))
        })
    }
}
