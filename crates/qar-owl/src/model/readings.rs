//! The readings of what is no OWL 2 DL, but is published and opened by editors. Each kind gives one warning for a run.

use std::collections::BTreeMap;

use qar_formats::Warning;
use qar_formula::Place;

use super::{Id, Model};

/// How many names a warning lists.
const SHOWN: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    WordAsClass,
    WordAsProperty,
    AnnotationInAxiom,
    StrayWord,
    Mixed,
    DataKey,
    IllTyped,
    QueryRule,
}

impl Reading {
    fn explain(self) -> &'static str {
        match self {
            Self::WordAsClass => "a reserved word is read as an ordinary class, of which no declaration makes a member",
            Self::WordAsProperty => {
                "a reserved word is read as an ordinary property, which says nothing about classes or properties"
            }
            Self::AnnotationInAxiom => {
                "an annotation property in an axiom is read as an ordinary property, and its annotations as no facts of it"
            }
            Self::StrayWord => "a word that RDF and OWL do not define is read as an annotation property",
            Self::Mixed => {
                "a property is for both objects and data, so datatypes bind only its literals and classes only its other values"
            }
            Self::DataKey => "an inverse functional data property is read as a key, for individuals with a name",
            Self::IllTyped => {
                "a literal that is no value of its datatype is kept as it is written, as no axiom reads it"
            }
            Self::QueryRule => "a SQWRL query entails nothing, and is skipped",
        }
    }
}

/// For each reading, the first place that needed it, and the names that did, each with its rank.
#[derive(Debug, Default)]
pub(crate) struct Readings(BTreeMap<Reading, (Place, BTreeMap<Id, usize>)>);

impl Readings {
    pub(crate) fn note(&mut self, reading: Reading, name: Id, place: &Place) {
        let (_, names) = self.0.entry(reading).or_insert_with(|| (place.clone(), BTreeMap::new()));
        let rank = names.len();
        names.entry(name).or_insert(rank);
    }
}

impl Model {
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (reading, (place, names)) in &self.readings.0 {
            let first: BTreeMap<_, _> =
                names.iter().filter(|(_, rank)| **rank < SHOWN).map(|(id, at)| (at, id)).collect();
            let mut list = Vec::from_iter(first.into_values().map(|&name| self.show(name))).join(", ");
            if names.len() > SHOWN {
                list += &format!(" and {} more", names.len() - SHOWN);
            }
            warnings.push(Warning::new(place.clone(), format!("{}: {list}", reading.explain())));
        }
        warnings
    }
}
