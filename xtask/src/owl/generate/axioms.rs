//! The axioms of an ontology. Random axioms seldom make a chain, a key or a bound fire, so those come with facts that do.

use super::Maker;
use crate::owl::case::PROPERTIES;
use crate::owl::syntax::{Tree, apply, class, property, some};

impl Maker {
    pub(super) fn ontology(&mut self) -> Vec<Tree> {
        let mut axioms = Vec::new();
        for (name, percent) in [("t", if self.chains { 35 } else { 75 }), ("u", 20)] {
            axioms.extend(self.random.chance(percent).then(|| apply("TransitiveObjectProperty", [property(name)])));
        }
        if self.data {
            axioms.extend(self.data_axioms());
        }
        if self.chains {
            (0..1 + self.random.below(2)).for_each(|_| axioms.extend(self.chain()));
        }
        if self.counting {
            axioms.extend(self.upper_bound());
        }
        if self.keys {
            axioms.extend(self.key());
        }
        axioms.extend((0..self.random.below(4)).map(|_| self.property_axiom()));
        axioms.extend((0..2 + self.random.below(4)).map(|_| self.class_axiom()));
        axioms.extend((0..1 + self.random.below(3)).map(|_| self.assertion()));
        axioms
    }

    /// A chain, and often a path along it: of individuals, or of values that a class invents.
    fn chain(&mut self) -> Vec<Tree> {
        let (above, lower): (_, &[_]) =
            if self.random.chance(65) { ("t", &["r", "s"]) } else { ("u", &["r", "s", "t", "t"]) };
        let mut chain = vec![self.among(lower)];
        chain.extend(self.random.chance(15).then(|| self.among(lower)));
        match self.random.below(4) {
            0 => chain.insert(0, property(above)),
            1 => chain.push(property(above)),
            _ => chain.push(self.among(lower)),
        }
        let mut axioms = Vec::new();
        match self.random.below(5) {
            0..2 => {
                let mut from = self.individual();
                for step in &chain {
                    let to = self.individual();
                    axioms.push(apply("ObjectPropertyAssertion", [step.clone(), from, to.clone()]));
                    from = to;
                }
            }
            2..4 => {
                let end = self.class(0);
                let path = chain.iter().rev().fold(end.clone(), |rest, step| some(step, rest));
                axioms.push(apply("SubClassOf", [self.named_class(), path]));
                axioms.push(apply("SubClassOf", [some(&property(above), end), self.named_class()]));
            }
            _ => {}
        }
        axioms.push(apply("SubObjectPropertyOf", [apply("ObjectPropertyChain", chain), property(above)]));
        axioms
    }

    /// An upper bound on a property, and values that it may merge.
    fn upper_bound(&mut self) -> Vec<Tree> {
        let name = property(self.pick(&["r", "r", "s"]));
        let inverse = apply("ObjectInverseOf", [name.clone()]);
        let (bound, counted) = match self.random.below(5) {
            0 | 1 => (apply("FunctionalObjectProperty", [name.clone()]), name),
            2 => (apply("InverseFunctionalObjectProperty", [name]), inverse),
            _ => {
                let counted = if self.random.chance(25) { inverse } else { name };
                let at_most = [Tree::Count(1 + self.random.below(2)), counted.clone(), self.class(0)];
                (apply("SubClassOf", [self.class(0), apply("ObjectMaxCardinality", at_most)]), counted)
            }
        };
        let (subject, below) = (self.individual(), self.named_class());
        let mut axioms = vec![bound];
        for _ in 0..self.random.below(4) {
            axioms.push(match self.random.below(5) {
                0..2 => apply("ObjectPropertyAssertion", [counted.clone(), subject.clone(), self.individual()]),
                2 => apply("ClassAssertion", [some(&counted, self.class(1)), subject.clone()]),
                _ => apply("SubClassOf", [below.clone(), some(&counted, self.class(1))]),
            });
        }
        axioms
    }

    /// A key, and two individuals that nearly or wholly share it.
    ///
    /// Its properties are simple, because HermiT's keys see no edge that only a chain implies.
    fn key(&mut self) -> Vec<Tree> {
        let keyed = if self.random.chance(35) { class("owl:Thing") } else { self.class(1) };
        let data = Vec::from_iter((self.data && self.random.chance(75)).then(|| self.data_property()));
        let objects = Vec::from_iter((data.is_empty() || self.random.chance(25)).then(|| self.simple()));
        let (value, literal) = (self.individual(), self.literal());
        let mut axioms = Vec::new();
        for subject in &self.individuals()[..2] {
            axioms.push(apply("ClassAssertion", [keyed.clone(), subject.clone()]));
            for property in &objects {
                axioms.push(match self.random.below(6) {
                    0 => apply("ClassAssertion", [some(property, self.class(0)), subject.clone()]),
                    _ => apply("ObjectPropertyAssertion", [property.clone(), subject.clone(), value.clone()]),
                });
            }
            for property in &data {
                axioms.push(match self.random.below(4) {
                    0 => {
                        let invents = apply("DataSomeValuesFrom", [property.clone(), self.range(1)]);
                        apply("ClassAssertion", [invents, subject.clone()])
                    }
                    _ => apply("DataPropertyAssertion", [property.clone(), subject.clone(), literal.clone()]),
                });
            }
        }
        axioms.retain(|_| self.random.chance(90));
        axioms.push(apply("HasKey", [keyed, apply("", objects), apply("", data)]));
        axioms
    }

    fn property_axiom(&mut self) -> Tree {
        match self.random.below(21) {
            // `u` below `t` would make a chain from `t` into `u` irregular.
            0..5 if self.chains => apply("SubObjectPropertyOf", [self.simple(), self.among(&["t", "t", "u"])]),
            5 | 6 if self.chains => apply("SubObjectPropertyOf", [self.among(&["t"]), self.among(&["u"])]),
            0..6 => apply("SubObjectPropertyOf", [self.property(), self.among(&["t", "t", "u"])]),
            6 => apply("InverseObjectProperties", [property("t"), property("u")]),
            7..10 => apply("SubObjectPropertyOf", self.two(Self::simple)),
            10..12 => apply("SymmetricObjectProperty", [property(self.pick(&PROPERTIES))]),
            12..14 => apply("ObjectPropertyDomain", [self.property(), self.class(1)]),
            14..17 => apply("ObjectPropertyRange", [self.property(), self.class(1)]),
            17 => apply("ReflexiveObjectProperty", [self.property()]),
            18 => apply("IrreflexiveObjectProperty", [self.simple()]),
            19 => apply("AsymmetricObjectProperty", [self.simple()]),
            _ => apply("DisjointObjectProperties", [self.among(&["r"]), self.among(&["s"])]),
        }
    }

    fn class_axiom(&mut self) -> Tree {
        match self.random.below(21) {
            0..8 => apply("SubClassOf", [self.class(0), self.class(2)]),
            8..13 => apply("SubClassOf", [self.class(2), self.named_class()]),
            13..15 => apply("SubClassOf", [self.class(1), self.class(1)]),
            15..18 => {
                let [name, definition] = [self.named_class(), self.class(2)];
                apply(if name == definition { "SubClassOf" } else { "EquivalentClasses" }, [name, definition])
            }
            18 => apply("DisjointUnion", [class(self.pick(&["A", "B"])), class("C"), class("D")]),
            _ => apply("DisjointClasses", [class(self.pick(&["A", "B"])), class(self.pick(&["C", "D"]))]),
        }
    }

    fn assertion(&mut self) -> Tree {
        match self.random.below(22) {
            0..7 => apply("ClassAssertion", [self.named_class(), self.individual()]),
            7..11 => apply("ClassAssertion", [self.class(2), self.individual()]),
            11..17 => apply("ObjectPropertyAssertion", [self.property(), self.individual(), self.individual()]),
            17 => apply("NegativeObjectPropertyAssertion", [self.property(), self.individual(), self.individual()]),
            18 => apply("SameIndividual", &self.individuals()[..2]),
            19 => apply("DifferentIndividuals", self.individuals()),
            _ => apply("DifferentIndividuals", &self.individuals()[..2]),
        }
    }
}
