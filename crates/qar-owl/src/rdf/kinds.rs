//! Tells datatypes from classes, and data properties from object properties, where no declaration does.

use std::collections::VecDeque;

use hashbrown::HashMap;
use qar_budget::Stop;

use super::{Mapping, Triple};
use crate::model::{Construct, Id};
use crate::vocabulary::{OWL, Owl, RDF, Rdf, Rdfs};

impl Mapping<'_> {
    /// What is defined by datatypes or literals is a datatype, unless it is a named class.
    pub(super) fn find_datatypes(&mut self) -> Result<(), Stop> {
        let first = self.name(RDF, "first");
        let (mut defined_by, mut todo) = (HashMap::<Id, Vec<Id>>::new(), Vec::new());
        let mut ticker = self.budget.ticker();
        for &Triple { subject, predicate, object, .. } in &self.graph.triples {
            ticker.tick()?;
            let part = match self.model.word(predicate) {
                Some(Owl("equivalentClass")) => Some(object),
                Some(Owl("oneOf")) => self.graph.object(object, first).filter(|&it| self.model.tree.is_literal(it)),
                _ => None,
            };
            if let Some(part) = part {
                defined_by.entry(part).or_default().push(subject);
                todo.extend((self.model.tree.is_literal(part) || self.is_range(part)).then_some(part));
            }
        }
        while let Some(part) = todo.pop() {
            ticker.tick()?;
            for node in defined_by.remove(&part).into_iter().flatten() {
                if !self.model.is(node, |entity| entity.class) {
                    self.model.declare(Construct::Datatype, node);
                    todo.push(node);
                }
            }
        }
        Ok(())
    }

    /// An undeclared property is of the kind that its ranges and restrictions show, or else of its nearest relative's.
    pub(super) fn find_data_properties(&mut self) -> Result<(), Stop> {
        let on_property = self.name(OWL, "onProperty");
        let (mut relatives, mut related) = (HashMap::<Id, Vec<Id>>::new(), Vec::new());
        let mut ticker = self.budget.ticker();
        for &Triple { subject, predicate, object, .. } in &self.graph.triples {
            ticker.tick()?;
            let restricted = || self.graph.object(subject, on_property);
            let is_any = matches!(self.model.word(object), Some(Rdfs("Resource") | Owl("Thing")));
            let (property, is_data) = match self.model.word(predicate) {
                Some(Rdfs("subPropertyOf") | Owl("equivalentProperty" | "propertyDisjointWith")) => {
                    relatives.entry(subject).or_default().push(object);
                    relatives.entry(object).or_default().push(subject);
                    related.extend([subject, object]);
                    continue;
                }
                Some(Rdfs("range")) if !is_any => (Some(subject), self.is_range(object)),
                Some(Owl("someValuesFrom" | "allValuesFrom" | "onClass")) => (restricted(), self.is_range(object)),
                Some(Owl("onDataRange")) => (restricted(), true),
                Some(Owl("hasValue")) => (restricted(), self.model.tree.is_literal(object)),
                Some(Owl("hasSelf")) => (restricted(), false),
                Some(Owl("propertyChainAxiom")) => (Some(subject), false),
                Some(Owl("inverseOf")) => {
                    self.is_data.entry(object).or_insert(false);
                    (Some(subject), false)
                }
                Some(Rdf("type")) if self.is_for_objects(object) => (Some(subject), false),
                _ => continue,
            };
            if let Some(property) = property {
                *self.is_data.entry(property).or_default() |= is_data;
            }
        }
        let mut todo = VecDeque::from_iter(related.into_iter().filter_map(|it| Some((it, self.stated_kind(it)?))));
        while let Some((property, is_data)) = todo.pop_front() {
            ticker.tick()?;
            for other in relatives.remove(&property).into_iter().flatten() {
                if self.stated_kind(other).is_none() {
                    self.is_data.insert(other, is_data);
                    todo.push_back((other, is_data));
                }
            }
        }
        Ok(())
    }

    /// Whether only an object property can be of this type.
    fn is_for_objects(&self, class: Id) -> bool {
        let Some(Owl(local)) = self.model.word(class) else { return false };
        let kind = local.strip_suffix("Property");
        matches!(kind, Some("Transitive" | "Symmetric" | "Asymmetric" | "Reflexive" | "Irreflexive"))
    }

    /// Whether it is a data property, if declarations or axioms tell.
    fn stated_kind(&self, property: Id) -> Option<bool> {
        match self.model.entities.get(&property) {
            Some(entity) if entity.declared_data || entity.declared_object => Some(entity.declared_data),
            _ => self.is_data.get(&property).copied(),
        }
    }

    /// Whether the property is declared or used as a data property.
    pub(super) fn is_data(&self, property: Id) -> bool {
        let by_facts = || self.model.is(property, |entity| !entity.has_individuals && !entity.literals.is_empty());
        self.stated_kind(property).unwrap_or_else(by_facts)
    }
}
