//! Properties, their inverses, and which lies below which.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use qar_formats::ReadError;

use super::Translator;
use crate::model::{Construct, Id};
use crate::vocabulary::Owl;

/// A property that the user named, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Property {
    pub(super) name: Id,
    pub(super) inverse: bool,
}

impl Property {
    pub(super) fn named(name: Id) -> Self {
        Self { name, inverse: false }
    }

    pub(super) fn inverted(self) -> Self {
        Self { inverse: !self.inverse, ..self }
    }
}

/// What a property expression is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Named(Property),
    /// `owl:topObjectProperty`.
    Universal,
    Empty,
    /// An annotation property or another reserved word.
    Unusable(Id),
}

/// `links[0] ∘ links[1] ∘ … ⊑ above`.
pub(super) struct Inclusion {
    pub(super) links: Vec<Id>,
    pub(super) above: Id,
}

#[derive(Debug, Default)]
pub(super) struct Hierarchy {
    up: HashMap<Property, Vec<Property>>,
    down: HashMap<Property, Vec<Property>>,
}

impl Hierarchy {
    fn insert(&mut self, below: Property, above: Property) {
        for (below, above) in [(below, above), (below.inverted(), above.inverted())] {
            self.up.entry(below).or_default().push(above);
            self.down.entry(above).or_default().push(below);
        }
    }

    /// Each property with each that is directly above it, in no order.
    pub(super) fn steps(&self) -> Vec<(Property, Property)> {
        self.up.iter().flat_map(|(&below, above)| above.iter().map(move |&above| (below, above))).collect()
    }

    /// These properties and all that are above one of them.
    pub(super) fn above(&self, properties: impl IntoIterator<Item = Property>) -> BTreeSet<Property> {
        self.pass_up(properties.into_iter().map(|property| (property, ()))).into_keys().collect()
    }

    /// These properties and all that are below one of them.
    pub(super) fn below(&self, properties: impl IntoIterator<Item = Property>) -> BTreeSet<Property> {
        self.pass_down(properties.into_iter().map(|property| (property, ()))).into_keys().collect()
    }

    /// Gives each property the mark of the first of these that is below it.
    pub(super) fn pass_up<T: Clone>(&self, marked: impl IntoIterator<Item = (Property, T)>) -> BTreeMap<Property, T> {
        pass(&self.up, marked)
    }

    /// Gives each property the mark of the first of these that is above it.
    pub(super) fn pass_down<T: Clone>(&self, marked: impl IntoIterator<Item = (Property, T)>) -> BTreeMap<Property, T> {
        pass(&self.down, marked)
    }
}

fn pass<T: Clone>(
    edges: &HashMap<Property, Vec<Property>>,
    marked: impl IntoIterator<Item = (Property, T)>,
) -> BTreeMap<Property, T> {
    let (mut reached, mut todo) = (BTreeMap::new(), Vec::new());
    for (start, mark) in marked {
        todo.push(start);
        while let Some(property) = todo.pop() {
            if let Entry::Vacant(entry) = reached.entry(property) {
                entry.insert(mark.clone());
                todo.extend(edges.get(&property).into_iter().flatten());
            }
        }
    }
    reached
}

impl Translator<'_> {
    pub(super) fn kind(&self, mut id: Id) -> Kind {
        let mut inverse = false;
        while let Some((Construct::ObjectInverseOf, arguments)) = self.model.tree.as_apply(id) {
            (id, inverse) = (arguments[0], !inverse);
        }
        match self.model.word(id) {
            None if !self.model.is_annotation(id) => Kind::Named(Property { name: id, inverse }),
            Some(Owl("topObjectProperty")) => Kind::Universal,
            Some(Owl("bottomObjectProperty" | "bottomDataProperty")) => Kind::Empty,
            _ => Kind::Unusable(id),
        }
    }

    /// The inclusions between properties that an axiom comes to, if it is of that kind.
    pub(super) fn inclusions(&mut self, axiom: Id) -> Result<Option<Vec<Inclusion>>, ReadError> {
        use Construct::*;
        let Some((construct, arguments)) = self.model.tree.as_apply(axiom) else { return Ok(None) };
        let tree = &mut self.model.tree;
        let simple = |below, above| Inclusion { links: vec![below], above };
        Ok(Some(match (construct, &*arguments) {
            (SubObjectPropertyOf | SubDataPropertyOf, &[below, above]) => match tree.as_apply(below) {
                Some((ObjectPropertyChain, links)) => vec![Inclusion { links: links.to_vec(), above }],
                _ => vec![simple(below, above)],
            },
            (EquivalentObjectProperties | EquivalentDataProperties, &[first, ref others @ ..]) => {
                others.iter().flat_map(|&other| [simple(first, other), simple(other, first)]).collect()
            }
            (InverseObjectProperties, &[left, right]) => vec![
                simple(left, tree.apply(ObjectInverseOf, &[right])?),
                simple(right, tree.apply(ObjectInverseOf, &[left])?),
            ],
            (SymmetricObjectProperty, &[property]) => vec![simple(property, tree.apply(ObjectInverseOf, &[property])?)],
            (TransitiveObjectProperty, &[above]) => vec![Inclusion { links: vec![above; 2], above }],
            _ => return Ok(None),
        }))
    }

    /// The property that the inclusion makes transitive.
    pub(super) fn as_transitivity(&self, inclusion: &Inclusion) -> Option<Property> {
        let kind @ Kind::Named(property) = self.kind(inclusion.above) else { return None };
        (inclusion.links.len() == 2 && inclusion.links.iter().all(|&link| self.kind(link) == kind)).then_some(property)
    }

    pub(super) fn add_to_hierarchy(&mut self, axiom: Id) -> Result<(), ReadError> {
        if self.is_conclusion() {
            return Ok(());
        }
        for inclusion in self.inclusions(axiom)?.unwrap_or_default() {
            if let Some(property) = self.as_transitivity(&inclusion) {
                self.transitivity.declare(property.name, self.source);
            } else if let [below] = *inclusion.links
                && let (Kind::Named(below), Kind::Named(above)) = (self.kind(below), self.kind(inclusion.above))
            {
                self.hierarchy.insert(below, above);
            }
        }
        Ok(())
    }
}
