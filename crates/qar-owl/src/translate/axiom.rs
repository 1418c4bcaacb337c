//! Axioms, as premises or as conclusions.

use qar_formats::ReadError;
use qar_term::Term;

use super::hierarchy::{Inclusion, Kind};
use super::{Part, Translator, variables};
use crate::limits::PAIRWISE;
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::{Owl, THING};

/// More members of a disjointness than this are told apart by their numbers, bit by bit.
const FEW: usize = 24;
/// The same for the plain form.
const EXPLAINED: usize = 100;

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
                let body = self.step(property, !positive, x, y);
                let head = self.class(class, positive, if construct == ObjectPropertyRange { y } else { x })?;
                self.draft.rule(&[x, y], &[body], head)
            }
            (DataPropertyRange, &[property, range]) => self.all_literals(property, positive, range, true),
            (ReflexiveObjectProperty, &[property]) => {
                let thing = self.model.tree.iri(THING);
                let related = self.model.tree.apply(ObjectHasSelf, &[property])?;
                self.inclusion(thing, related)?
            }
            (IrreflexiveObjectProperty, &[property]) => self.never(&[(property, x, x)], false),
            (AsymmetricObjectProperty, &[property]) => self.never(&[(property, x, y), (property, y, x)], false),
            (DisjointObjectProperties | DisjointDataProperties, _) => self.pairs(&arguments, |this, left, right| {
                Ok(this.never(&[(left, x, y), (right, x, y)], construct == DisjointDataProperties))
            })?,
            (FunctionalObjectProperty | InverseFunctionalObjectProperty | FunctionalDataProperty, _) => {
                self.refuse("functional properties are not supported", positive)
            }
            (HasKey, _) => self.refuse("keys are not supported", positive),
            (DatatypeDefinition, _) => self.refuse(super::data::DATATYPES, positive),
            (DLSafeRule, _) => self.refuse("SWRL rules are not supported", positive),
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
            (DifferentIndividuals, _) if self.is_many(arguments) => {
                self.numbered(arguments, |this, member, bits| {
                    let member = this.constant(member);
                    Ok(bits(this, member))
                })?
            }
            (DifferentIndividuals, _) => self.pairs(arguments, |this, left, right| {
                let left = this.constant(left);
                let equation = this.equation(left, right, !positive);
                Ok(this.draft.not(equation))
            })?,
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

    fn pairs(
        &mut self,
        members: &[Id],
        mut translate: impl FnMut(&mut Self, Id, Id) -> Result<Part, ReadError>,
    ) -> Result<Part, ReadError> {
        if members.len() > PAIRWISE {
            return Ok(self.refuse(format!("it has more than the limit of {PAIRWISE} members"), !self.is_conclusion()));
        }
        let pairs =
            (0..members.len()).flat_map(|left| members[left + 1..].iter().map(move |&right| (members[left], right)));
        self.all(&pairs.collect::<Vec<_>>(), |this, &(left, right)| translate(this, left, right))
    }

    pub(super) fn inclusion(&mut self, below: Id, above: Id) -> Result<Part, ReadError> {
        let (positive, [x, ..]) = (!self.is_conclusion(), variables());
        let (body, head) = (self.class(below, !positive, x)?, self.class(above, positive, x)?);
        Ok(self.for_individuals(&[body], head))
    }

    fn equivalence(&mut self, left: Id, right: Id) -> Result<Part, ReadError> {
        self.all(&[(left, right), (right, left)], |this, &(below, above)| this.inclusion(below, above))
    }

    fn disjoint_classes(&mut self, members: &[Id]) -> Result<Part, ReadError> {
        let (positive, [x, ..]) = (!self.is_conclusion(), variables());
        if self.is_many(members) {
            return self.numbered(members, |this, member, bits| {
                let (body, head) = (this.class(member, false, x)?, bits(this, x));
                Ok(this.for_individuals(&[body], head))
            });
        }
        self.pairs(members, |this, left, right| {
            let body = [this.class(left, !positive, x)?, this.class(right, !positive, x)?];
            Ok(this.for_individuals(&body, Part::Constant(false)))
        })
    }

    fn is_many(&self, members: &[Id]) -> bool {
        members.len() > if self.encode { FEW } else { EXPLAINED } && !self.is_conclusion()
    }

    /// Tells `n` members apart with `n log n` atoms: each gets its number, and no bit is both 0 and 1.
    fn numbered(
        &mut self,
        members: &[Id],
        mut mark: impl FnMut(&mut Self, Id, &dyn Fn(&mut Self, Term) -> Part) -> Result<Part, ReadError>,
    ) -> Result<Part, ReadError> {
        let [x, ..] = variables();
        let width = members.len().next_power_of_two().ilog2();
        let bits: Vec<_> = (0..width).map(|_| ["zero", "one"].map(|stem| self.bank.fresh_predicate(stem, 1))).collect();
        let clashes = self.all(&bits, |this, bit| {
            let both = bit.map(|value| this.atom(value, &[x]));
            Ok(this.draft.rule(&[x], &both, Part::Constant(false)))
        })?;
        let marks = self.all(&members.iter().enumerate().collect::<Vec<_>>(), |this, &(number, &member)| {
            mark(this, member, &|this, term| {
                let atoms: Vec<_> =
                    bits.iter().enumerate().map(|(at, bit)| this.atom(bit[number >> at & 1], &[term])).collect();
                this.draft.and(&atoms)
            })
        })?;
        Ok(self.draft.and(&[clashes, marks]))
    }

    /// Notes a property in the body of a rule. To refute a conclusion, one invents an edge of it.
    fn note_body(&mut self, property: Id, data: bool, ranged: bool) {
        let Kind::Named(property) = self.kind(property) else { return };
        if ranged || self.is_conclusion() && !data {
            self.things.objects.insert(property.name);
        }
        match (self.is_conclusion(), data) {
            (true, true) => self.values.invent(property.name, None, self.source),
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
        if self.as_transitivity(inclusion).is_some() {
            return Ok(Part::Constant(true));
        }
        let terms: Vec<_> = (0..=inclusion.links.len()).map(Term::var).collect();
        let link = if is_chain { Self::link } else { Self::step };
        let mut body = Vec::new();
        for (&property, ends) in inclusion.links.iter().zip(terms.windows(2)) {
            self.note_body(property, data, is_chain);
            body.push(link(self, property, !positive, ends[0], ends[1]));
        }
        if let (Kind::Named(above), true) = (self.kind(inclusion.above), is_chain) {
            self.values.derived.insert(above);
        }
        let head = self.step(inclusion.above, positive, terms[0], terms[inclusion.links.len()]);
        Ok(self.draft.rule(&terms, &body, head))
    }
}
