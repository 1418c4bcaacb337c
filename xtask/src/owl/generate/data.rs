//! Data properties, literals and data ranges. An ontology keeps mostly to one kind of values, so that its ranges overlap.

use super::Maker;
use crate::owl::case::DEFINED;
use crate::owl::syntax::{Tree, apply, data_property, datatype};
use crate::random::Random;

const fn integer(text: &'static str) -> Tree {
    Tree::Literal(text, "xsd:integer")
}

// No two literals have the same text, so the text in an answer tells which one it is.
static INTEGERS: [Tree; 4] = [integer("0"), integer("1"), integer("2"), integer("3")];
static OTHER_NUMBERS: [Tree; 4] = [
    Tree::Literal("1.0", "xsd:decimal"),
    Tree::Literal("02", "xsd:byte"),
    Tree::Literal("1.5", "xsd:decimal"),
    integer("-1"),
];
static STRINGS: [Tree; 3] =
    [Tree::Literal("x", "xsd:string"), Tree::Literal("y", "xsd:string"), Tree::Literal("xy", "xsd:string")];
static TRUTHS: [Tree; 2] = [Tree::Literal("true", "xsd:boolean"), Tree::Literal("false", "xsd:boolean")];

const NUMBER_TYPES: [&str; 8] = [
    "xsd:integer",
    "xsd:integer",
    "xsd:decimal",
    "xsd:nonNegativeInteger",
    "xsd:nonPositiveInteger",
    "xsd:positiveInteger",
    "xsd:unsignedByte",
    "owl:real",
];

/// One literal for the value that has this text.
pub fn value_of(text: &str) -> Option<Tree> {
    let text = match text {
        "1.0" => "1",
        "02" => "2",
        _ => text,
    };
    let mut all = INTEGERS.iter().chain(&OTHER_NUMBERS).chain(&STRINGS).chain(&TRUTHS);
    // No axiom has the empty string, but a length of 0 leaves no other.
    let empty = text.is_empty().then_some(Tree::Literal("", "xsd:string"));
    all.find(|literal| matches!(literal, Tree::Literal(other, _) if *other == text)).cloned().or(empty)
}

#[derive(Clone, Copy)]
pub(super) enum Values {
    Numbers,
    Strings,
    Truths,
}

impl Values {
    pub(super) fn pick(random: &mut Random) -> Self {
        match random.below(10) {
            0..7 => Self::Numbers,
            7 => Self::Strings,
            _ => Self::Truths,
        }
    }
}

fn facet(name: &'static str, value: &Tree) -> Tree {
    Tree::Facet(name, Box::new(value.clone()))
}

impl Maker {
    fn values(&mut self) -> Values {
        if self.random.chance(10) { Values::pick(&mut self.random) } else { self.values }
    }

    pub(super) fn data_property(&mut self) -> Tree {
        data_property(self.pick(&["p", "p", "p", "q"]))
    }

    pub(super) fn literal(&mut self) -> Tree {
        let literals: &[Tree] = match self.values() {
            Values::Numbers if self.random.chance(20) => &OTHER_NUMBERS,
            Values::Numbers => &INTEGERS,
            Values::Strings => &STRINGS,
            Values::Truths => &TRUTHS,
        };
        self.random.pick(literals).clone()
    }

    pub(super) fn range(&mut self, depth: usize) -> Tree {
        if let Some(depth) = depth.checked_sub(1).filter(|_| self.random.chance(35)) {
            return match self.random.below(5) {
                0..2 => apply("DataComplementOf", [self.range(depth)]),
                2..4 => apply("DataUnionOf", self.two(|maker| maker.range(depth))),
                _ => apply("DataIntersectionOf", self.two(|maker| maker.range(depth))),
            };
        }
        match (self.random.below(20), self.values()) {
            (0, _) => datatype("rdfs:Literal"),
            (1..3, _) => apply("DataOneOf", [self.literal()]),
            (3..6, _) => apply("DataOneOf", self.two(Self::literal)),
            (6..10, _) if self.has_definition => datatype(DEFINED),
            (_, Values::Truths) => datatype("xsd:boolean"),
            (6..10, Values::Numbers) => datatype(self.pick(&NUMBER_TYPES)),
            (_, Values::Numbers) => self.interval(),
            (6..13, Values::Strings) => datatype(self.pick(&["xsd:string", "xsd:string", "xsd:token"])),
            (_, Values::Strings) => {
                let name = self.pick(&["xsd:length", "xsd:minLength", "xsd:maxLength"]);
                apply("DatatypeRestriction", [datatype("xsd:string"), facet(name, self.random.pick(&INTEGERS[..3]))])
            }
        }
    }

    /// Most have both bounds, and then few values unless they are decimals.
    fn interval(&mut self) -> Tree {
        let base = self.pick(&["xsd:integer", "xsd:integer", "xsd:int", "xsd:nonNegativeInteger", "xsd:decimal"]);
        let mut ends = [self.random.pick(&INTEGERS), self.random.pick(&INTEGERS)];
        ends.sort();
        let lower = facet(self.pick(&["xsd:minInclusive", "xsd:minInclusive", "xsd:minExclusive"]), ends[0]);
        let upper = facet(self.pick(&["xsd:maxInclusive", "xsd:maxInclusive", "xsd:maxExclusive"]), ends[1]);
        match self.random.below(4) {
            0 => apply("DatatypeRestriction", [datatype(base), lower]),
            1 => apply("DatatypeRestriction", [datatype(base), upper]),
            _ => apply("DatatypeRestriction", [datatype(base), lower, upper]),
        }
    }

    pub(super) fn data_restriction(&mut self) -> Tree {
        let property = self.data_property();
        match self.random.below(if self.counting { 11 } else { 7 }) {
            0..4 => apply("DataSomeValuesFrom", [property, self.range(2)]),
            4..6 => apply("DataAllValuesFrom", [property, self.range(2)]),
            6 => apply("DataHasValue", [property, self.literal()]),
            _ => {
                let (kind, count) = self.bound();
                let mut arguments = vec![count, property];
                arguments.extend(self.random.chance(60).then(|| self.range(1)));
                apply(["DataMinCardinality", "DataMaxCardinality", "DataExactCardinality"][kind], arguments)
            }
        }
    }

    pub(super) fn data_axioms(&mut self) -> Vec<Tree> {
        let mut axioms = Vec::new();
        if self.random.chance(15) {
            axioms.push(apply("DatatypeDefinition", [datatype(DEFINED), self.range(1)]));
            self.has_definition = true;
        }
        for _ in 0..1 + self.random.below(2) {
            axioms.push(match self.random.below(10) {
                0..3 if self.counting => apply("FunctionalDataProperty", [self.data_property()]),
                0..6 => apply("DataPropertyRange", [self.data_property(), self.range(1)]),
                6 => apply("DataPropertyDomain", [self.data_property(), self.class(0)]),
                7 | 8 => apply("SubDataPropertyOf", self.two(Self::data_property)),
                _ => apply("DisjointDataProperties", self.two(Self::data_property)),
            });
        }
        for _ in 0..1 + self.random.below(3) {
            axioms.push(match self.random.below(10) {
                0..3 => apply("DataPropertyAssertion", [self.data_property(), self.individual(), self.literal()]),
                3 => apply("NegativeDataPropertyAssertion", [self.data_property(), self.individual(), self.literal()]),
                4 => apply("ClassAssertion", [self.data_restriction(), self.individual()]),
                5..7 => apply("SubClassOf", [self.named_class(), self.data_restriction()]),
                _ => apply("SubClassOf", [self.data_restriction(), self.named_class()]),
            });
        }
        axioms
    }
}
