//! Keys and SWRL rules. Both apply to individuals with a name, so `owl:NamedIndividual` guards their variables.

use std::collections::{BTreeMap, BTreeSet};

use qar_formats::ReadError;
use qar_term::{Symbol, Term};

use super::counting::MERGES;
use super::datatypes::Comparison;
use super::hierarchy::Kind;
use super::{Part, Translator, variables};
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::NAMED;

const MALFORMED: &str = "it is no rule of SWRL";

/// The variables of the rule in hand.
#[derive(Debug, Default)]
struct Scope {
    terms: BTreeMap<Id, Term>,
    /// Those that stand for individuals.
    individuals: BTreeSet<Term>,
}

impl Scope {
    fn term(&mut self, variable: Id) -> Term {
        let next = Term::var(self.terms.len());
        *self.terms.entry(variable).or_insert(next)
    }
}

impl Translator<'_> {
    fn has_name(&mut self, term: Term) -> Part {
        self.things.named.get_or_insert_with(|| self.model.axioms[self.source].place.clone());
        let predicate = self.bank.predicate(NAMED, 1);
        // A name that refutes a conclusion is invented, and must be made an individual. An export knows names only as
        // members of `owl:Thing`, whose rules a rewriting keeps only if it reads that class.
        let both = [self.atom(predicate, &[term]), self.thing(term)];
        self.draft.and(&both)
    }

    /// An edge between two names, for which a transitive property need not be closed in full.
    fn named_edge(&mut self, property: Id, positive: bool, from: Term, to: Term) -> Part {
        let Kind::Named(named) = self.kind(property) else { return self.step(property, positive, from, to) };
        self.things.objects.insert(named.name);
        let user = || self.model.show(self.model.axioms[self.source].id);
        // The names that refute a conclusion are invented, and so no constants.
        match (positive, self.model.axioms[self.source].conclusion) {
            (false, is_conclusion) => self.transitivity.ask(named, !is_conclusion, user),
            (true, true) => drop(self.transitivity.foreign.entry(named).or_insert_with(user)),
            (true, false) => {}
        }
        self.step(property, positive, from, to)
    }

    /// Two named members of the class are one if they share a value of each property.
    pub(super) fn key(&mut self, class: Id, properties: &[Id]) -> Result<Part, ReadError> {
        let (positive, [x, y, _]) = (!self.is_conclusion(), variables());
        if self.is_first_edition() || positive && !self.may_merge() {
            return Ok(self.weaken(MERGES, positive));
        }
        self.counting.merges |= positive;
        let (mut bound, mut body) = (vec![x, y], Vec::new());
        for member in [x, y] {
            body.extend([self.has_name(member), self.class(class, !positive, member)?]);
        }
        for (property, is_data) in self.model.key_properties(properties) {
            self.budget.check()?;
            let value = Term::var(bound.len());
            bound.push(value);
            if is_data {
                self.note_compared_values(property);
                self.note_comparison(property, Comparison::Named);
                body.extend([x, y].map(|member| self.step(property, !positive, member, value)));
            } else {
                body.push(self.has_name(value));
                body.extend([x, y].map(|member| self.named_edge(property, !positive, member, value)));
            }
        }
        let head = self.atom(Symbol::EQUALITY, &[x, y]);
        Ok(self.draft.rule(&bound, &body, head))
    }

    /// Notes a data property in the body of a key or a rule, whose value is a variable.
    fn note_compared_values(&mut self, property: Id) {
        self.note_data(property);
        self.note_body(property, true, false);
        self.note_join(property);
    }

    /// `DLSafeRule(Body(…) Head(…))`.
    pub(super) fn swrl_rule(&mut self, arguments: &[Id]) -> Result<Part, ReadError> {
        let positive = !self.is_conclusion();
        if self.is_first_edition() {
            return Ok(self.refuse("SWRL rules are not supported", positive));
        }
        if self.run.is_none() {
            return Ok(self.weaken("a SWRL rule needs the names of all facts", positive));
        }
        let parts = Vec::from_iter(arguments.iter().map(|&part| self.model.tree.as_apply(part)));
        let [Some((Body, body)), Some((Head, head))] = parts.as_slice() else {
            return Ok(self.refuse(MALFORMED, positive));
        };
        self.note_rule(body, head);
        let mut scope = Scope::default();
        let body = self.all(body, |this, &atom| this.swrl_atom(atom, !positive, &mut scope))?;
        let in_body = BTreeSet::from_iter(scope.terms.values().copied());
        // An empty head is false.
        let head = match head.is_empty() {
            true => Part::Constant(false),
            false => self.all(head, |this, &atom| this.swrl_atom(atom, positive, &mut scope))?,
        };
        let is_unbound = |term: &Term| !in_body.contains(term) && !scope.individuals.contains(term);
        if scope.terms.values().any(is_unbound) {
            return Ok(self.refuse("its head has a variable for a value that its body lacks", positive));
        }
        let mut conditions = Vec::from_iter(scope.individuals.iter().map(|&term| self.has_name(term)));
        conditions.push(body);
        Ok(self.draft.rule(&Vec::from_iter((0..scope.terms.len()).map(Term::var)), &conditions, head))
    }

    fn swrl_atom(&mut self, atom: Id, positive: bool, scope: &mut Scope) -> Result<Part, ReadError> {
        let Some((construct, arguments)) = self.model.tree.as_apply(atom) else {
            return Ok(self.refuse(MALFORMED, positive));
        };
        Ok(match (construct, &*arguments) {
            (ClassAtom, &[class, member]) => {
                let member = self.individual(member, scope);
                self.class(class, positive, member)?
            }
            (ObjectPropertyAtom, &[property, from, to]) => {
                let [from, to] = [from, to].map(|end| self.individual(end, scope));
                self.named_edge(property, positive, from, to)
            }
            (DataPropertyAtom, &[property, subject, value]) => {
                let subject = self.individual(subject, scope);
                self.data_property_atom(property, positive, subject, value, scope)
            }
            (SameIndividualAtom | DifferentIndividualsAtom, &[left, right]) => {
                let sides = [left, right].map(|side| self.individual(side, scope));
                let is_same = construct == SameIndividualAtom;
                if is_same == positive {
                    self.counting.merges = true;
                    self.transitivity.nominals.extend(sides.iter().filter(|side| side.as_var().is_none()));
                }
                let equation = self.atom(Symbol::EQUALITY, &sides);
                if is_same { equation } else { self.draft.not(equation) }
            }
            (BuiltInAtom | DataRangeAtom, _) => self.value_atom(construct, &arguments, positive, scope),
            _ => self.refuse(MALFORMED, positive),
        })
    }

    pub(super) fn is_variable(&self, id: Id) -> bool {
        matches!(self.model.tree.as_apply(id), Some((Variable, _)))
    }

    fn individual(&mut self, id: Id, scope: &mut Scope) -> Term {
        if !self.is_variable(id) {
            return self.constant(id);
        }
        let term = scope.term(id);
        scope.individuals.insert(term);
        term
    }

    fn data_property_atom(
        &mut self,
        property: Id,
        positive: bool,
        subject: Term,
        value: Id,
        scope: &mut Scope,
    ) -> Part {
        if !self.is_variable(value) {
            return self.has_literal(property, positive, subject, value);
        }
        if positive == self.is_conclusion() {
            self.note_compared_values(property);
        } else if self.note_data(property)
            && let Kind::Named(property) = self.kind(property)
        {
            // It may get any value that the body finds, in any spelling.
            self.values.derived.insert(property);
            self.values.joined.insert(property);
        }
        let value = scope.term(value);
        self.step(property, positive, subject, value)
    }

    /// A built-in, or a data range.
    fn value_atom(&mut self, construct: Construct, arguments: &[Id], positive: bool, scope: &mut Scope) -> Part {
        let term = |&id: &Id| if self.is_variable(id) { scope.term(id) } else { self.constant(id) };
        let terms = Vec::from_iter(arguments.iter().skip(1).map(term));
        match (construct, arguments) {
            (BuiltInAtom, _) => self.builtin(arguments, positive, &terms),
            (_, &[range, value]) => self.range_of(range, value, positive, terms[0]),
            _ => self.refuse(MALFORMED, positive),
        }
    }
}
