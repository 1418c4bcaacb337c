//! The triples of a statement, and the syntaxes of RDF. A triple is an atom, and that of `rdf:type` is unary.

use super::{Format, Writer, join};
use crate::seams::axiom::{Axiom, Class, Role};
use crate::seams::statement::Term::{self, Name};
use crate::seams::statement::{Atom, Literal, Statement};

/// The triples of facts or of an axiom. `blanks` counts the blank nodes of the file.
pub(super) fn triples(statement: &Statement, blanks: &mut usize) -> Vec<Atom> {
    let mut graph = Graph { triples: Vec::new(), blanks };
    if let Statement::Axiom(axiom) = statement {
        graph.axiom(axiom);
        return graph.triples;
    }
    let (own, mut atoms) = (graph.blank(), statement.atoms());
    for term in atoms.iter_mut().flat_map(|atom| &mut atom.terms).filter(|term| matches!(term, Term::Blank(_))) {
        *term = own;
    }
    atoms
}

struct Graph<'a> {
    triples: Vec<Atom>,
    blanks: &'a mut usize,
}

impl Graph<'_> {
    fn blank(&mut self) -> Term {
        *self.blanks += 1;
        Term::Blank(*self.blanks - 1)
    }

    /// A new blank node of this type, with these properties.
    fn node(&mut self, class: Option<&'static str>, properties: &[(&'static str, Term)]) -> Term {
        let node = self.blank();
        self.triples.extend(class.map(|class| Atom::new(class, &[node])));
        self.triples.extend(properties.iter().map(|&(property, value)| Atom::new(property, &[node, value])));
        node
    }

    fn list(&mut self, names: &[&'static str]) -> Term {
        let mut rest = Name("rdf:nil");
        for name in names.iter().rev() {
            rest = self.node(None, &[("rdf:first", Name(name)), ("rdf:rest", rest)]);
        }
        rest
    }

    fn role(&mut self, role: Role) -> Term {
        if role.is_inverse { self.node(None, &[("owl:inverseOf", Name(role.property))]) } else { Name(role.property) }
    }

    fn class(&mut self, class: &Class) -> Term {
        let (property, word, value) = match *class {
            Class::Named(class) => return Name(class),
            Class::And(classes) => (None, "owl:intersectionOf", self.list(&classes)),
            Class::Or(classes) => (None, "owl:unionOf", self.list(&classes)),
            Class::OneOf(ref names) => (None, "owl:oneOf", self.list(names)),
            Class::Not(class) => (None, "owl:complementOf", Name(class)),
            Class::Some(role, class) => (Some(self.role(role)), "owl:someValuesFrom", Name(class)),
            Class::All(role, class) => (Some(self.role(role)), "owl:allValuesFrom", Name(class)),
            Class::HasValue(property, value) => (Some(Name(property)), "owl:hasValue", value),
        };
        match property {
            Some(property) => self.node(Some("owl:Restriction"), &[("owl:onProperty", property), (word, value)]),
            None => self.node(Some("owl:Class"), &[(word, value)]),
        }
    }

    fn axiom(&mut self, axiom: &Axiom) {
        let (predicate, terms) = match *axiom {
            Axiom::SubClass(ref left, ref right) => ("rdfs:subClassOf", vec![self.class(left), self.class(right)]),
            Axiom::Disjoint(a, b) => ("owl:disjointWith", vec![Name(a), Name(b)]),
            Axiom::SubProperty(p, role) => ("rdfs:subPropertyOf", vec![Name(p), self.role(role)]),
            Axiom::Transitive(p) => ("owl:TransitiveProperty", vec![Name(p)]),
            Axiom::Symmetric(p) => ("owl:SymmetricProperty", vec![Name(p)]),
            Axiom::Domain(p, class) | Axiom::DataDomain(p, class) => ("rdfs:domain", vec![Name(p), Name(class)]),
            Axiom::Range(p, class) => ("rdfs:range", vec![Name(p), Name(class)]),
            Axiom::SubData(p, q) => ("rdfs:subPropertyOf", vec![Name(p), Name(q)]),
            Axiom::DisjointData(p, q) => ("owl:propertyDisjointWith", vec![Name(p), Name(q)]),
        };
        self.triples.push(Atom { predicate, terms });
    }
}

/// The subject, the property and the object.
fn parts(triple: &Atom) -> (Term, &'static str, Term) {
    match triple.terms.get(1) {
        Some(&object) => (triple.terms[0], triple.predicate, object),
        None => (triple.terms[0], "rdf:type", Name(triple.predicate)),
    }
}

impl Writer {
    /// Turtle or N-Triples.
    pub(super) fn turtle(self, triples: &[Atom], format: Format) -> String {
        let node = |term| if format == Format::Turtle { self.short_node(term) } else { self.node(term) };
        join(triples, "", |triple| {
            let (subject, property, object) = parts(triple);
            let is_short = format == Format::Turtle && property == "rdf:type";
            let property = if is_short { "a".to_owned() } else { node(Name(property)) };
            format!("{} {property} {} .\n", node(subject), node(object))
        })
    }

    pub(super) fn rdf_xml(self, triples: &[Atom]) -> String {
        let attribute = |term, for_name: &str| match term {
            Name(name) | Term::Variable(name) => format!("rdf:{for_name}=\"{}\"", self.iri(name)),
            Term::Blank(number) => format!("rdf:nodeID=\"b{number}\""),
            Term::Literal(Literal { datatype, .. }) => match datatype.strip_prefix('@') {
                Some(language) => format!("xml:lang=\"{language}\""),
                None => format!("rdf:datatype=\"{}\"", self.iri(datatype)),
            },
        };
        join(triples, "", |triple| {
            let (subject, property, object) = parts(triple);
            let (prefix, local) = property.split_at(property.find(':').map_or(0, |colon| colon + 1));
            let text = object.text().filter(|_| object.is_value()).unwrap_or_default();
            let (namespace, object) = (self.iri(prefix), attribute(object, "resource"));
            let element = format!("<{local} xmlns=\"{namespace}\" {object}>{text}</{local}>");
            format!("<rdf:Description {}>{element}</rdf:Description>\n", attribute(subject, "about"))
        })
    }
}
