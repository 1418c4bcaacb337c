//! Axioms, as premises or as claims to refute.

use qar_dl::{Concept, Role};
use qar_term::Constant;

use super::Builder;
use crate::limits::PAIRWISE;
use crate::model::Construct::{self, *};
use crate::model::Id;

/// More disjoint classes than this are told apart by their numbers, bit by bit.
const FEW: usize = 24;

/// What an axiom comes to.
enum Part {
    /// No individual is in the concept.
    Empty(Concept),
    Member(Id, Concept),
    Below(Vec<Role>, Role),
    Disjoint([Role; 2]),
}

fn pairs<T: Copy>(members: &[T]) -> Option<Vec<[T; 2]>> {
    let from = |left: usize| members[left + 1..].iter().map(move |&right| [members[left], right]);
    (members.len() <= PAIRWISE).then(|| (0..members.len()).flat_map(from).collect())
}

impl Builder<'_> {
    pub(super) fn state(&mut self, axiom: Id) -> Option<()> {
        let (construct, arguments) = self.model.tree.as_apply(axiom)?;
        match construct {
            DatatypeDefinition => {}
            HasKey => self.state_key(axiom, &arguments)?,
            DLSafeRule => self.state_rule(axiom, &arguments)?,
            DifferentIndividuals => {
                let members: Option<_> = arguments.iter().map(|&member| self.constant(member)).collect();
                self.ontology.separate(members?);
            }
            EquivalentClasses => {
                let concepts = self.concepts_of(&arguments)?;
                concepts[1..].iter().for_each(|&other| self.ontology.equate(concepts[0], other));
            }
            DisjointClasses if arguments.len() > FEW => self.number(&arguments)?,
            DisjointUnion if arguments.len() > FEW => {
                self.number(&arguments[1..])?;
                self.union(&arguments)?.into_iter().try_for_each(|part| self.state_part(part))?;
            }
            _ => self.parts(construct, &arguments)?.into_iter().try_for_each(|part| self.state_part(part))?,
        }
        Some(())
    }

    fn state_part(&mut self, part: Part) -> Option<()> {
        match part {
            Part::Empty(concept) => self.ontology.include(concept, Concept::BOTTOM),
            Part::Member(individual, concept) => self.ontology.assert(self.constant(individual)?, concept),
            Part::Below(links, above) => self.ontology.include_roles(links, above),
            Part::Disjoint(roles) => self.ontology.separate_roles(roles),
        }
        Some(())
    }

    fn number(&mut self, classes: &[Id]) -> Option<()> {
        let bits = Vec::from_iter((0..=classes.len().ilog2()).map(|_| [(); 2].map(|()| self.ontology.fresh_class())));
        bits.iter().for_each(|&[zero, one]| self.ontology.include(zero, !one));
        for (number, &class) in classes.iter().enumerate() {
            let marks = self.ontology.and(bits.iter().enumerate().map(|(at, bit)| bit[number >> at & 1]));
            let class = self.concept(class)?;
            self.ontology.include(class, marks);
        }
        Some(())
    }

    /// Classes that have a member just if the axiom is false.
    pub(super) fn counterexamples(&mut self, axiom: Id) -> Option<Vec<Concept>> {
        let (construct, arguments) = self.model.tree.as_apply(axiom).filter(|_| !self.model.has_anonymous(axiom))?;
        let is_data = matches!(construct, SubDataPropertyOf | EquivalentDataProperties | DisjointDataProperties);
        let parts = self.parts(construct, &arguments)?;
        let refute = |part| {
            let concept = match part {
                Part::Empty(concept) => concept,
                Part::Member(individual, concept) => {
                    let individual = self.nominal(individual)?;
                    self.ontology.and([individual, !concept])
                }
                Part::Below(links, above) if is_data => self.shared_value(&links, Some(above)),
                Part::Disjoint(roles) if is_data => self.shared_value(&roles, None),
                Part::Below(links, above) => {
                    let end = self.ontology.fresh_class();
                    let path = links.iter().rev().fold(end, |filler, &link| self.ontology.some(link, filler));
                    let edge = self.ontology.some(above, end);
                    self.ontology.and([path, !edge])
                }
                Part::Disjoint(roles) => {
                    self.witnesses += 1;
                    let end = self.ontology.nominal(Constant::Unknown(format!("\0{}", self.witnesses)));
                    let edges = roles.map(|role| self.ontology.some(role, end));
                    self.ontology.and(edges)
                }
            };
            let class = self.ontology.fresh_class();
            self.ontology.include(class, concept);
            Some(class)
        };
        parts.into_iter().map(refute).collect()
    }

    /// What has one data value for all of `roles`, which it lacks for the `other`.
    fn shared_value(&mut self, roles: &[Role], other: Option<Role>) -> Concept {
        let all = self.ontology.fresh_property();
        roles.iter().for_each(|&role| self.ontology.include_roles(vec![all], role));
        other.into_iter().for_each(|other| self.ontology.separate_roles([all, other]));
        self.ontology.some(all, Concept::LITERAL)
    }

    fn below(&mut self, below: Concept, above: Concept) -> Part {
        Part::Empty(self.ontology.and([below, !above]))
    }

    fn concepts_of(&mut self, classes: &[Id]) -> Option<Vec<Concept>> {
        classes.iter().map(|&class| self.concept(class)).collect()
    }

    fn roles_of(&mut self, properties: &[Id]) -> Option<Vec<Role>> {
        properties.iter().map(|&property| self.role(property)).collect()
    }

    /// The first class is the union of the others.
    fn union(&mut self, classes: &[Id]) -> Option<Vec<Part>> {
        let concepts = self.concepts_of(classes)?;
        let union = self.ontology.or(concepts[1..].iter().copied());
        Some(vec![self.below(concepts[0], union), self.below(union, concepts[0])])
    }

    fn disjoint(&mut self, classes: &[Id]) -> Option<Vec<Part>> {
        let pairs = pairs(&self.concepts_of(classes)?)?;
        Some(pairs.into_iter().map(|pair| Part::Empty(self.ontology.and(pair))).collect())
    }

    fn parts(&mut self, construct: Construct, arguments: &[Id]) -> Option<Vec<Part>> {
        Some(match (construct, arguments) {
            (SubClassOf, &[below, above]) => {
                let (below, above) = (self.concept(below)?, self.concept(above)?);
                vec![self.below(below, above)]
            }
            (EquivalentClasses, _) => {
                let concepts = self.concepts_of(arguments)?;
                let both = |&other: &Concept| [self.below(concepts[0], other), self.below(other, concepts[0])];
                concepts[1..].iter().flat_map(both).collect()
            }
            (DisjointClasses, _) => self.disjoint(arguments)?,
            (DisjointUnion, _) => self.union(arguments)?.into_iter().chain(self.disjoint(&arguments[1..])?).collect(),
            (ClassAssertion, &[class, member]) => vec![Part::Member(member, self.concept(class)?)],
            (SameIndividual, &[first, ref others @ ..]) => {
                others.iter().map(|&other| Some(Part::Member(first, self.nominal(other)?))).collect::<Option<_>>()?
            }
            (DifferentIndividuals, _) => {
                let differ = |[left, right]: [Id; 2]| Some(Part::Member(left, !self.nominal(right)?));
                pairs(arguments)?.into_iter().map(differ).collect::<Option<_>>()?
            }
            (
                ObjectPropertyAssertion
                | NegativeObjectPropertyAssertion
                | DataPropertyAssertion
                | NegativeDataPropertyAssertion,
                &[property, subject, value],
            ) => {
                let filler = if self.model.tree.is_literal(value) { self.range(value)? } else { self.nominal(value)? };
                let edge = self.at_least(1, property, filler)?;
                let is_negated = matches!(construct, NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion);
                vec![Part::Member(subject, if is_negated { !edge } else { edge })]
            }
            _ => match self.restriction_on_all(construct, arguments) {
                Some(concept) => vec![Part::Empty(!concept)],
                None => self.between_roles(construct, arguments)?,
            },
        })
    }

    /// The concept that an axiom about one property puts every individual in.
    fn restriction_on_all(&mut self, construct: Construct, arguments: &[Id]) -> Option<Concept> {
        Some(match (construct, arguments) {
            (ObjectPropertyDomain | DataPropertyDomain, &[property, class]) => {
                let some = match construct {
                    _ if self.model.is_mixed(property) => self.any_value(property)?,
                    DataPropertyDomain => self.at_least(1, property, Concept::LITERAL)?,
                    _ => self.at_least(1, property, Concept::TOP)?,
                };
                let class = self.concept(class)?;
                self.ontology.or([!some, class])
            }
            (ObjectPropertyRange, &[property, class]) => {
                let class = self.concept(class)?;
                self.only(property, class)?
            }
            (DataPropertyRange, &[property, range]) => self.only_data(property, range)?,
            (FunctionalObjectProperty, &[property]) => !self.has_two(property, false)?,
            (FunctionalDataProperty, &[property]) => !self.has_two(property, true)?,
            (InverseFunctionalObjectProperty, &[property]) => {
                let role = self.role(property)?;
                !self.ontology.at_least(2, role.inverse(), Concept::TOP)
            }
            (ReflexiveObjectProperty | IrreflexiveObjectProperty, &[property]) => {
                let role = self.role(property)?;
                let has_self = self.ontology.has_self(role);
                if construct == ReflexiveObjectProperty { has_self } else { !has_self }
            }
            _ => return None,
        })
    }

    fn between_roles(&mut self, construct: Construct, arguments: &[Id]) -> Option<Vec<Part>> {
        if let (SubObjectPropertyOf | SubDataPropertyOf, &[below, above]) = (construct, arguments) {
            let links = match self.model.tree.as_apply(below) {
                _ if self.is_top(above) => return Some(Vec::new()),
                Some((ObjectPropertyChain, links)) => self.roles_of(&links)?,
                _ => vec![self.role(below)?],
            };
            return Some(vec![Part::Below(links, self.role(above)?)]);
        }
        let both = |left, right| [Part::Below(vec![left], right), Part::Below(vec![right], left)];
        let is_about_roles = (0..arguments.len()).all(|at| matches!(construct.sort_at(at), b'o' | b'd'));
        Some(match (construct, self.roles_of(arguments).filter(|_| is_about_roles)?.as_slice()) {
            (EquivalentObjectProperties | EquivalentDataProperties, &[first, ref others @ ..]) => {
                others.iter().flat_map(|&other| both(first, other)).collect()
            }
            (InverseObjectProperties, &[left, right]) => both(left, right.inverse()).into(),
            (SymmetricObjectProperty, &[role]) => vec![Part::Below(vec![role], role.inverse())],
            (TransitiveObjectProperty, &[role]) => vec![Part::Below(vec![role; 2], role)],
            (AsymmetricObjectProperty, &[role]) => vec![Part::Disjoint([role, role.inverse()])],
            (DisjointObjectProperties | DisjointDataProperties, roles) => {
                pairs(roles)?.into_iter().map(Part::Disjoint).collect()
            }
            _ => return None,
        })
    }
}
