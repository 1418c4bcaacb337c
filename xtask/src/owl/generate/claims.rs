//! What is asked of an ontology. It is made of the ontology's own parts where it can be, so that it often holds.

use super::Maker;
use crate::owl::syntax::{Tree, apply};

impl Maker {
    pub(super) fn claim(&mut self, axioms: &[Tree]) -> Tree {
        match self.random.below(20) {
            0 => apply("SubObjectPropertyOf", self.two(Self::property)),
            1 => apply("TransitiveObjectProperty", [self.property()]),
            2 | 3 if self.chains => {
                let chain = apply("ObjectPropertyChain", [self.property(), self.property()]);
                apply("SubObjectPropertyOf", [chain, self.among(&["t", "t", "u"])])
            }
            4 if self.counting => apply("FunctionalObjectProperty", [self.simple()]),
            5 if self.data && self.counting => apply("FunctionalDataProperty", [self.data_property()]),
            6 if self.data => apply("DataPropertyRange", [self.data_property(), self.range(1)]),
            7 => apply("ObjectPropertyAssertion", [self.property(), self.individual(), self.individual()]),
            8 => apply("SameIndividual", &self.individuals()[..2]),
            9 => apply("DifferentIndividuals", &self.individuals()[..2]),
            10..15 => apply("ClassAssertion", [self.known_class(axioms), self.individual()]),
            _ => apply("SubClassOf", self.two(|maker| maker.known_class(axioms))),
        }
    }

    /// Mostly a side of an inclusion.
    fn known_class(&mut self, axioms: &[Tree]) -> Tree {
        let inclusions = axioms.iter().map(Tree::parts).filter(|parts| parts.0 == "SubClassOf");
        let sides = Vec::from_iter(inclusions.flat_map(|parts| parts.1));
        if sides.is_empty() || self.random.chance(40) { self.class(2) } else { (*self.random.pick(&sides)).clone() }
    }

    pub(super) fn path(&mut self, axioms: &[Tree]) -> Vec<(Tree, Tree)> {
        let step = |tree: &Tree| match tree.parts() {
            ("ObjectSomeValuesFrom", [property, class @ Tree::Name(_, name)]) if !name.contains(':') => {
                Some((property.clone(), class.clone()))
            }
            _ => None,
        };
        let known = Vec::from_iter(axioms.iter().flat_map(Tree::subtrees).filter_map(step));
        let length = if self.random.chance(25) { 2 } else { 1 };
        let next = |_| match known.is_empty() || self.random.chance(40) {
            true => (self.property(), self.named_class()),
            false => self.random.pick(&known).clone(),
        };
        (0..length).map(next).collect()
    }
}
