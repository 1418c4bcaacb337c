//! Tells datatypes from classes, and data properties from object properties, where no declaration does.

use std::collections::VecDeque;

use hashbrown::HashMap;
use qar_budget::Stop;

use super::{Mapping, Triple};
use crate::model::{Construct, Id};
use crate::vocabulary::{OWL, Owl, Rdf, Rdfs};

impl Mapping<'_> {
    /// What is defined by literals or datatypes alone is a datatype, even if it is called a class.
    pub(super) fn find_datatypes(&mut self) -> Result<(), Stop> {
        // Each definition, with how many of its parts are not yet known to be data.
        let mut definitions = Vec::new();
        let (mut part_of, mut todo) = (HashMap::<Id, Vec<usize>>::new(), Vec::new());
        for &Triple { subject, predicate, object, .. } in &self.graph.triples {
            self.budget.check()?;
            let is_class = self.model.is(subject, |entity| entity.class);
            let parts = match self.model.word(predicate) {
                Some(Owl("equivalentClass")) if !is_class || self.model.tree.is_blank(object) => vec![object],
                // The axiom reports a list that is broken.
                Some(Owl("oneOf" | "unionOf" | "intersectionOf")) => self.list(object).unwrap_or_default(),
                Some(Owl("onDatatype" | "datatypeComplementOf")) => vec![object],
                _ => continue,
            };
            for &part in &parts {
                part_of.entry(part).or_default().push(definitions.len());
                todo.extend((self.model.tree.is_literal(part) || self.is_range(part)).then_some(part));
                if self.is_class(part) {
                    self.of_classes.insert(subject);
                }
            }
            definitions.push((subject, parts.len()));
        }
        while let Some(part) = todo.pop() {
            self.budget.check()?;
            for number in part_of.remove(&part).into_iter().flatten() {
                let (node, open) = &mut definitions[number];
                *open -= 1;
                if *open == 0 && self.model.word(*node).is_none() {
                    self.model.declare(Construct::Datatype, *node);
                    self.model.entity(*node).class = false;
                    todo.push(*node);
                }
            }
        }
        Ok(())
    }

    /// Whether the node is a class and no datatype, as far as one can see without its context. `owl:Thing` and
    /// `rdfs:Resource` are written for any value, and so are neither.
    pub(super) fn is_class(&self, node: Id) -> bool {
        let is_restriction = |number: usize| {
            let word = self.model.word(self.graph.triples[number].predicate);
            matches!(word, Some(Owl(local)) if local.contains("Value") || local.contains("ardinality"))
        };
        match self.model.word(node) {
            _ if self.model.first_edition || self.model.is(node, |entity| entity.datatype) => false,
            Some(Owl("Thing") | Rdfs("Resource")) => false,
            Some(word) => !word.is_datatype(),
            None => {
                self.model.is(node, |entity| entity.class)
                    || self.of_classes.contains(&node)
                    || self.graph.definition(node).is_some_and(is_restriction)
            }
        }
    }

    /// Whether the range of a property, or the filler of a restriction on it, is a data range.
    pub(super) fn has_data_range(&self, property: Id, filler: Id) -> bool {
        self.is_range(filler) || self.model.is(property, |entity| entity.declared_data) && !self.is_class(filler)
    }

    /// An undeclared property is of the kind that its ranges and restrictions show, or else its facts, or else its
    /// nearest relative.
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
                let has_facts = self.model.is(other, |entity| entity.has_individuals || !entity.literals.is_empty());
                if self.stated_kind(other).is_none() && !has_facts {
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
    pub(super) fn stated_kind(&self, property: Id) -> Option<bool> {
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
