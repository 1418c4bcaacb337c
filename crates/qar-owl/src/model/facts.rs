//! What the translation must know of the facts, which are not kept.

use qar_formula::Place;
use qar_term::Constant;
use qar_value::{Datatype, Membership};

use super::{Id, Model};
use crate::literal::ValueType;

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

    /// Notes a literal, wherever it stands.
    pub(crate) fn note_literal(&mut self, literal: Constant<&str>) {
        self.incomparable.note(literal);
        self.literals.iter_mut().for_each(|literals| literals.insert(literal));
    }

    /// Notes that a literal is a value of a property.
    pub(crate) fn value(&mut self, property: Id, lexical: &str, datatype: &str, place: impl FnOnce() -> Place) {
        self.note_literal(Constant::Literal { lexical, datatype });
        let value_type = match Datatype::named(datatype) {
            Some(known) => known.membership(lexical).map(ValueType::Known),
            None if datatype.starts_with('@') => Some(ValueType::Known(Membership::tagged())),
            None => Some(ValueType::Other(self.tree.iri(datatype))),
        };
        self.entities.entry(property).or_default().literals.entry(value_type).or_insert_with(|| Sample {
            literal: self.tree.leaf(Constant::Literal { lexical, datatype }),
            place: place(),
        });
    }
}
