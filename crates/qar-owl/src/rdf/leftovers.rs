//! Says what is wrong with the triples that are part of no axiom.

use qar_budget::Stop;

use super::{Mapping, rules};
use crate::model::Id;
use crate::vocabulary::{OWL, Rdf, Swrl};

/// Parts of expressions, each with what it lacks if its node has no definition. The more telling ones come first.
const PARTS: [(&str, &str); 4] = [
    ("onClass", "a restriction has owl:onClass, but no qualified cardinality such as owl:minQualifiedCardinality"),
    (
        "onDataRange",
        "a restriction has owl:onDataRange, but no qualified cardinality such as owl:minQualifiedCardinality",
    ),
    (
        "onProperty",
        "a restriction has owl:onProperty, but no owl:someValuesFrom, owl:allValuesFrom, owl:hasValue, owl:hasSelf or \
         cardinality",
    ),
    ("withRestrictions", "a data range has owl:withRestrictions, but no owl:onDatatype"),
];

impl Mapping<'_> {
    /// What the node lacks to be an expression, if it has parts of one that are left over. That uses them up.
    pub(super) fn missing_part(&mut self, node: Id) -> Option<&'static str> {
        let mut lack = None;
        for (local, reason) in PARTS {
            let predicate = self.name(OWL, local);
            if let Some(matches) = self.graph.index.get(&(node, predicate)) {
                let is_defined = self.graph.definition(node).is_some();
                if !std::mem::replace(&mut self.used[matches.first], true) || !is_defined {
                    lack.get_or_insert(reason);
                }
            }
        }
        lack
    }

    pub(super) fn refuse_leftovers(&mut self, conclusion: bool) -> Result<(), Stop> {
        let mut ticker = self.budget.ticker();
        for (number, triple) in self.graph.triples.iter().enumerate() {
            ticker.tick()?;
            // A list in the data says nothing that a query can ask for, but a conclusion may claim one.
            let is_data = !conclusion && matches!(self.model.word(triple.predicate), Some(Rdf("first" | "rest")));
            // An atom says nothing by itself, and the faults of a rule are reported with the rule.
            let is_of_atom = matches!(self.model.word(triple.predicate), Some(Swrl(local)) if rules::is_of_atom(local));
            if !self.used[number] && !is_data && !is_of_atom {
                let predicate = self.model.tree.text(triple.predicate);
                let is_part = PARTS.iter().any(|part| predicate.strip_prefix(OWL) == Some(part.0));
                let lack = is_part.then(|| self.missing_part(triple.subject)).flatten();
                self.refuse(number, lack.unwrap_or("this triple is part of no OWL 2 axiom").into());
            }
        }
        Ok(())
    }
}
