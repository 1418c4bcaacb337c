//! Small ontologies over few names, so that their axioms meet.
//!
//! They keep OWL 2 DL's global restrictions: only `r` and `s` are counted, disjoint or in a `hasSelf`, nothing
//! non-simple lies below those two, and chains follow the order `r`, `s` < `t` < `u`.

mod axioms;
mod claims;
pub mod data;

use super::case::{CLASSES, Case, INDIVIDUALS};
use super::syntax::{Tree, apply, class, individual, property, some};
use crate::random::Random;

/// What an ontology may have beyond ALCHI with transitive properties. Each has some of these.
pub const FEATURES: [&str; 5] = ["nominals", "counting", "chains", "keys", "data"];

/// The case of a seed, if the features in `without` are left out.
pub fn generate(seed: u64, without: &[String]) -> Case {
    let mut random = Random::new(seed);
    let mut has = |name: &str, percent| random.chance(percent) && !without.iter().any(|other| other == name);
    let (nominals, counting, chains) = (has("nominals", 35), has("counting", 60), has("chains", 35));
    let (keys, data) = (has("keys", 20), has("data", 40));
    let values = data::Values::pick(&mut random);
    let mut maker = Maker { random, nominals, counting, chains, keys, data, values, has_definition: false };
    let axioms = maker.ontology();
    let claim = maker.claim(&axioms);
    Case { seed, claim, path: maker.path(&axioms), axioms }
}

struct Maker {
    random: Random,
    nominals: bool,
    counting: bool,
    chains: bool,
    keys: bool,
    data: bool,
    values: data::Values,
    has_definition: bool,
}

impl Maker {
    fn pick(&mut self, names: &[&'static str]) -> &'static str {
        names[self.random.below(names.len())]
    }

    fn individual(&mut self) -> Tree {
        individual(self.pick(&INDIVIDUALS))
    }

    /// All individuals, from a random one on.
    fn individuals(&mut self) -> [Tree; 3] {
        let mut all = INDIVIDUALS.map(individual);
        all.rotate_left(self.random.below(INDIVIDUALS.len()));
        all
    }

    fn among(&mut self, names: &[&'static str]) -> Tree {
        let name = property(self.pick(names));
        if self.random.chance(25) { apply("ObjectInverseOf", [name]) } else { name }
    }

    fn simple(&mut self) -> Tree {
        self.among(&["r", "r", "s"])
    }

    fn property(&mut self) -> Tree {
        if self.counting && self.random.chance(50) {
            return self.simple();
        }
        self.among(&["r", "r", "s", "t", "t", "t", "u"])
    }

    fn named_class(&mut self) -> Tree {
        class(self.pick(&CLASSES))
    }

    fn class(&mut self, depth: usize) -> Tree {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.random.chance(80)) else {
            return match self.random.below(60) {
                0..3 => class("owl:Thing"),
                3 => class("owl:Nothing"),
                4..13 if self.nominals => apply("ObjectOneOf", [self.individual()]),
                _ => self.named_class(),
            };
        };
        if self.data && self.random.chance(40) {
            return self.data_restriction();
        }
        if self.counting && self.random.chance(30) {
            return self.cardinality(depth);
        }
        match self.random.below(if self.nominals { 18 } else { 15 }) {
            0..5 => some(&self.property(), self.class(depth)),
            5..8 => apply("ObjectAllValuesFrom", [self.property(), self.class(depth)]),
            8..11 => apply("ObjectIntersectionOf", self.two_classes(depth)),
            11..13 => apply("ObjectUnionOf", self.two_classes(depth)),
            13 => apply("ObjectComplementOf", [self.class(depth)]),
            14 => apply("ObjectHasSelf", [self.simple()]),
            15 => apply("ObjectOneOf", &self.individuals()[..2]),
            _ => apply("ObjectHasValue", [self.property(), self.individual()]),
        }
    }

    fn two_classes(&mut self, depth: usize) -> [Tree; 2] {
        self.two(|maker| maker.class(depth))
    }

    /// Two different operands, as OWL's sets must have.
    fn two(&mut self, make: impl Fn(&mut Self) -> Tree) -> [Tree; 2] {
        loop {
            let both = [make(self), make(self)];
            if both[0] != both[1] {
                return both;
            }
        }
    }

    /// The kind of a cardinality restriction, as an index into min, max and exact, and its count.
    fn bound(&mut self) -> (usize, Tree) {
        let (kind, count) = *self.random.pick(&[
            (0, 1),
            (0, 2),
            (0, 2),
            (0, 2),
            (0, 3),
            (1, 0),
            (1, 1),
            (1, 1),
            (1, 1),
            (1, 2),
            (1, 2),
            (2, 1),
            (2, 2),
        ]);
        (kind, Tree::Count(count))
    }

    fn cardinality(&mut self, depth: usize) -> Tree {
        let (kind, count) = self.bound();
        let mut arguments = vec![count, self.simple()];
        arguments.extend(self.random.chance(65).then(|| self.class(depth)));
        apply(["ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality"][kind], arguments)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::owl::case::denial;

    fn is_simple(property: &Tree) -> bool {
        property.subtrees().iter().all(|tree| !matches!(tree.parts().0, "t" | "u" | "ObjectPropertyChain"))
    }

    #[test]
    fn counts_only_simple_properties_and_can_deny_each_claim() {
        for case in (0..500).map(|seed| generate(seed, &[])) {
            let all = [case.axioms, denial(&case.claim)].concat();
            for tree in all.iter().flat_map(Tree::subtrees) {
                match tree.parts() {
                    (_, [Tree::Count(_), property, ..]) => assert!(is_simple(property), "{tree}"),
                    ("SubObjectPropertyOf", [below, above]) => assert!(is_simple(below) || !is_simple(above), "{tree}"),
                    (keyword, [property]) if keyword.contains("Functional") => assert!(is_simple(property), "{tree}"),
                    _ => {}
                }
            }
        }
    }

    #[test]
    fn leaves_a_feature_out_only_on_request() {
        let words = ["ObjectOneOf", "Cardinality", "Chain", "HasKey", "Data"];
        for (feature, word) in FEATURES.into_iter().zip(words) {
            assert!((0..100).any(|seed| generate(seed, &[]).has(word)), "{feature}");
            assert!((0..100).all(|seed| !generate(seed, &[feature.to_owned()]).has(word)), "{feature}");
        }
    }
}
