//! Which properties are for objects, which for data, and which for both.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};
use qar_formats::ReadError;

use super::Construct::*;
use super::{Axiom, Entity, Id, Model};
use crate::vocabulary::{THING, Word};

impl Entity {
    fn is_for_data(&self) -> bool {
        self.declared_data || self.used_data
    }

    fn is_for_objects(&self) -> bool {
        self.declared_object || self.used_object
    }
}

impl Model {
    /// Whether the property is for both objects and data: it is declared or used as both, it is a data property that a
    /// fact gives an individual, or it lies above such a property.
    ///
    /// It is one relation. Data ranges bind only its literal values, and classes only its other values.
    pub(crate) fn is_mixed(&self, property: Id) -> bool {
        self.is(property, |entity| entity.mixed)
    }

    /// Finds the mixed properties, once all axioms are there, and makes a key of each inverse functional data property.
    pub(crate) fn settle_kinds(&mut self, budget: &Budget) -> Result<(), ReadError> {
        self.note_uses(budget)?;
        self.make_keys(budget)?;
        Ok(self.find_mixed(budget)?)
    }

    fn note_uses(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut todo = Vec::from_iter(self.axioms.iter().map(|axiom| (axiom.id, b'a')));
        let (mut seen, mut ticker) = (HashSet::new(), budget.ticker());
        while let Some((id, sort)) = todo.pop() {
            ticker.tick()?;
            match self.tree.as_apply(id) {
                // These take either kind.
                Some((InverseFunctionalObjectProperty, arguments)) => todo.push((arguments[0], b'_')),
                Some((construct, arguments)) if seen.insert(id) => {
                    todo.extend(arguments.iter().enumerate().map(|(at, &inner)| (inner, construct.sort_at(at))));
                }
                None if matches!(sort, b'o' | b's') => self.entity(id).used_object = true,
                None if sort == b'd' => self.entity(id).used_data = true,
                _ => {}
            }
        }
        Ok(())
    }

    fn make_keys(&mut self, budget: &Budget) -> Result<(), ReadError> {
        let mut ticker = budget.ticker();
        for number in 0..self.axioms.len() {
            ticker.tick()?;
            let Some((InverseFunctionalObjectProperty, arguments)) = self.tree.as_apply(self.axioms[number].id) else {
                continue;
            };
            let Some(entity) = self.entities.get(&arguments[0]) else { continue };
            let has_objects = entity.is_for_objects() || entity.has_individuals;
            if !entity.is_for_data() && (has_objects || entity.literals.is_empty()) {
                continue;
            }
            let parts = [self.tree.iri(THING), self.tree.apply(List, &[])?, self.tree.apply(List, &arguments)?];
            let key = Axiom { id: self.tree.apply(HasKey, &parts)?, ..self.axioms[number].clone() };
            self.entity(arguments[0]).used_data = true;
            if has_objects {
                self.axioms.push(key);
            } else {
                self.axioms[number] = key;
            }
        }
        Ok(())
    }

    fn find_mixed(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (mut above, mut ticker) = (HashMap::<Id, Vec<Id>>::new(), budget.ticker());
        for axiom in self.axioms.iter().filter(|axiom| !axiom.conclusion) {
            ticker.tick()?;
            match self.tree.as_apply(axiom.id) {
                Some((SubObjectPropertyOf | SubDataPropertyOf, pair)) => {
                    above.entry(pair[0]).or_default().push(pair[1])
                }
                Some((EquivalentObjectProperties | EquivalentDataProperties, ring)) => {
                    for (&property, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                        above.entry(property).or_default().push(next);
                    }
                }
                _ => {}
            }
        }
        let is_both = |entity: &Entity| entity.is_for_data() && (entity.is_for_objects() || entity.has_individuals);
        let mut todo = Vec::from_iter(self.entities.iter().filter(|(_, entity)| is_both(entity)).map(|(&id, _)| id));
        while let Some(property) = todo.pop() {
            ticker.tick()?;
            if self.tree.as_iri(property).is_some() && !self.word(property).is_some_and(Word::is_top_or_bottom) {
                self.entity(property).mixed = true;
            }
            todo.extend(above.remove(&property).into_iter().flatten());
        }
        Ok(())
    }
}
