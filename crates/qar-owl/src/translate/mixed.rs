//! Properties for both objects and data. What axioms say of their objects must not reach their literals.

use std::collections::BTreeSet;

use qar_budget::Stop;
use qar_formats::ReadError;
use qar_term::Term;

use super::class::{Plan, successor};
use super::data::{DATATYPES, LITERAL};
use super::hierarchy::{Kind, Property};
use super::{Part, Translator};
use crate::model::Construct::{DataSomeValuesFrom, ObjectSomeValuesFrom, ObjectUnionOf};
use crate::model::Id;
use crate::vocabulary::THING;

impl Translator<'_> {
    /// The mixed properties that may have literals. Only `owl:Thing` tells their other values from those.
    pub(super) fn find_split(&self) -> BTreeSet<Id> {
        let has_literals = self
            .model
            .entities
            .iter()
            .filter(|(_, it)| self.datatypes.in_full || it.meets_literals || !it.literals.is_empty());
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

    /// Notes that an axiom gives the property a literal. If [`Self::find_split`] did not know, it must look again.
    pub(super) fn note_given_literal(&mut self, property: Id) {
        let is_whole = |above: &Property| self.model.is_mixed(above.name) && !self.things.split.contains(&above.name);
        let is_for_objects = |above: &Property| self.model.is(above.name, |entity| entity.used_object);
        let above = self.hierarchy.above([Property::named(property)]);
        if self.can_have_datatypes() && above.iter().any(|above| is_whole(above) && is_for_objects(above)) {
            self.split_next_time(property);
        }
    }

    /// Notes that an axiom asks for any literal of the property. If that is mixed, any value must do.
    pub(super) fn note_asked_literal(&mut self, property: Id) {
        if self.model.is_mixed(property) && self.can_have_datatypes() {
            self.things.asked_literals.push((property, self.source));
            if !self.things.split.contains(&property) {
                self.split_next_time(property);
            }
        }
    }

    fn split_next_time(&mut self, property: Id) {
        self.model.entity(property).meets_literals = true;
        self.things.is_stale = true;
    }

    /// Lists the axioms that would take an individual for a literal. The others become conditions on later data.
    pub(super) fn check_asked_literals(&mut self) -> Result<(), Stop> {
        let mut met = Vec::new();
        for (name, source) in std::mem::take(&mut self.things.asked_literals) {
            self.budget.check()?;
            let may_have_individuals = |below: &Property| {
                below.inverse
                    || self.model.is(below.name, |entity| entity.used_object || entity.has_individuals)
                    || self.values.derived.contains(below)
            };
            let below = self.hierarchy.below([Property::named(name)]);
            if self.options.unseen_facts || below.iter().any(may_have_individuals) {
                self.reasons.push((source, DATATYPES.into()));
            } else {
                met.push((Property::named(name), self.blame(source)));
            }
        }
        for (property, blame) in self.hierarchy.pass_down(met) {
            self.conditions_of(property.name).ranges.insert(LITERAL.into(), blame);
        }
        Ok(())
    }

    /// "At least one value" of a mixed property, which is a literal or an individual.
    pub(super) fn any_value(&mut self, property: Id, positive: bool, term: Term) -> Result<Plan, ReadError> {
        if !positive && !self.datatypes.in_full {
            self.note_data(property);
            let value = successor(term);
            let edge = self.step(property, positive, term, value);
            return Ok(Plan::Done(self.draft.exists(&[value], edge)));
        }
        let tree = &mut self.model.tree;
        let [thing, literal] = [THING, LITERAL].map(|top| tree.iri(top));
        let kinds = [
            tree.apply(ObjectSomeValuesFrom, &[property, thing])?,
            tree.apply(DataSomeValuesFrom, &[property, literal])?,
        ];
        Ok(Plan::And(vec![(tree.apply(ObjectUnionOf, &kinds)?, positive, term)]))
    }
}
