//! The W3C's mapping from RDF graphs to OWL 2. Only triples that use reserved words are kept in memory.

mod axioms;
mod expressions;
#[cfg(any(feature = "turtle", feature = "xml"))]
mod stream;

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_formats::{ErrorKind, ReadError};
use qar_formula::Place;

#[cfg(any(feature = "turtle", feature = "xml"))]
pub(crate) use self::stream::{NO_LANGUAGE, Stream};
use crate::model::{Axiom, Id, Model};
use crate::outside::Outside;
use crate::vocabulary::{RDF, Rdf, Word};

#[derive(Debug)]
struct Triple {
    subject: Id,
    predicate: Id,
    object: Id,
    place: Place,
}

/// The triples that could not be streamed, of all premises or of all conclusions.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    triples: Vec<Triple>,
    seen: HashSet<[Id; 3]>,
    /// The numbers of the triples with a subject and a predicate.
    index: HashMap<(Id, Id), Vec<usize>>,
    /// The numbers of the triples that make their subject a class expression or a data range.
    definitions: HashMap<Id, Vec<usize>>,
    /// Ontologies and reified axioms: what else is said of them is an annotation.
    annotated: HashSet<Id>,
}

/// Why triples give no axiom.
enum Fault {
    /// They are RDF, but not OWL 2.
    Outside(String),
    Fatal(ReadError),
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        if error.kind() == ErrorKind::Malformed { Self::Outside(error.cause().to_owned()) } else { Self::Fatal(error) }
    }
}

impl From<&str> for Fault {
    fn from(reason: &str) -> Self {
        Self::Outside(reason.to_owned())
    }
}

struct Mapping<'a> {
    graph: &'a Graph,
    model: &'a mut Model,
    budget: &'a Budget,
    used: Vec<bool>,
    /// What a blank node stands for, or why it stands for nothing.
    expressions: HashMap<(Id, expressions::Sort), Result<Id, String>>,
}

impl Graph {
    fn insert(&mut self, triple: Triple, predicate: Option<Word<'_>>) {
        if self.seen.insert([triple.subject, triple.predicate, triple.object]) {
            self.index.entry((triple.subject, triple.predicate)).or_default().push(self.triples.len());
            if predicate.is_some_and(expressions::is_definition) {
                self.definitions.entry(triple.subject).or_default().push(self.triples.len());
            }
            self.triples.push(triple);
        }
    }

    /// Adds the graph's axioms to the model, and lists the triples that are left over.
    pub(crate) fn map(&self, model: &mut Model, conclusion: bool, budget: &Budget) -> Result<(), ReadError> {
        let used = vec![false; self.triples.len()];
        let mut mapping = Mapping { graph: self, model, budget, used, expressions: HashMap::new() };
        let mut ticker = budget.ticker();
        for (number, triple) in self.triples.iter().enumerate() {
            ticker.tick()?;
            match mapping.axiom(number) {
                Ok(Some(id)) => mapping.model.axioms.push(Axiom { id, place: triple.place.clone(), conclusion }),
                Ok(None) => {}
                Err(Fault::Outside(reason)) => mapping.refuse(number, reason),
                Err(Fault::Fatal(error)) => return Err(error.at(triple.place.file(), triple.place.line())),
            }
        }
        for (number, triple) in self.triples.iter().enumerate() {
            ticker.tick()?;
            // A list in the data says nothing that a query can ask for, but a conclusion may claim one.
            let is_data = !conclusion && matches!(mapping.model.word(triple.predicate), Some(Rdf("first" | "rest")));
            if !mapping.used[number] && !is_data {
                mapping.refuse(number, "this triple is part of no OWL 2 axiom".into());
            }
        }
        Ok(())
    }
}

impl Mapping<'_> {
    fn refuse(&mut self, number: usize, reason: String) {
        let Triple { subject, predicate, object, ref place } = self.graph.triples[number];
        let text = [subject, predicate, object].map(|id| self.model.show(id)).join(" ");
        self.used[number] = true;
        self.model.outside.push(Outside::new(place.clone(), text, reason));
    }

    /// The object of the subject's one triple with this predicate, which is used up.
    fn take(&mut self, subject: Id, namespace: &str, local: &str) -> Result<Option<Id>, Fault> {
        let predicate = self.model.tree.iri(&[namespace, local].concat());
        match self.graph.index.get(&(subject, predicate)).map(Vec::as_slice) {
            Some(&[number]) => {
                self.used[number] = true;
                Ok(Some(self.graph.triples[number].object))
            }
            Some(_) => Err(Fault::Outside(format!("{} has more than one {local}", self.model.show(subject)))),
            None => Ok(None),
        }
    }

    fn list(&mut self, mut cell: Id) -> Result<Vec<Id>, Fault> {
        let (mut members, mut seen) = (Vec::new(), HashSet::new());
        while self.model.word(cell) != Some(Rdf("nil")) {
            self.budget.check().map_err(ReadError::from)?;
            if !seen.insert(cell) {
                return Err(Fault::Fatal(ReadError::new(ErrorKind::Malformed, "this RDF list is cyclic")));
            }
            let (first, rest) = (self.take(cell, RDF, "first")?, self.take(cell, RDF, "rest")?);
            let (first, rest) = first.zip(rest).ok_or("its list lacks an rdf:first or an rdf:rest")?;
            members.push(first);
            cell = rest;
        }
        Ok(members)
    }
}
