//! `owl:Thing`, which holds of individuals but not of literals.
//!
//! Most axioms say nothing of an element that is in no class and has no property. Only the others, such as `⊤ ⊑ A`,
//! need `owl:Thing` as a guard, and only then is it defined.

use std::collections::BTreeSet;

use qar_formats::ReadError;
use qar_formula::Role;
use qar_term::Term;

use super::hierarchy::Property;
use super::{Part, Translator, variables};
use crate::model::Id;
use crate::vocabulary::THING;

const DEFINITION: &str = "every individual is an owl:Thing";

#[derive(Debug, Default)]
pub(super) struct Things {
    pub(super) needed: bool,
    /// Whether a statement in another format invents values.
    pub(super) invented: bool,
    /// Properties whose values are individuals and literals, so that no rule can tell which are which.
    pub(super) mixed: Vec<String>,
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

    /// Whether the axioms declare or use the property as an object property.
    pub(super) fn is_object(&self, property: Id) -> bool {
        self.things.objects.contains(&property) || self.model.is(property, |entity| entity.declared_object)
    }

    pub(super) fn define_things(&mut self) -> Result<(), ReadError> {
        if !self.things.needed {
            return Ok(());
        }
        let [x, ..] = variables();
        let thing = self.thing(x);
        let definition = if (self.options.unseen_facts || self.things.invented) && !self.conditions.literals {
            self.conditions.only_individuals = true;
            self.draft.rule(&[x], &[], thing)
        } else {
            self.conditions.individuals = true;
            let mut parts = vec![self.draft.exists(&[x], thing)];
            let individuals = Vec::from_iter(std::mem::take(&mut self.things.individuals));
            parts.push(self.all(&individuals, |this, &term| Ok(this.thing(term)))?);
            let any = self.any.map(|(_, any)| self.atom(any, &[x]));
            parts.extend(any.map(|body| self.draft.rule(&[x], &[body], thing)));
            let (objects, mut ticker) = (self.objects_by_facts(), self.budget.ticker());
            for name in Vec::from_iter(self.model.entities.keys().copied()) {
                ticker.tick()?;
                parts.extend([self.class_things(name), self.property_things(name, objects.contains(&name))]);
            }
            self.draft.and(&parts)
        };
        self.emit_as(definition, Role::Axiom, None, DEFINITION.into());
        Ok(())
    }

    /// The properties that only their facts show to be object properties. Those that have literals too are mixed.
    fn objects_by_facts(&mut self) -> BTreeSet<Id> {
        let shown = self.model.entities.iter().filter(|(_, entity)| entity.has_individuals && !entity.is_annotation());
        let shown = shown.map(|(&name, _)| Property::named(name)).filter(|property| !self.is_object(property.name));
        let (mixed, objects): (Vec<_>, Vec<_>) = shown.partition(|property| self.values.valued.contains(property));
        self.things.mixed = mixed.iter().map(|property| self.model.tree.text(property.name).to_string()).collect();
        self.forbid_literals(objects.iter().copied(), format!("{DEFINITION}, as compiled with facts").into());
        objects.iter().map(|property| property.name).collect()
    }

    fn class_things(&mut self, name: Id) -> Part {
        if self.model.word(name).is_some() || !self.model.is(name, |entity| entity.class) {
            return Part::Constant(true);
        }
        let (class, [x, ..]) = (self.predicate(name, 1), variables());
        let (body, head) = (self.atom(class, &[x]), self.thing(x));
        self.draft.rule(&[x], &[body], head)
    }

    fn property_things(&mut self, name: Id, has_objects: bool) -> Part {
        let is_property =
            self.model.is(name, |entity| entity.property || entity.declared_object || entity.declared_data);
        if !is_property || self.model.word(name).is_some() || self.model.is_annotation(name) {
            return Part::Constant(true);
        }
        let [x, y, _] = variables();
        let body = self.edge(Property::named(name), x, y);
        let ends =
            [self.thing(x), if has_objects || self.is_object(name) { self.thing(y) } else { Part::Constant(true) }];
        let head = self.draft.and(&ends);
        self.draft.rule(&[x, y], &[body], head)
    }
}
