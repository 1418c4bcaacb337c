//! Class expressions, data ranges and properties.

use qar_dl::{Concept, Role};
use qar_term::Constant;
use qar_value::ValueSet;

use super::Builder;
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::{Owl, Rdfs};

impl Builder<'_> {
    /// The property without the inverses around it, and whether there is an odd number of them.
    fn unwrapped(&self, mut property: Id) -> (Id, bool) {
        let mut is_inverse = false;
        while let Some((ObjectInverseOf, arguments)) = self.model.tree.as_apply(property) {
            (property, is_inverse) = (arguments[0], !is_inverse);
        }
        (property, is_inverse)
    }

    /// Whether it is the top object property or the top data property. Neither has a role.
    pub(super) fn is_top(&self, property: Id) -> bool {
        matches!(self.model.word(self.unwrapped(property).0), Some(Owl("topObjectProperty" | "topDataProperty")))
    }

    pub(super) fn role(&mut self, property: Id) -> Option<Role> {
        let (name, is_inverse) = self.unwrapped(property);
        let role = match self.model.word(name) {
            _ if self.is_top(name) || self.model.is_annotation(name) => return None,
            Some(Owl("bottomObjectProperty" | "bottomDataProperty")) => *self.empty.get_or_insert_with(|| {
                let empty = self.ontology.fresh_property();
                self.ontology.separate_roles([empty; 2]);
                empty
            }),
            _ => self.ontology.property(self.model.tree.as_iri(name)?),
        };
        Some(if is_inverse { role.inverse() } else { role })
    }

    pub(super) fn constant(&self, id: Id) -> Option<Constant> {
        Some(self.model.tree.as_leaf(id)?.as_deref().owned())
    }

    pub(super) fn nominal(&mut self, individual: Id) -> Option<Concept> {
        let individual = self.constant(individual)?;
        Some(self.ontology.nominal(individual))
    }

    /// A data range, or the range of just one literal.
    pub(super) fn range(&mut self, range: Id) -> Option<Concept> {
        if self.model.word(range) == Some(Rdfs("Literal")) {
            return Some(Concept::LITERAL);
        }
        if !self.ranges.contains_key(&range) {
            let values = match self.model.tree.as_leaf(range) {
                Some(literal @ Constant::Literal { .. }) => ValueSet::of(literal.as_deref()),
                _ => self.model.value_set(range).ok()?,
            };
            self.ranges.insert(range, self.ontology.range(values, self.model.show(range)));
        }
        Some(self.ranges[&range])
    }

    /// What has only values in the data range, as far as they are data values.
    pub(super) fn only_data(&mut self, property: Id, range: Id) -> Option<Concept> {
        let values = self.range(range)?;
        let outside = self.ontology.other_values(values);
        Some(!self.at_least(1, property, outside)?)
    }

    /// What has only values in the class, as far as they are individuals.
    pub(super) fn only(&mut self, property: Id, class: Concept) -> Option<Concept> {
        let outside = self.individuals_in(property, !class);
        Some(!self.at_least(1, property, outside)?)
    }

    fn individuals_in(&mut self, property: Id, class: Concept) -> Concept {
        let (name, is_inverse) = self.unwrapped(property);
        if self.model.is_mixed(name) && !is_inverse { self.ontology.and([Concept::THING, class]) } else { class }
    }

    pub(super) fn at_least(&mut self, count: u64, property: Id, filler: Concept) -> Option<Concept> {
        if count == 1 && self.model.word(self.unwrapped(property).0) == Some(Owl("topObjectProperty")) {
            let filler = self.ontology.and([Concept::THING, filler]);
            return Some(self.ontology.anywhere(filler));
        }
        let role = self.role(property)?;
        Some(self.ontology.at_least(u32::try_from(count).ok()?, role, filler))
    }

    pub(super) fn concept(&mut self, root: Id) -> Option<Concept> {
        let mut todo = vec![(root, false)];
        while let Some((id, has_parts)) = todo.pop() {
            match self.model.tree.as_apply(id) {
                _ if self.concepts.contains_key(&id) => {}
                Some((construct, arguments)) if has_parts => {
                    let concept = self.compose(construct, &arguments)?;
                    self.concepts.insert(id, concept);
                }
                Some((construct, arguments)) => {
                    let parts = arguments.iter().enumerate().filter(|&(at, _)| construct.sort_at(at) == b'c');
                    todo.extend([(id, true)].into_iter().chain(parts.map(|(_, &part)| (part, false))));
                }
                None => {
                    let class = match self.model.word(id) {
                        Some(Owl("Thing")) => Concept::TOP,
                        Some(Owl("Nothing")) => Concept::BOTTOM,
                        _ => self.ontology.class(self.model.tree.as_iri(id)?),
                    };
                    self.concepts.insert(id, class);
                }
            }
        }
        self.concepts.get(&root).copied()
    }

    /// The concepts of its class arguments are known.
    fn compose(&mut self, construct: Construct, arguments: &[Id]) -> Option<Concept> {
        let of = |class: &Id| self.concepts[class];
        Some(match (construct, arguments) {
            (ObjectIntersectionOf, _) => self.ontology.and(arguments.iter().map(of)),
            (ObjectUnionOf, _) => self.ontology.or(arguments.iter().map(of)),
            (ObjectComplementOf, [class]) => !of(class),
            (ObjectOneOf, _) => {
                let members: Option<Vec<_>> = arguments.iter().map(|&member| self.nominal(member)).collect();
                self.ontology.or(members?)
            }
            (ObjectSomeValuesFrom, &[property, class]) => {
                let filler = self.individuals_in(property, of(&class));
                self.at_least(1, property, filler)?
            }
            (ObjectAllValuesFrom, &[property, class]) => self.only(property, of(&class))?,
            (ObjectHasValue, &[property, value]) => {
                let filler = self.nominal(value)?;
                self.at_least(1, property, filler)?
            }
            (ObjectHasSelf, &[property]) if self.is_top(property) => Concept::TOP,
            (ObjectHasSelf, &[property]) => {
                let role = self.role(property)?;
                self.ontology.has_self(role)
            }
            (DataHasValue | DataSomeValuesFrom, &[property, range]) => {
                let filler = self.range(range)?;
                self.at_least(1, property, filler)?
            }
            (DataAllValuesFrom, &[property, range]) => self.only_data(property, range)?,
            (_, &[count, property])
                if let Some(number) = self.model.tree.as_number(count)
                    && self.model.tests_any_value(construct, number, property).is_some() =>
            {
                let some = self.any_value(property)?;
                if number == 0 { !some } else { some }
            }
            (
                ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality,
                &[count, property, ref class @ ..],
            ) => {
                let filler = self.individuals_in(property, class.first().map_or(Concept::TOP, of));
                self.cardinality(construct, count, property, filler)?
            }
            (DataMinCardinality | DataMaxCardinality | DataExactCardinality, &[count, property, ref range @ ..]) => {
                let filler = range.first().map_or(Some(Concept::LITERAL), |&range| self.range(range))?;
                self.cardinality(construct, count, property, filler)?
            }
            _ => return None,
        })
    }

    fn cardinality(&mut self, construct: Construct, count: Id, property: Id, filler: Concept) -> Option<Concept> {
        let count = self.model.tree.as_number(count)?;
        let (has_least, has_most) = match construct {
            ObjectMinCardinality | DataMinCardinality => (true, false),
            ObjectMaxCardinality | DataMaxCardinality => (false, true),
            _ => (true, true),
        };
        let least = if has_least && count > 0 { self.at_least(count, property, filler)? } else { Concept::TOP };
        let most = if has_most { !self.at_least(count.checked_add(1)?, property, filler)? } else { Concept::TOP };
        Some(self.ontology.and([least, most]))
    }

    /// What has a value of a mixed property. If one is to be invented, it may be of either sort.
    pub(super) fn any_value(&mut self, property: Id) -> Option<Concept> {
        let sorts = [self.at_least(1, property, Concept::THING)?, self.at_least(1, property, Concept::LITERAL)?];
        Some(self.ontology.or(sorts))
    }

    /// What has two values of the property, of the sort that it is about.
    pub(super) fn has_two(&mut self, property: Id, is_data: bool) -> Option<Concept> {
        let filler = if is_data { Concept::LITERAL } else { self.individuals_in(property, Concept::TOP) };
        self.at_least(2, property, filler)
    }
}
