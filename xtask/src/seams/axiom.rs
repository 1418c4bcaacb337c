//! The axioms of OWL that are also rules, and those rules.

use super::statement::{Atom, Rule, SAME, Term};

const X: Term = Term::Variable("X");
const Y: Term = Term::Variable("Y");
const Z: Term = Term::Variable("Z");
const V: Term = Term::Variable("V");

#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub property: &'static str,
    pub is_inverse: bool,
}

impl Role {
    fn atom(self, from: Term, to: Term) -> Atom {
        Atom::new(self.property, &if self.is_inverse { [to, from] } else { [from, to] })
    }
}

#[derive(Clone, Debug)]
pub enum Class {
    Named(&'static str),
    And([&'static str; 2]),
    Some(Role, &'static str),
    HasValue(&'static str, Term),
    /// On the left of an axiom it has one member.
    OneOf(Vec<&'static str>),
    /// This and the following are only on the right.
    Or([&'static str; 2]),
    Not(&'static str),
    All(Role, &'static str),
}

#[derive(Clone, Debug)]
pub enum Axiom {
    SubClass(Class, Class),
    Disjoint(&'static str, &'static str),
    SubProperty(&'static str, Role),
    Transitive(&'static str),
    Symmetric(&'static str),
    Domain(&'static str, &'static str),
    Range(&'static str, &'static str),
    SubData(&'static str, &'static str),
    DataDomain(&'static str, &'static str),
    DisjointData(&'static str, &'static str),
}

impl Axiom {
    pub fn rule(&self) -> Rule {
        let atom = Atom::new;
        let (body, head) = match *self {
            Self::SubClass(ref left, ref right) => return inclusion(left, right),
            Self::Disjoint(a, b) => (vec![atom(a, &[X]), atom(b, &[X])], None),
            Self::SubProperty(p, role) => (vec![atom(p, &[X, Y])], Some(role.atom(X, Y))),
            Self::Transitive(p) => (vec![atom(p, &[X, Y]), atom(p, &[Y, Z])], Some(atom(p, &[X, Z]))),
            Self::Symmetric(p) => (vec![atom(p, &[X, Y])], Some(atom(p, &[Y, X]))),
            Self::Domain(p, class) => (vec![atom(p, &[X, Y])], Some(atom(class, &[X]))),
            Self::Range(p, class) => (vec![atom(p, &[X, Y])], Some(atom(class, &[Y]))),
            Self::SubData(p, q) => (vec![atom(p, &[X, V])], Some(atom(q, &[X, V]))),
            Self::DataDomain(p, class) => (vec![atom(p, &[X, V])], Some(atom(class, &[X]))),
            Self::DisjointData(p, q) => (vec![atom(p, &[X, V]), atom(q, &[X, V])], None),
        };
        Rule { body, head: Vec::from_iter(head.map(|atom| vec![atom])) }
    }
}

fn inclusion(left: &Class, right: &Class) -> Rule {
    let (subject, mut body) = match left {
        Class::OneOf(names) => (Term::Name(names[0]), Vec::new()),
        _ => (X, cases(left, X, Y).concat()),
    };
    match *right {
        Class::Not(class) => body.push(Atom::new(class, &[subject])),
        Class::All(role, _) => body.push(role.atom(subject, Z)),
        _ => {}
    }
    Rule { body, head: cases(right, subject, Z) }
}

/// The ways in which `subject` can be in the class. For `Not` and `All`, the rule's body says the rest.
fn cases(class: &Class, subject: Term, successor: Term) -> Vec<Vec<Atom>> {
    let member = |class| Atom::new(class, &[subject]);
    match *class {
        Class::Named(class) => vec![vec![member(class)]],
        Class::And(classes) => vec![classes.map(member).to_vec()],
        Class::Some(role, class) => vec![vec![role.atom(subject, successor), Atom::new(class, &[successor])]],
        Class::HasValue(property, value) => vec![vec![Atom::new(property, &[subject, value])]],
        Class::OneOf(ref names) => {
            names.iter().map(|name| vec![Atom::new(SAME, &[subject, Term::Name(name)])]).collect()
        }
        Class::Or(classes) => classes.map(|class| vec![member(class)]).to_vec(),
        Class::Not(_) => Vec::new(),
        Class::All(_, class) => vec![vec![Atom::new(class, &[successor])]],
    }
}
