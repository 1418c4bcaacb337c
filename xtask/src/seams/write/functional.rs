//! OWL's functional syntax.

use super::{Writer, join, rdf};
use crate::seams::axiom::{Axiom, Class, Role};
use crate::seams::statement::{Atom, DIFFERENT, NAMED, SAME, Statement, Term};

impl Writer {
    pub(super) fn functional(self, statement: &Statement, blanks: &mut usize) -> String {
        match statement {
            Statement::Axiom(axiom) => self.axiom(axiom) + "\n",
            _ => join(&rdf::triples(statement, blanks), "", |fact| self.assertion(fact) + "\n"),
        }
    }

    fn names(self, names: &[&'static str]) -> String {
        join(names, " ", |name| self.node(Term::Name(name)))
    }

    fn assertion(self, fact: &Atom) -> String {
        let (predicate, terms) = (self.names(&[fact.predicate]), join(&fact.terms, " ", |&term| self.node(term)));
        match (fact.predicate, fact.terms.get(1)) {
            (SAME, _) => format!("SameIndividual({terms})"),
            (DIFFERENT, _) => format!("DifferentIndividuals({terms})"),
            (NAMED, _) => format!("Declaration(NamedIndividual({terms}))"),
            ("owl:Class", _) => format!("Declaration(Class({terms}))"),
            ("owl:ObjectProperty", _) => format!("Declaration(ObjectProperty({terms}))"),
            ("owl:DatatypeProperty", _) => format!("Declaration(DataProperty({terms}))"),
            ("rdfs:label" | "rdfs:seeAlso", _) => format!("AnnotationAssertion({predicate} {terms})"),
            (_, None) => format!("ClassAssertion({predicate} {terms})"),
            (_, Some(Term::Literal(_))) => format!("DataPropertyAssertion({predicate} {terms})"),
            (_, Some(_)) => format!("ObjectPropertyAssertion({predicate} {terms})"),
        }
    }

    fn role(self, role: Role) -> String {
        let property = self.names(&[role.property]);
        if role.is_inverse { format!("ObjectInverseOf({property})") } else { property }
    }

    fn class(self, class: &Class) -> String {
        match *class {
            Class::Named(class) => self.names(&[class]),
            Class::And(classes) => format!("ObjectIntersectionOf({})", self.names(&classes)),
            Class::Or(classes) => format!("ObjectUnionOf({})", self.names(&classes)),
            Class::OneOf(ref names) => format!("ObjectOneOf({})", self.names(names)),
            Class::Not(class) => format!("ObjectComplementOf({})", self.names(&[class])),
            Class::Some(role, class) => format!("ObjectSomeValuesFrom({} {})", self.role(role), self.names(&[class])),
            Class::All(role, class) => format!("ObjectAllValuesFrom({} {})", self.role(role), self.names(&[class])),
            Class::HasValue(property, value) => {
                let kind = if value.is_value() { "Data" } else { "Object" };
                format!("{kind}HasValue({} {})", self.names(&[property]), self.node(value))
            }
        }
    }

    fn axiom(self, axiom: &Axiom) -> String {
        match *axiom {
            Axiom::SubClass(ref left, ref right) => format!("SubClassOf({} {})", self.class(left), self.class(right)),
            Axiom::Disjoint(a, b) => format!("DisjointClasses({})", self.names(&[a, b])),
            Axiom::SubProperty(p, role) => format!("SubObjectPropertyOf({} {})", self.names(&[p]), self.role(role)),
            Axiom::Transitive(p) => format!("TransitiveObjectProperty({})", self.names(&[p])),
            Axiom::Symmetric(p) => format!("SymmetricObjectProperty({})", self.names(&[p])),
            Axiom::Domain(p, class) => format!("ObjectPropertyDomain({})", self.names(&[p, class])),
            Axiom::Range(p, class) => format!("ObjectPropertyRange({})", self.names(&[p, class])),
            Axiom::SubData(p, q) => format!("SubDataPropertyOf({})", self.names(&[p, q])),
            Axiom::DataDomain(p, class) => format!("DataPropertyDomain({})", self.names(&[p, class])),
            Axiom::DisjointData(p, q) => format!("DisjointDataProperties({})", self.names(&[p, q])),
        }
    }
}
