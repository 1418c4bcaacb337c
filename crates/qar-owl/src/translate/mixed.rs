//! Properties for both objects and data. What axioms say of their objects must not reach their literals.

use std::collections::BTreeSet;

use qar_term::Term;

use super::data::DATATYPES;
use super::hierarchy::{Kind, Property};
use super::{Part, Translator};
use crate::model::Id;

impl Translator<'_> {
    /// The mixed properties that may have literals. Only `owl:Thing` tells their other values from those.
    pub(super) fn find_split(&self) -> BTreeSet<Id> {
        let has_literals =
            self.model.entities.iter().filter(|(_, it)| self.datatypes.in_full || !it.literals.is_empty());
        let above = self.hierarchy.above(has_literals.map(|(&name, _)| Property::named(name)));
        above.into_iter().map(|property| property.name).filter(|&name| self.model.is_mixed(name)).collect()
    }

    /// Says that an edge of the property is one between individuals, unless all are.
    pub(super) fn between_individuals(&mut self, property: Id, from: Term, to: Term) -> Part {
        match self.kind(property) {
            Kind::Named(Property { name, inverse }) if self.things.split.contains(&name) => {
                self.thing(if inverse { from } else { to })
            }
            _ => Part::Constant(true),
        }
    }

    /// Notes that an axiom gives the property a literal, which [`Self::find_split`] did not know.
    pub(super) fn note_given_literal(&mut self, property: Id) {
        let is_whole = |above: &Property| self.model.is_mixed(above.name) && !self.things.split.contains(&above.name);
        let is_for_objects = |above: &Property| self.model.is(above.name, |entity| entity.used_object);
        let above = self.hierarchy.above([Property::named(property)]);
        if self.can_have_datatypes() && above.iter().any(|above| is_whole(above) && is_for_objects(above)) {
            self.refuse(DATATYPES, true);
        }
    }
}
