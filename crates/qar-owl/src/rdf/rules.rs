//! SWRL rules from their triples.

use super::expressions::Sort;
use super::{Fault, Mapping};
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::{RDF, SWRL};

/// The property that gives an atom's predicate, and the sort of that.
type Predicate = (&'static str, Sort);

/// Each type of atom.
const ATOMS: [(&str, Construct, Option<Predicate>); 7] = [
    ("ClassAtom", ClassAtom, Some(("classPredicate", Sort::Class))),
    ("DataRangeAtom", DataRangeAtom, Some(("dataRange", Sort::Range))),
    ("IndividualPropertyAtom", ObjectPropertyAtom, Some(("propertyPredicate", Sort::Property))),
    ("DatavaluedPropertyAtom", DataPropertyAtom, Some(("propertyPredicate", Sort::Property))),
    ("BuiltinAtom", BuiltInAtom, Some(("builtin", Sort::Leaf))),
    ("SameIndividualAtom", SameIndividualAtom, None),
    ("DifferentIndividualsAtom", DifferentIndividualsAtom, None),
];

/// Whether this class of SWRL's is for the parts of rules.
pub(super) fn is_part(class: &str) -> bool {
    matches!(class, "Variable" | "AtomList" | "Atom" | "Builtin") || ATOMS.iter().any(|atom| atom.0 == class)
}

/// Whether this property of SWRL's describes an atom.
pub(super) fn is_of_atom(property: &str) -> bool {
    matches!(property, "argument1" | "argument2" | "arguments")
        || ATOMS.iter().any(|atom| atom.2.is_some_and(|predicate| predicate.0 == property))
}

impl Mapping<'_> {
    /// The rule of a node of type `swrl:Imp`.
    pub(super) fn rule(&mut self, node: Id) -> Result<Id, Fault> {
        let [body, head] = ["body", "head"].map(|side| self.part(node, side, "a rule"));
        let sides = [self.atoms(Body, body?)?, self.atoms(Head, head?)?];
        Ok(self.model.tree.apply(DLSafeRule, &sides)?)
    }

    fn part(&mut self, node: Id, local: &str, whole: &str) -> Result<Id, Fault> {
        self.take(node, SWRL, local)?.ok_or_else(|| Fault::Outside(format!("{whole} has no swrl:{local}")))
    }

    fn atoms(&mut self, side: Construct, list: Id) -> Result<Id, Fault> {
        let atoms: Result<Vec<_>, _> = self.list(list)?.into_iter().map(|node| self.atom(node)).collect();
        Ok(self.model.tree.apply(side, &atoms?)?)
    }

    fn atom(&mut self, node: Id) -> Result<Id, Fault> {
        let types: Vec<_> = ATOMS.iter().filter(|atom| self.has_type(node, atom.0)).collect();
        let [&(_, construct, predicate)] = *types else {
            return Err("each atom of a rule needs one type, such as swrl:ClassAtom".into());
        };
        let mut nodes = Vec::new();
        if let Some((local, sort)) = predicate {
            nodes.push((self.part(node, local, "an atom")?, sort));
        }
        let arguments = match construct {
            BuiltInAtom => self.part(node, "arguments", "an atom").and_then(|list| self.list(list))?,
            ClassAtom | DataRangeAtom if self.take(node, SWRL, "argument2")?.is_some() => {
                return Err("an atom of a class or a data range has no swrl:argument2".into());
            }
            ClassAtom | DataRangeAtom => vec![self.part(node, "argument1", "an atom")?],
            _ => vec![self.part(node, "argument1", "an atom")?, self.part(node, "argument2", "an atom")?],
        };
        for argument in arguments {
            nodes.push((self.argument(argument)?, Sort::Leaf));
        }
        self.build(construct, &nodes)
    }

    fn argument(&mut self, node: Id) -> Result<Id, Fault> {
        if !self.has_type(node, "Variable") {
            return Ok(node);
        }
        // The label of a blank node serves as the variable's name.
        let name = self.model.tree.iri(&self.model.tree.text(node));
        Ok(self.model.tree.apply(Variable, &[name])?)
    }

    fn has_type(&mut self, node: Id, class: &str) -> bool {
        let (typing, class) = (self.name(RDF, "type"), self.name(SWRL, class));
        self.graph.has(node, typing, class)
    }
}
