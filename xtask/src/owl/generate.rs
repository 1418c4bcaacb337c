//! Small ontologies over few names, so that their axioms meet.

use super::syntax::{Tree, apply, class, individual, property};
use crate::random::Random;

pub const CLASSES: [&str; 4] = ["A", "B", "C", "D"];
pub const INDIVIDUALS: [&str; 3] = ["a", "b", "c"];
/// `t` is transitive, and `u` may be. Nothing puts one of them below `r` or `s`, which so stay simple.
pub const PROPERTIES: [&str; 4] = ["r", "s", "t", "u"];

#[derive(Clone, Debug)]
pub struct Case {
    pub seed: u64,
    pub axioms: Vec<Tree>,
    /// An axiom that may follow, and a class that is empty just if it does.
    pub claim: Tree,
    pub counterexamples: Tree,
}

pub fn declarations() -> Vec<Tree> {
    let names = CLASSES.map(class).into_iter().chain(PROPERTIES.map(property)).chain(INDIVIDUALS.map(individual));
    names.map(|name| apply("Declaration", [name])).collect()
}

pub fn generate(seed: u64) -> Case {
    let mut random = Random::new(seed);
    let mut maker = Maker { nominals: random.chance(50), random };
    let mut axioms = vec![apply("TransitiveObjectProperty", [property("t")])];
    axioms.extend(maker.random.chance(30).then(|| apply("TransitiveObjectProperty", [property("u")])));
    for make in [Maker::property_axiom, Maker::class_axiom, Maker::assertion] {
        axioms.extend((0..1 + maker.random.below(4)).map(|_| make(&mut maker)));
    }
    let (claim, [below, above]) = maker.claim();
    let counterexamples = apply("ObjectIntersectionOf", [below, apply("ObjectComplementOf", [above])]);
    Case { seed, axioms, claim, counterexamples }
}

fn some(property: &Tree, filler: Tree) -> Tree {
    apply("ObjectSomeValuesFrom", [property.clone(), filler])
}

struct Maker {
    random: Random,
    nominals: bool,
}

impl Maker {
    fn pick<'a>(&mut self, names: &[&'a str]) -> &'a str {
        names[self.random.below(names.len())]
    }

    fn individual(&mut self) -> Tree {
        individual(self.pick(&INDIVIDUALS))
    }

    fn among(&mut self, names: &[&str]) -> Tree {
        let name = property(self.pick(names));
        if self.random.chance(25) { apply("ObjectInverseOf", [name]) } else { name }
    }

    fn simple(&mut self) -> Tree {
        self.among(&["r", "s"])
    }

    fn property(&mut self) -> Tree {
        self.among(&["r", "r", "s", "t", "t", "t", "u"])
    }

    fn class(&mut self, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.random.chance(75)) else {
            return match self.random.below(40) {
                0..2 => class("Thing"),
                2 => class("Nothing"),
                3..9 if self.nominals => apply("ObjectOneOf", [self.individual()]),
                _ => class(self.pick(&CLASSES)),
            };
        };
        match self.random.below(if self.nominals { 18 } else { 15 }) {
            0..5 => some(&self.property(), self.class(depth)),
            5..8 => apply("ObjectAllValuesFrom", [self.property(), self.class(depth)]),
            8..11 => apply("ObjectIntersectionOf", [self.class(depth), self.class(depth)]),
            11..13 => apply("ObjectUnionOf", [self.class(depth), self.class(depth)]),
            13 => apply("ObjectComplementOf", [self.class(depth)]),
            14 => apply("ObjectHasSelf", [self.simple()]),
            15 => apply("ObjectOneOf", [self.individual(), self.individual()]),
            _ => apply("ObjectHasValue", [self.property(), self.individual()]),
        }
    }

    fn property_axiom(&mut self) -> Tree {
        match self.random.below(20) {
            0..6 => apply("SubObjectPropertyOf", [self.property(), self.among(&["t", "t", "u"])]),
            6..8 => apply("SubObjectPropertyOf", [self.simple(), self.simple()]),
            8 => apply("InverseObjectProperties", [property("t"), property("u")]),
            9..11 => apply("SymmetricObjectProperty", [property(self.pick(&PROPERTIES))]),
            11..13 => apply("ObjectPropertyDomain", [self.property(), self.class(1)]),
            13..16 => apply("ObjectPropertyRange", [self.property(), self.class(1)]),
            16 => apply("ReflexiveObjectProperty", [self.property()]),
            17 => apply("IrreflexiveObjectProperty", [self.simple()]),
            18 => apply("AsymmetricObjectProperty", [self.simple()]),
            _ => apply("DisjointObjectProperties", [self.among(&["r"]), self.among(&["s"])]),
        }
    }

    fn class_axiom(&mut self) -> Tree {
        match self.random.below(10) {
            0..4 => apply("SubClassOf", [self.class(0), self.class(2)]),
            4..6 => apply("SubClassOf", [self.class(2), self.class(0)]),
            6..8 => apply("SubClassOf", [self.class(1), self.class(1)]),
            8 => apply("EquivalentClasses", [class(self.pick(&CLASSES)), self.class(2)]),
            _ => apply("DisjointClasses", [class(self.pick(&["A", "B"])), class(self.pick(&["C", "D"]))]),
        }
    }

    fn assertion(&mut self) -> Tree {
        let first = self.random.below(INDIVIDUALS.len());
        let two = [first, (first + 1) % INDIVIDUALS.len()].map(|index| individual(INDIVIDUALS[index]));
        match self.random.below(20) {
            0..4 => apply("ClassAssertion", [self.class(0), self.individual()]),
            4..9 => apply("ClassAssertion", [self.class(2), self.individual()]),
            9..16 => apply("ObjectPropertyAssertion", [self.property(), self.individual(), self.individual()]),
            16..18 => apply("NegativeObjectPropertyAssertion", [self.property(), self.individual(), self.individual()]),
            18 => apply("SameIndividual", two),
            _ => apply("DifferentIndividuals", two),
        }
    }

    /// An axiom, and the inclusion of classes that it comes to.
    fn claim(&mut self) -> (Tree, [Tree; 2]) {
        let (left, right, a, b) = (self.property(), self.property(), self.individual(), self.individual());
        let (fresh, only) = (class("Fresh"), apply("ObjectOneOf", [a.clone()]));
        match self.random.below(6) {
            0 => (
                apply("SubObjectPropertyOf", [left.clone(), right.clone()]),
                [left, right].map(|side| some(&side, fresh.clone())),
            ),
            1 => (
                apply("TransitiveObjectProperty", [left.clone()]),
                [some(&left, some(&left, fresh.clone())), some(&left, fresh)],
            ),
            2 => (
                apply("ObjectPropertyAssertion", [left.clone(), a, b.clone()]),
                [only, apply("ObjectHasValue", [left, b])],
            ),
            3 => {
                let above = self.class(2);
                (apply("ClassAssertion", [above.clone(), a]), [only, above])
            }
            _ => {
                let sides = [self.class(2), self.class(1)];
                (apply("SubClassOf", sides.clone()), sides)
            }
        }
    }
}
