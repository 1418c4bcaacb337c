//! What all syntaxes are read into: OWL 2's structural specification, and what is known of the streamed facts.

mod construct;
mod facts;
mod show;
mod tree;

use std::collections::BTreeMap;
use std::sync::Arc;

use qar_budget::Budget;
use qar_formats::{Origin, ReadError, Sink};
use qar_formula::Place;
use qar_term::Constant;

pub(crate) use self::construct::Construct;
pub(crate) use self::facts::Sample;
pub(crate) use self::show::Prefixes;
pub(crate) use self::tree::{Id, Tree};
use crate::imports::Imports;
use crate::literal::{Spellings, ValueType};
use crate::outside::Outside;
use crate::vocabulary::{self, THING, Word};

/// An axiom and where it stands.
#[derive(Clone, Debug)]
pub(crate) struct Axiom {
    pub(crate) id: Id,
    pub(crate) place: Place,
    /// Whether it is to be proved rather than assumed.
    pub(crate) conclusion: bool,
}

/// What the inputs declare a name to be, and how they use it.
#[derive(Debug, Default)]
pub(crate) struct Entity {
    pub(crate) class: bool,
    pub(crate) datatype: bool,
    pub(crate) annotation: bool,
    /// It occurs as a property of any kind.
    pub(crate) property: bool,
    pub(crate) declared_object: bool,
    pub(crate) declared_data: bool,
    /// An assertion gives it an individual as a value.
    pub(crate) has_individuals: bool,
    /// The first of its values of each type. An ill-typed literal has none.
    pub(crate) literals: BTreeMap<Option<ValueType>, Sample>,
}

impl Entity {
    pub(crate) fn is_annotation(&self) -> bool {
        self.annotation && !self.declared_object && !self.declared_data
    }
}

/// The axioms of all inputs.
#[derive(Debug, Default)]
pub(crate) struct Model {
    pub(crate) tree: Tree,
    pub(crate) axioms: Vec<Axiom>,
    pub(crate) entities: BTreeMap<Id, Entity>,
    pub(crate) prefixes: Prefixes,
    pub(crate) imports: Imports,
    pub(crate) spellings: Spellings,
    pub(crate) outside: Vec<Outside>,
    /// Whether an ontology or RDF data was read at all.
    pub(crate) has_documents: bool,
}

impl Model {
    pub(crate) fn entity(&mut self, id: Id) -> &mut Entity {
        self.entities.entry(id).or_default()
    }

    /// Whether the inputs say this of the name.
    pub(crate) fn is(&self, id: Id, test: impl Fn(&Entity) -> bool) -> bool {
        self.entities.get(&id).is_some_and(test)
    }

    pub(crate) fn word(&self, id: Id) -> Option<Word<'_>> {
        self.tree.as_iri(id).and_then(vocabulary::word)
    }

    pub(crate) fn is_annotation(&self, id: Id) -> bool {
        self.word(id).is_some_and(Word::is_annotation_property) || self.is(id, Entity::is_annotation)
    }

    /// Notes that the name is an entity of this kind.
    pub(crate) fn declare(&mut self, kind: Construct, name: Id) {
        match kind {
            Construct::Class => self.entity(name).class = true,
            Construct::Datatype => self.entity(name).datatype = true,
            Construct::AnnotationProperty => self.entity(name).annotation = true,
            Construct::ObjectProperty => self.entity(name).declared_object = true,
            Construct::DataProperty => self.entity(name).declared_data = true,
            _ => {}
        }
    }

    /// The item in functional syntax, with prefixes.
    pub(crate) fn show(&self, id: Id) -> String {
        self.prefixes.show(&self.tree, id)
    }
}

/// One input while it is read.
pub(crate) struct Document<'a> {
    pub(crate) model: &'a mut Model,
    pub(crate) sink: &'a mut dyn Sink,
    pub(crate) budget: &'a Budget,
    pub(crate) file: Arc<str>,
    /// Tells its blank nodes from those of the other inputs.
    pub(crate) number: usize,
    pub(crate) conclusion: bool,
}

impl Document<'_> {
    pub(crate) fn place(&self, line: usize) -> Place {
        Place::new(Arc::clone(&self.file), line)
    }

    /// The text of the blank node with this label.
    pub(crate) fn blank(&self, label: &str) -> String {
        format!("_:{label}@{}", self.number)
    }

    /// Keeps an axiom, or streams it if it is a plain fact.
    pub(crate) fn axiom(&mut self, id: Id, line: usize) -> Result<(), ReadError> {
        if self.conclusion || !self.stream(id, line)? {
            self.model.axioms.push(Axiom { id, place: self.place(line), conclusion: self.conclusion });
        }
        Ok(())
    }

    fn stream(&mut self, id: Id, line: usize) -> Result<bool, ReadError> {
        let Some((construct, arguments)) = self.model.tree.as_apply(id) else { return Ok(false) };
        let leaves: Option<Vec<_>> = arguments.iter().map(|&id| self.model.tree.as_leaf(id).cloned()).collect();
        let leaves: Vec<_> = leaves.iter().flatten().map(Constant::as_deref).collect();
        let is_plain = |name| vocabulary::word(name).is_none();
        match (construct, leaves.as_slice()) {
            (Construct::ClassAssertion, &[Constant::Name(class), member]) if is_plain(class) || class == THING => {
                self.member(class, member, line)?;
            }
            (
                Construct::ObjectPropertyAssertion | Construct::DataPropertyAssertion,
                &[Constant::Name(property), subject, object],
            ) if is_plain(property) => self.edge(property, subject, object, line)?,
            (Construct::SameIndividual, &[first, ref others @ ..]) => {
                others.iter().try_for_each(|&other| self.same(first, other, line))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], line: usize) -> Result<(), ReadError> {
        self.sink.fact(predicate, arguments, Origin::new(&self.file, line, ""))
    }
}
