//! Restrictions on data properties. Datatypes are left out of the formulas, and checked at the end.

use qar_term::{Constant, Term};

use super::class::successor;
use super::hierarchy::{Kind, Property};
use super::ranges::Demand;
use super::{Part, Translator};
use crate::model::{Construct, Id};

pub(super) const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";
pub(super) const DATATYPES: &str = "datatype reasoning is not supported";

impl Translator<'_> {
    /// Notes a use of a data property, and says whether the user named it.
    pub(super) fn note_data(&mut self, property: Id) -> bool {
        self.conditions.literals = true;
        if self.model.tree.as_iri(property).is_some() {
            self.model.other_schema.insert(property);
        }
        matches!(self.kind(property), Kind::Named(_))
    }

    pub(super) fn has_literal(&mut self, property: Id, positive: bool, term: Term, literal: Id) -> Part {
        let place = self.model.axioms[self.source].place.clone();
        if self.note_data(property)
            && let Some(Constant::Literal { lexical, datatype }) = self.model.tree.as_leaf(literal).cloned()
        {
            if positive {
                self.values.stated.insert(Property::named(property));
                self.model.value(property, &lexical, &datatype, || place);
            } else {
                self.compare(property, &lexical, &datatype, place);
            }
        }
        let value = self.constant(literal);
        self.step(property, positive, term, value)
    }

    pub(super) fn some_literal(&mut self, property: Id, positive: bool, term: Term, range: Id) -> Part {
        if let Some((Construct::DataOneOf, literals)) = self.model.tree.as_apply(range) {
            let parts: Vec<_> =
                literals.iter().map(|&literal| self.has_literal(property, positive, term, literal)).collect();
            return self.draft.or(&parts);
        }
        let value = successor(term);
        let mut body = vec![self.step(property, positive, term, value)];
        if self.note_data(property) {
            let iri = self.model.tree.as_iri(range);
            let datatype = iri.is_some_and(|iri| iri != LITERAL).then_some(range);
            if iri.is_none() || datatype.is_some() && !positive && !self.encode {
                body.push(self.refuse(DATATYPES, positive));
            }
            match datatype {
                _ if positive => self.ranges.invent(property, datatype, self.source),
                Some(datatype) if self.encode => {
                    let test = self.bank.fresh_predicate("typed", 1);
                    self.ranges.demand(property, datatype, Demand::Test(test), self.source);
                    body.push(self.atom(test, &[value]));
                }
                _ => {}
            }
        }
        let body = self.draft.and(&body);
        self.draft.exists(&[value], body)
    }

    /// All values of the property are in the range, for one individual or `everywhere`.
    pub(super) fn all_literals(&mut self, property: Id, positive: bool, range: Id, everywhere: bool) -> Part {
        let is_named = self.note_data(property);
        match self.model.tree.as_iri(range) {
            iri if iri == Some(LITERAL) || self.kind(property) == Kind::Empty => {}
            Some(_) if positive && is_named => {
                let demand = if everywhere { Demand::Range } else { Demand::Bound };
                self.ranges.demand(property, range, demand, self.source);
            }
            _ => return self.refuse(DATATYPES, positive),
        }
        Part::Constant(true)
    }
}
