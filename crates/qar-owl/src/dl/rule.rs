//! Keys and SWRL rules.

use std::collections::BTreeSet;

use qar_dl::{Argument, Concept, Predicate, Rule};
use qar_value::Builtin;

use super::Builder;
use crate::model::Construct::*;
use crate::model::Id;

type Atom = (Predicate, Vec<Argument>);

fn atom<const N: usize>(predicate: Predicate, variables: [usize; N]) -> Atom {
    (predicate, variables.map(Argument::Variable).into())
}

/// The variables of the rule in hand.
#[derive(Default)]
struct Scope {
    names: Vec<Id>,
    individuals: BTreeSet<usize>,
}

impl Builder<'_> {
    pub(super) fn state_key(&mut self, axiom: Id, arguments: &[Id]) -> Option<()> {
        let (class, mut body) = (self.concept(arguments[0])?, Vec::new());
        for member in [0, 1] {
            body.extend([Concept::NAMED, class].map(|concept| atom(Predicate::Is(concept), [member])));
        }
        for (value, (property, is_data)) in (2..).zip(self.model.key_properties(&arguments[1..])) {
            let role = self.role(property)?;
            body.extend([0, 1].map(|member| atom(Predicate::Edge(role), [member, value])));
            body.extend((!is_data).then(|| atom(Predicate::Is(Concept::NAMED), [value])));
        }
        self.ontology.add_rule(Rule { body, head: vec![atom(Predicate::Same, [0, 1])], text: self.model.show(axiom) });
        Some(())
    }

    pub(super) fn state_rule(&mut self, axiom: Id, arguments: &[Id]) -> Option<()> {
        let parts = Vec::from_iter(arguments.iter().map(|&part| self.model.tree.as_apply(part)));
        let [Some((Body, body)), Some((Head, head))] = parts.as_slice() else { return None };
        let mut scope = Scope::default();
        let mut atoms =
            |atoms: &[Id]| atoms.iter().map(|&it| self.rule_atom(it, &mut scope)).collect::<Option<Vec<_>>>();
        let (mut body, mut head) = (atoms(body)?, atoms(head)?);
        body.extend(scope.individuals.iter().map(|&variable| atom(Predicate::Is(Concept::NAMED), [variable])));
        if head.is_empty() {
            head.push((Predicate::Is(Concept::BOTTOM), vec![Argument::Constant(qar_dl::Ontology::world())]));
        }
        self.ontology.add_rule(Rule { body, head, text: self.model.show(axiom) });
        Some(())
    }

    fn rule_atom(&mut self, atom: Id, scope: &mut Scope) -> Option<Atom> {
        let (construct, arguments) = self.model.tree.as_apply(atom)?;
        // So many of the arguments are individuals, and the others data values.
        let (predicate, arguments, individuals) = match (construct, &*arguments) {
            (ClassAtom, [class, member @ ..]) => (Predicate::Is(self.concept(*class)?), member, 1),
            (DataRangeAtom, [range, value @ ..]) => (Predicate::Is(self.range(*range)?), value, 0),
            (ObjectPropertyAtom, [property, ends @ ..]) => (Predicate::Edge(self.role(*property)?), ends, 2),
            // Its variable could be an invented individual, which rules here never match.
            (DataPropertyAtom, [property, ..]) if self.model.is_mixed(*property) => return None,
            (DataPropertyAtom, [property, ends @ ..]) => (Predicate::Edge(self.role(*property)?), ends, 1),
            (SameIndividualAtom, sides) => (Predicate::Same, sides, 2),
            (DifferentIndividualsAtom, sides) => (Predicate::Different, sides, 2),
            (BuiltInAtom, [name, values @ ..]) => {
                let builtin = Builtin::named(self.model.tree.as_iri(*name)?).filter(|it| it.takes(values.len()))?;
                (Predicate::Builtin(builtin), values, 0)
            }
            _ => return None,
        };
        let argument = |(at, &id): (usize, &Id)| {
            let Some((Variable, _)) = self.model.tree.as_apply(id) else {
                return self.constant(id).map(Argument::Constant);
            };
            let number = scope.names.iter().position(|&name| name == id).unwrap_or(scope.names.len());
            scope.names.extend((number == scope.names.len()).then_some(id));
            scope.individuals.extend((at < individuals).then_some(number));
            Some(Argument::Variable(number))
        };
        Some((predicate, arguments.iter().enumerate().map(argument).collect::<Option<_>>()?))
    }
}
