//! `owl:Thing`, which holds of individuals but not of literals.
//!
//! Most axioms say nothing of an element that is in no class and has no property. Only the others, such as `⊤ ⊑ A`,
//! need `owl:Thing` as a guard, and only then is it defined.

use std::collections::BTreeSet;

use qar_formula::Role;
use qar_term::Term;

use super::hierarchy::Property;
use super::{Part, Translator, variables};
use crate::model::Id;
use crate::vocabulary::THING;

#[derive(Debug, Default)]
pub(super) struct Things {
    pub(super) needed: bool,
    /// Those that statements name.
    pub(super) individuals: BTreeSet<Term>,
    /// Properties that axioms use as object properties.
    pub(super) objects: BTreeSet<Id>,
}

impl Translator<'_> {
    pub(super) fn thing(&mut self, term: Term) -> Part {
        self.things.needed = true;
        let thing = self.bank.predicate(THING, 1);
        self.atom(thing, &[term])
    }

    /// `∀x (body → head)`, where `x` is an individual.
    pub(super) fn for_individuals(&mut self, body: &[Part], head: Part) -> Part {
        let [x, ..] = variables();
        let mut body = body.to_vec();
        if head.of_literals() != Some(true) && body.iter().all(|part| part.of_literals() != Some(false)) {
            body.insert(0, self.thing(x));
        }
        self.draft.rule(&[x], &body, head)
    }

    pub(super) fn has_objects(&self, property: Id) -> bool {
        self.things.objects.contains(&property)
            || self.model.is(property, |entity| entity.declared_object || entity.has_individuals)
    }

    pub(super) fn define_things(&mut self) {
        if !self.things.needed {
            return;
        }
        let [x, ..] = variables();
        let thing = self.thing(x);
        let has_values = self.values.used || self.model.entities.values().any(|entity| entity.declared_data);
        let definition = if self.options.other_inputs && !has_values {
            self.draft.rule(&[x], &[], thing)
        } else {
            let mut parts = vec![self.draft.exists(&[x], thing)];
            parts.extend(std::mem::take(&mut self.things.individuals).into_iter().map(|term| self.thing(term)));
            let any = self.any.map(|(_, any)| self.atom(any, &[x]));
            parts.extend(any.map(|body| self.draft.rule(&[x], &[body], thing)));
            let names: Vec<_> = self.model.entities.keys().copied().collect();
            parts.extend(names.into_iter().flat_map(|name| [self.class_things(name), self.property_things(name)]));
            self.draft.and(&parts)
        };
        self.emit_as(definition, Role::Axiom, None, "every individual is an owl:Thing".into());
    }

    fn class_things(&mut self, name: Id) -> Part {
        if self.model.word(name).is_some() || !self.model.is(name, |entity| entity.class) {
            return Part::Constant(true);
        }
        let (class, [x, ..]) = (self.predicate(name, 1), variables());
        let (body, head) = (self.atom(class, &[x]), self.thing(x));
        self.draft.rule(&[x], &[body], head)
    }

    fn property_things(&mut self, name: Id) -> Part {
        let is_property =
            self.model.is(name, |entity| entity.property || entity.declared_object || entity.declared_data);
        if !is_property || self.model.word(name).is_some() || self.model.is_annotation(name) {
            return Part::Constant(true);
        }
        let [x, y, _] = variables();
        let body = self.edge(Property::named(name), x, y);
        let ends = [self.thing(x), if self.has_objects(name) { self.thing(y) } else { Part::Constant(true) }];
        let head = self.draft.and(&ends);
        self.draft.rule(&[x, y], &[body], head)
    }
}
