//! Checks that treating literals as plain values loses nothing.
//!
//! A range such as `xsd:integer` can be left out if every literal that reaches the property is in it, and if each
//! invented value can be chosen from all the ranges that may apply to it. Where values are compared, the choice must
//! be infinite, and the spellings of one value are merged.

use std::collections::{BTreeMap, BTreeSet};

use qar_formats::ReadError;
use qar_formula::{Place, Role};
use qar_term::{Constant, Symbol};

use super::data::DATATYPES;
use super::hierarchy::{Kind, Property};
use super::{Source, Translator, variables};
use crate::literal::{Datatype, ValueType};
use crate::model::{Id, Sample};
use crate::outside::Outside;

const ILL_TYPED: &str = "this literal is not a value of its datatype";

/// What an axiom wants of a property's values and a datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    /// All are in it.
    Range,
    /// Those of some individuals are in it.
    Bound,
    /// This predicate is to hold of those that are in it.
    Test(Symbol),
}

#[derive(Debug, Default)]
pub(super) struct Values {
    /// Whether any axiom speaks of literals.
    pub(super) used: bool,
    /// An axiom that can identify a value with an individual.
    pub(super) nominal: Option<Source>,
    /// Properties whose values are compared with other values.
    pub(super) joined: BTreeSet<Property>,
    /// Properties whose values a rule may take from anywhere.
    pub(super) derived: BTreeSet<Property>,
    /// Properties whose values are compared with `literals`.
    compared: BTreeSet<Property>,
    literals: BTreeSet<Constant>,
    demands: BTreeMap<Id, Vec<(Id, Demand, Source)>>,
    invented: BTreeMap<Id, BTreeMap<Option<Id>, Source>>,
}

impl Values {
    pub(super) fn invent(&mut self, property: Id, datatype: Option<Id>, source: Source) {
        self.invented.entry(property).or_default().entry(datatype).or_insert(source);
    }

    pub(super) fn demand(&mut self, property: Id, datatype: Id, demand: Demand, source: Source) {
        self.demands.entry(property).or_default().push((datatype, demand, source));
    }

    /// The datatypes that these properties' values must be in, always or perhaps.
    fn bounds(&self, properties: &BTreeSet<Property>, always: bool) -> BTreeSet<Id> {
        let demands = properties.iter().filter_map(|property| self.demands.get(&property.name)).flatten();
        let applies = |demand: Demand| demand == Demand::Range || !always && demand == Demand::Bound;
        demands.filter(|demand| applies(demand.1)).map(|demand| demand.0).collect()
    }
}

impl Translator<'_> {
    pub(super) fn note_join(&mut self, property: Id) {
        if let Kind::Named(property) = self.kind(property) {
            self.values.joined.insert(property);
        }
    }

    /// Notes that a query or an axiom asks whether the property has this value.
    pub(super) fn compare(&mut self, property: Id, lexical: &str, datatype: &str, place: Place) {
        let literal = Constant::Literal { lexical, datatype };
        if Datatype::named(datatype).is_some_and(|datatype| datatype.type_of(lexical).is_none()) {
            let id = self.model.tree.leaf(literal);
            self.model.outside.push(Outside::new(place, self.model.show(id), ILL_TYPED));
        }
        self.values.compared.insert(Property::named(property));
        self.values.literals.insert(literal.owned());
    }

    /// Lists what could depend on datatypes, and returns the literals to merge.
    pub(super) fn check_values(&mut self) -> Result<Vec<(Constant, Constant)>, ReadError> {
        let mut valued = Vec::new();
        for (&name, entity) in self.model.entities.iter().filter(|(_, entity)| !entity.is_annotation()) {
            valued.extend((!entity.literals.is_empty()).then_some(Property::named(name)));
            if let Some(Sample { literal, place }) = entity.literals.get(&None) {
                self.model.outside.push(Outside::new(place.clone(), self.model.show(*literal), ILL_TYPED));
            }
        }
        self.values.used |= !valued.is_empty();
        let valued = self.hierarchy.above(valued);
        self.check_demands()?;
        self.check_invented()?;
        let is_mixed = |property: &&Property| property.inverse || self.has_objects(property.name);
        if let (Some(source), Some(property)) = (self.values.nominal, valued.iter().find(is_mixed)) {
            let name = self.model.show(property.name);
            self.reasons
                .push((source, format!("it may identify literals, which the object property {name} has as values")));
        }
        let all = valued.iter().any(|property| self.values.joined.contains(property));
        let literals: Vec<_> = std::mem::take(&mut self.values.literals).into_iter().collect();
        let respelled = self.model.spellings.find(&literals, all, self.budget)?;
        if let Some(literal) = respelled.doubtful {
            let samples = self.model.entities.values().flat_map(|entity| entity.literals.values());
            let place = Place::new(samples.map(|sample| sample.place.file()).next().unwrap_or_default(), 0);
            let id = self.model.tree.leaf(literal.as_deref());
            let reason = "it takes datatype reasoning to compare this literal with others";
            self.model.outside.push(Outside::new(place, self.model.show(id), reason));
        }
        Ok(respelled.equal)
    }

    fn check_demands(&mut self) -> Result<(), ReadError> {
        for (name, demands) in self.values.demands.clone() {
            let property = Property::named(name);
            let (below, above) = (self.hierarchy.below([property]), self.hierarchy.above([property]));
            let ranges = self.values.bounds(&above, true);
            for (datatype, demand, source) in demands {
                self.budget.check()?;
                self.source = source;
                let is_unsure = |property: &Property| {
                    let mut invented = self.values.invented.get(&property.name).into_iter().flat_map(BTreeMap::keys);
                    !ranges.contains(&datatype) && invented.any(|&own| own != Some(datatype))
                };
                match (below.iter().find_map(|&property| self.misfit(property, datatype)), demand) {
                    (Some(misfit), _) => {
                        self.reasons.push((source, format!("it takes datatype reasoning, since {misfit}")))
                    }
                    (None, Demand::Test(_)) if below.iter().any(is_unsure) => {
                        self.reasons.push((source, DATATYPES.into()))
                    }
                    (None, Demand::Test(test)) => {
                        let [x, y, _] = variables();
                        let (body, head) = (self.edge(property, x, y), self.atom(test, &[y]));
                        let rule = self.draft.rule(&[x, y], &[body], head);
                        self.emit(rule, Role::Axiom);
                    }
                    (None, _) => {}
                }
            }
        }
        Ok(())
    }

    /// Says which value of the property may be outside the datatype, if one may.
    fn misfit(&self, property: Property, datatype: Id) -> Option<String> {
        let (name, iri) = (property.name, self.model.tree.text(datatype));
        if property.inverse || self.has_objects(name) || self.values.derived.contains(&property) {
            return Some(format!("{} may have values that are not literals", self.model.show(name)));
        }
        let mut literals = self.model.entities.get(&name)?.literals.iter();
        let (_, sample) = literals.find(|(own, _)| own.is_some_and(|own| !own.is_in(datatype, &iri)))?;
        Some(format!("{} has the value {} at {}", self.model.show(name), self.model.show(sample.literal), sample.place))
    }

    fn check_invented(&mut self) -> Result<(), ReadError> {
        let witnesses = [false, true].map(ValueType::witnesses);
        for (&name, datatypes) in &self.values.invented {
            self.budget.check()?;
            let above = self.hierarchy.above([Property::named(name)]);
            let is_compared = !(above.is_disjoint(&self.values.compared) && above.is_disjoint(&self.values.joined));
            let bounds = self.values.bounds(&above, false);
            for (&own, &source) in datatypes {
                let all = || own.iter().chain(&bounds).map(|&datatype| (datatype, self.model.tree.text(datatype)));
                let foreign = all().find(|(_, iri)| Datatype::named(iri).is_none()).map(|(id, _)| ValueType::Other(id));
                let mut candidates = witnesses[usize::from(is_compared)].iter().chain(&foreign);
                if !candidates.any(|candidate| all().all(|(id, iri)| candidate.is_in(id, &iri))) {
                    let reason = "it takes datatype reasoning, since few values or none fit the property's ranges";
                    self.reasons.push((source, reason.into()));
                }
            }
        }
        Ok(())
    }
}
