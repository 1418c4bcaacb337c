//! Facts go straight to the sink. Only what the translation must know of them is kept.

use qar_formats::{Origin, ReadError};
use qar_formula::Place;
use qar_term::Constant;

use super::{Document, Id, Model};
use crate::literal::{Datatype, ValueType};
use crate::vocabulary::THING;

/// A literal that stands for the others of its type in messages.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) literal: Id,
    pub(crate) place: Place,
}

impl Model {
    /// Notes that a literal is a value of a property.
    pub(crate) fn value(&mut self, property: Id, lexical: &str, datatype: &str, place: impl FnOnce() -> Place) {
        let value_type = match Datatype::named(datatype) {
            Some(known) => {
                self.spellings.insert(known, lexical);
                known.type_of(lexical)
            }
            None if datatype.starts_with('@') => Some(ValueType::tagged()),
            None => Some(ValueType::Other(self.tree.iri(datatype))),
        };
        self.entities.entry(property).or_default().literals.entry(value_type).or_insert_with(|| Sample {
            literal: self.tree.leaf(Constant::Literal { lexical, datatype }),
            place: place(),
        });
    }
}

impl Document<'_> {
    pub(crate) fn member(&mut self, class: &str, member: Constant<&str>, line: usize) -> Result<(), ReadError> {
        let id = self.model.tree.iri(class);
        self.model.entity(id).class = true;
        self.fact(class, &[member], line)
    }

    pub(crate) fn edge(
        &mut self,
        property: &str,
        subject: Constant<&str>,
        object: Constant<&str>,
        line: usize,
    ) -> Result<(), ReadError> {
        let id = self.model.tree.iri(property);
        let entity = self.model.entity(id);
        entity.property = true;
        match object {
            Constant::Literal { lexical, datatype } => {
                self.model.value(id, lexical, datatype, || Place::new(self.file.clone(), line));
            }
            _ => entity.has_individuals = true,
        }
        self.fact(property, &[subject, object], line)
    }

    pub(crate) fn same(&mut self, left: Constant<&str>, right: Constant<&str>, line: usize) -> Result<(), ReadError> {
        self.fact(THING, &[left], line)?;
        self.sink.same(left, right, Origin::new(&self.file, line, ""))
    }
}
