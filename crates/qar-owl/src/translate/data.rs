//! Restrictions on data properties. Datatypes are [left out](super::ranges) of the formulas, or are
//! [there in full](super::datatypes).

use qar_term::{Constant, Term};

use super::class::successor;
use super::hierarchy::{Kind, Property};
use super::ranges::Demand;
use super::{Part, Source, Translator, variables};
use crate::model::{Construct, Id};

pub(super) const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";
/// How each reason starts for which datatypes cannot be left out.
const TAKES_DATATYPES: &str = "it takes datatype reasoning";
pub(super) const DATATYPES: &str = "it takes datatype reasoning, which only the chase does";

impl Translator<'_> {
    /// Datatypes in full need all the facts, and no rewriting can keep them.
    pub(super) fn can_have_datatypes(&self) -> bool {
        self.run.is_some_and(|run| !run.first_edition && !run.approximate)
    }

    pub(super) fn datatype_reasons(&self) -> impl Iterator<Item = &(Source, String)> {
        self.reasons.iter().chain(&self.weakenings).filter(|reason| reason.1.starts_with(TAKES_DATATYPES))
    }

    /// Whether the axioms must be translated again, with datatypes in full.
    pub(super) fn wants_datatypes(&self) -> bool {
        !self.datatypes.in_full && self.can_have_datatypes() && self.datatype_reasons().next().is_some()
    }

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
                self.note_stated(property, Constant::Literal { lexical: &lexical, datatype: &datatype });
                self.note_given_literal(property);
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
        if self.datatypes.in_full {
            body.push(self.data_filler(property, range, positive.then_some(1), value));
        } else if self.note_data(property) {
            if positive {
                self.note_given_literal(property);
            } else {
                self.note_asked_literal(property);
            }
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

    /// With datatypes in full, says that a value is in the range: one of so many that are `invented`, or else any.
    pub(super) fn data_filler(&mut self, property: Id, range: Id, invented: Option<u64>, value: Term) -> Part {
        match invented {
            _ if !self.note_data(property) => Part::Constant(true),
            Some(count) => self.invented_value(property, count, (range, true), value),
            None => self.in_range(property, range, false, value),
        }
    }

    /// All literals that the property gives the subject are in the range. Without a subject, that holds of each.
    pub(super) fn all_literals(&mut self, property: Id, positive: bool, range: Id, subject: Option<Term>) -> Part {
        let is_named = self.note_data(property);
        match self.model.tree.as_iri(range) {
            iri if iri == Some(LITERAL) || self.kind(property) == Kind::Empty => {}
            _ if self.datatypes.in_full => return self.all_in_range(property, positive, range, subject),
            Some(_) if positive && is_named => {
                let demand = if subject.is_none() { Demand::Range } else { Demand::Bound };
                self.ranges.demand(property, range, demand, self.source);
            }
            _ => return self.refuse(DATATYPES, positive),
        }
        Part::Constant(true)
    }

    fn all_in_range(&mut self, property: Id, positive: bool, range: Id, subject: Option<Term>) -> Part {
        let from = subject.unwrap_or(variables()[0]);
        let value = successor(from);
        let mut body = vec![self.step(property, !positive, from, value)];
        let head = if positive {
            let literal = self.model.tree.iri(LITERAL);
            body.push(self.in_range(property, literal, false, value));
            self.in_range(property, range, true, value)
        } else {
            // To deny it is to invent a value outside the range.
            body.push(self.invented_value(property, 1, (range, false), value));
            Part::Constant(false)
        };
        let bound = if subject.is_some() { &[value][..] } else { &[from, value] };
        self.draft.rule(bound, &body, head).where_literals(Some(true))
    }
}
