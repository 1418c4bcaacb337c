//! What the translation must know of the facts, which are not kept.

use qar_formula::Place;
use qar_term::Constant;

use super::{Id, Model};
use crate::literal::{Datatype, ValueType};

/// A literal that stands for the others of its type in messages.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) literal: Id,
    pub(crate) place: Place,
}

impl Model {
    pub(crate) fn note_fact(&mut self, predicate: &str, arguments: &[Constant<&str>], place: impl FnOnce() -> Place) {
        let name = self.tree.iri(predicate);
        let entity = self.entity(name);
        match *arguments {
            [_] => entity.class = true,
            [_, Constant::Literal { lexical, datatype }] => {
                entity.property = true;
                self.value(name, lexical, datatype, place);
            }
            [_, _] => (entity.property, entity.has_individuals) = (true, true),
            _ => {}
        }
    }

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
