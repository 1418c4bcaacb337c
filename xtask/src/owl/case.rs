//! A generated ontology, and the *points* on which reasoners are compared: axioms that may follow from it.

use std::collections::BTreeSet;

use super::syntax::{Tree, apply, class, data_property, datatype, individual, property, some};

pub const CLASSES: [&str; 4] = ["A", "B", "C", "D"];
pub const INDIVIDUALS: [&str; 3] = ["a", "b", "c"];
/// `r` and `s` are simple. `t` and `u` may be transitive, or lie above chains.
pub const PROPERTIES: [&str; 4] = ["r", "s", "t", "u"];
pub const DATA_PROPERTIES: [&str; 2] = ["p", "q"];
/// The datatype that an ontology may define.
pub const DEFINED: &str = "T";

#[derive(Clone, Debug)]
pub struct Case {
    pub seed: u64,
    pub axioms: Vec<Tree>,
    /// An axiom for `solve --entails`.
    pub claim: Tree,
    /// Properties, each with the class of its value, for a query that may match individuals without a name.
    pub path: Vec<(Tree, Tree)>,
}

impl Case {
    /// The axioms, with the declarations.
    pub fn ontology(&self) -> Vec<Tree> {
        let mut names = Vec::from(CLASSES.map(class));
        names.extend(PROPERTIES.map(property).into_iter().chain(DATA_PROPERTIES.map(data_property)));
        names.extend(INDIVIDUALS.map(individual));
        names.extend(self.has("DatatypeDefinition").then(|| datatype(DEFINED)));
        names.into_iter().map(|name| apply("Declaration", [name])).chain(self.axioms.iter().cloned()).collect()
    }

    /// Whether an axiom has a keyword with this word in it.
    pub fn has(&self, word: &str) -> bool {
        self.axioms.iter().flat_map(Tree::subtrees).any(|tree| tree.parts().0.contains(word))
    }

    /// The literals that the axioms have as values, and not only as bounds.
    pub fn literals(&self) -> BTreeSet<&Tree> {
        self.axioms.iter().flat_map(Tree::subtrees).filter(|tree| matches!(tree, Tree::Literal(..))).collect()
    }

    /// The class whose instances answer the query of [`Self::path`].
    pub fn path_class(&self) -> Tree {
        let last = self.path.iter().rev().fold(None, |rest: Option<Tree>, (property, class)| {
            let filler =
                rest.map_or_else(|| class.clone(), |rest| apply("ObjectIntersectionOf", [class.clone(), rest]));
            Some(some(property, filler))
        });
        last.unwrap_or_else(|| class("owl:Thing"))
    }
}

/// The point that follows just if the ontology has no model.
pub fn inconsistency() -> Tree {
    apply("SubClassOf", [class("owl:Thing"), class("owl:Nothing")])
}

/// Axioms that make an ontology inconsistent just if `point` follows from it.
///
/// A counterexample gets no name, since keys would apply to it. It is the value of a new property.
pub fn denial(point: &Tree) -> Vec<Tree> {
    let (link, mark) = (property("link"), class("Mark"));
    let not = |class: Tree| apply("ObjectComplementOf", [class]);
    let exists = |class: Tree| apply("ClassAssertion", [some(&link, class), individual(INDIVIDUALS[0])]);
    let but_not = |below: Tree, above: Tree| exists(apply("ObjectIntersectionOf", [below, not(above)]));
    let along = |chain: &[Tree]| chain.iter().rev().fold(mark.clone(), |rest, property| some(property, rest));
    let two = |keyword, property: Tree| exists(apply(keyword, [Tree::Count(2), property]));
    let denial = match point.parts() {
        ("SubClassOf", [below, above]) => but_not(below.clone(), above.clone()),
        ("SubObjectPropertyOf", [Tree::Apply("ObjectPropertyChain", chain), above]) => {
            but_not(along(chain), some(above, mark.clone()))
        }
        ("SubObjectPropertyOf", [below, above]) => but_not(some(below, mark.clone()), some(above, mark.clone())),
        ("TransitiveObjectProperty", [r]) => but_not(along(&[r.clone(), r.clone()]), some(r, mark.clone())),
        ("FunctionalObjectProperty", [r]) => two("ObjectMinCardinality", r.clone()),
        ("FunctionalDataProperty", [p]) => two("DataMinCardinality", p.clone()),
        ("DataPropertyRange", [p, range]) => {
            exists(apply("DataSomeValuesFrom", [p.clone(), apply("DataComplementOf", [range.clone()])]))
        }
        ("ClassAssertion", [class, a]) => apply("ClassAssertion", [not(class.clone()), a.clone()]),
        ("ObjectPropertyAssertion", [r, a, b]) => {
            let marked = apply("ClassAssertion", [mark.clone(), b.clone()]);
            let none = apply("ClassAssertion", [not(some(r, mark.clone())), a.clone()]);
            return vec![apply("Declaration", [mark]), marked, none];
        }
        ("DataPropertyAssertion", [p, a, value]) => {
            apply("ClassAssertion", [not(apply("DataHasValue", [p.clone(), value.clone()])), a.clone()])
        }
        ("SameIndividual", both) => apply("DifferentIndividuals", both),
        ("DifferentIndividuals", both) => apply("SameIndividual", both),
        _ => unreachable!("{point} is not generated"),
    };
    vec![apply("Declaration", [link]), apply("Declaration", [mark]), denial]
}
