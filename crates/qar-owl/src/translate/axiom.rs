//! Axioms, as premises or as conclusions.

use qar_formats::ReadError;
use qar_term::Term;

use super::datatypes::Comparison;
use super::hierarchy::{Inclusion, Kind};
use super::ranges::Claim;
use super::{Part, Translator, variables};
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::{Owl, THING};

impl Translator<'_> {
    pub(super) fn axiom(&mut self, id: Id) -> Result<Part, ReadError> {
        let (positive, [x, y, _]) = (!self.is_conclusion(), variables());
        let Some((construct, arguments)) = self.model.tree.as_apply(id) else { return Ok(Part::Constant(true)) };
        if let Some(inclusions) = self.inclusions(id)? {
            let data = matches!(construct, SubDataPropertyOf | EquivalentDataProperties);
            return self.all(&inclusions, |this, inclusion| this.property_inclusion(inclusion, data));
        }
        Ok(match (construct, &*arguments) {
            (SubClassOf, &[below, above]) => self.inclusion(below, above)?,
            (EquivalentClasses, &[first, ref others @ ..]) => {
                self.all(others, |this, &other| this.equivalence(first, other))?
            }
            (DisjointClasses, _) => self.disjoint_classes(&arguments)?,
            (DisjointUnion, &[whole, ref members @ ..]) => {
                let union = self.model.tree.apply(ObjectUnionOf, members)?;
                let parts = [self.equivalence(whole, union)?, self.disjoint_classes(members)?];
                self.draft.and(&parts)
            }
            (ObjectPropertyDomain | DataPropertyDomain | ObjectPropertyRange, &[property, class]) => {
                self.note_body(property, construct == DataPropertyDomain, construct == ObjectPropertyRange);
                let mut body = vec![self.step(property, !positive, x, y)];
                if construct == ObjectPropertyRange || matches!(self.kind(property), Kind::Named(it) if it.inverse) {
                    body.push(self.between_individuals(property, x, y));
                }
                let head = self.class(class, positive, if construct == ObjectPropertyRange { y } else { x })?;
                self.draft.rule(&[x, y], &body, head)
            }
            (DataPropertyRange, &[property, range]) => self.all_literals(property, positive, range, None),
            (ReflexiveObjectProperty, &[property]) => {
                let thing = self.model.tree.iri(THING);
                let related = self.model.tree.apply(ObjectHasSelf, &[property])?;
                self.inclusion(thing, related)?
            }
            (IrreflexiveObjectProperty, &[property]) => self.never(&[(property, x, x)], false),
            (AsymmetricObjectProperty, &[property]) => self.never(&[(property, x, y), (property, y, x)], false),
            (DisjointObjectProperties | DisjointDataProperties, _) => self.pairs(&arguments, |this, left, right| {
                if construct == DisjointDataProperties && !positive {
                    this.ranges.claims.push((Claim::Disjoint, [left, right], this.source));
                }
                Ok(this.never(&[(left, x, y), (right, x, y)], construct == DisjointDataProperties))
            })?,
            (FunctionalObjectProperty | InverseFunctionalObjectProperty | FunctionalDataProperty, &[property]) => {
                self.functional(construct, property)?
            }
            (HasKey, &[class, ref properties @ ..]) => self.key(class, properties)?,
            (DatatypeDefinition, &[datatype, range]) => self.datatype_definition(datatype, range),
            (DLSafeRule, _) => self.swrl_rule(&arguments)?,
            _ => self.assertion(construct, &arguments, positive)?,
        })
    }

    fn assertion(&mut self, construct: Construct, arguments: &[Id], positive: bool) -> Result<Part, ReadError> {
        let negated = matches!(construct, NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion);
        let part = match (construct, arguments) {
            (ClassAssertion, &[class, member]) => {
                let member = self.constant(member);
                self.class(class, positive, member)?
            }
            (SameIndividual, &[first, ref others @ ..]) => {
                let first = self.constant(first);
                self.all(others, |this, &other| Ok(this.equation(first, other, positive)))?
            }
            (DifferentIndividuals, _) => self.different_individuals(arguments)?,
            (DataPropertyAssertion | NegativeDataPropertyAssertion, &[property, subject, value]) => {
                let subject = self.constant(subject);
                self.has_literal(property, positive != negated, subject, value)
            }
            (_, &[property, subject, object]) => {
                let (subject, object) = (self.constant(subject), self.constant(object));
                self.link(property, positive != negated, subject, object)
            }
            _ => self.refuse("this axiom is not supported", positive),
        };
        Ok(if negated { self.draft.not(part) } else { part })
    }

    /// The conjunction of what the items become.
    pub(super) fn all<T>(
        &mut self,
        items: &[T],
        mut translate: impl FnMut(&mut Self, &T) -> Result<Part, ReadError>,
    ) -> Result<Part, ReadError> {
        let (mut parts, mut ticker) = (Vec::new(), self.budget.ticker());
        for item in items {
            ticker.tick()?;
            parts.push(translate(self, item)?);
        }
        Ok(self.draft.and(&parts))
    }

    pub(super) fn inclusion(&mut self, below: Id, above: Id) -> Result<Part, ReadError> {
        let (positive, [x, ..]) = (!self.is_conclusion(), variables());
        let (body, head) = (self.class(below, !positive, x)?, self.class(above, positive, x)?);
        Ok(self.for_individuals(&[body], head))
    }

    fn equivalence(&mut self, left: Id, right: Id) -> Result<Part, ReadError> {
        self.all(&[(left, right), (right, left)], |this, &(below, above)| this.inclusion(below, above))
    }

    /// Notes a property in the body of a rule. To refute a conclusion, one invents an edge of it.
    pub(super) fn note_body(&mut self, property: Id, data: bool, ranged: bool) {
        let Kind::Named(property) = self.kind(property) else { return };
        if ranged || self.is_conclusion() && !data {
            self.things.objects.insert(property.name);
        }
        match (self.is_conclusion(), data) {
            (true, true) => self.ranges.invent(property.name, None, self.source),
            (true, false) => drop(self.transitivity.invented.insert(property)),
            (false, _) => {}
        }
    }

    /// These edges never hold together.
    fn never(&mut self, edges: &[(Id, Term, Term)], data: bool) -> Part {
        let mut body = Vec::new();
        for &(property, from, to) in edges {
            self.note_body(property, data, false);
            self.note_join(property);
            data.then(|| self.note_comparison(property, Comparison::Disjoint));
            body.push(self.link(property, self.is_conclusion(), from, to));
        }
        let is_loop = edges.iter().all(|edge| edge.1 == edge.2);
        self.draft.rule(&variables()[..2 - usize::from(is_loop)], &body, Part::Constant(false))
    }

    fn property_inclusion(&mut self, inclusion: &Inclusion, data: bool) -> Result<Part, ReadError> {
        let (positive, is_chain) = (!self.is_conclusion(), inclusion.links.len() > 1);
        let is_top = self.model.word(inclusion.above) == Some(Owl("topDataProperty"));
        if is_top || self.kind(inclusion.above) == Kind::Universal {
            return Ok(Part::Constant(true));
        }
        if !positive && !data {
            return self.conclude_inclusion(inclusion);
        }
        if let (false, &[below]) = (positive, inclusion.links.as_slice()) {
            self.ranges.claims.push((Claim::Included, [below, inclusion.above], self.source));
        }
        if self.as_transitivity(inclusion).is_some() {
            return Ok(Part::Constant(true));
        }
        let terms: Vec<_> = (0..=inclusion.links.len()).map(Term::var).collect();
        let link = if is_chain { Self::link } else { Self::step };
        let mut body = Vec::new();
        for (&property, ends) in inclusion.links.iter().zip(terms.windows(2)) {
            self.note_body(property, data, is_chain);
            body.push(link(self, property, !positive, ends[0], ends[1]));
            // A literal must not become the subject of a property, or the value of one that is only for objects.
            let is_inverse = |id| matches!(self.kind(id), Kind::Named(it) if it.inverse);
            if is_chain || is_inverse(property) || is_inverse(inclusion.above) {
                body.push(self.between_individuals(property, ends[0], ends[1]));
            }
        }
        if let (Kind::Named(above), true) = (self.kind(inclusion.above), is_chain) {
            self.values.derived.insert(above);
        }
        let head = self.step(inclusion.above, positive, terms[0], terms[inclusion.links.len()]);
        Ok(self.draft.rule(&terms, &body, head))
    }
}
