//! What a problem says, in no format.

use super::axiom::Axiom;

pub const THING: &str = "owl:Thing";
pub const NOTHING: &str = "owl:Nothing";
pub const NAMED: &str = "owl:NamedIndividual";
pub const SAME: &str = "owl:sameAs";
pub const DIFFERENT: &str = "owl:differentFrom";
pub const EQUAL: &str = "=";

pub const CLASSES: [&str; 3] = ["c0", "c1", "c2"];
pub const OBJECT_PROPERTIES: [&str; 2] = ["r0", "r1"];
pub const DATA_PROPERTIES: [&str; 2] = ["d0", "d1"];
/// A name that only queries have.
pub const ASKED: &str = "z";
/// A predicate of two individuals and a value.
pub const TERNARY: &str = "t";

/// One spelling of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub text: &'static str,
    /// A datatype, or `@` and a language.
    pub datatype: &'static str,
    /// The name that all spellings of the value share.
    pub value: &'static str,
}

const fn literal(text: &'static str, datatype: &'static str, value: &'static str) -> Literal {
    Literal { text, datatype, value }
}

/// Some share their text with a different value, or with the name `a`.
pub const LITERALS: [Literal; 12] = [
    literal("1", "xsd:integer", "one"),
    literal("01", "xsd:int", "one"),
    literal("1.0", "xsd:decimal", "one"),
    literal("+1", "xsd:long", "one"),
    literal("2", "xsd:integer", "two"),
    literal("2.00", "xsd:decimal", "two"),
    literal("true", "xsd:boolean", "truth"),
    literal("1", "xsd:boolean", "truth"),
    literal("a", "xsd:string", "letter"),
    literal("a", "xsd:token", "letter"),
    literal("a", "@en", "english"),
    literal("1.0", "xsd:double", "double"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// `V` and `W` stand for values, and the others for individuals.
    Variable(&'static str),
    Name(&'static str),
    /// It belongs to its statement.
    Blank(usize),
    Literal(Literal),
}

impl Term {
    pub fn is_value(self) -> bool {
        matches!(self, Self::Variable("V" | "W") | Self::Literal(_))
    }

    /// What a table's cell would hold, if it can hold this.
    pub fn text(self) -> Option<&'static str> {
        match self {
            Self::Name(text) | Self::Literal(Literal { text, .. }) => Some(text),
            Self::Variable(_) | Self::Blank(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub predicate: &'static str,
    pub terms: Vec<Term>,
}

impl Atom {
    pub fn new(predicate: &'static str, terms: &[Term]) -> Self {
        Self { predicate, terms: terms.to_vec() }
    }

    /// Whether RDF can say it.
    pub fn is_triple(&self) -> bool {
        self.terms.len() <= 2 && !self.terms[0].is_value() && self.predicate != EQUAL
    }
}

/// The variables of some atoms, each once.
pub fn variables(atoms: &[Atom]) -> Vec<&'static str> {
    let mut found = Vec::new();
    for term in atoms.iter().flat_map(|atom| &atom.terms) {
        match term {
            Term::Variable(name) if !found.contains(name) => found.push(*name),
            _ => {}
        }
    }
    found
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub body: Vec<Atom>,
    /// A disjunction of conjunctions. That of a constraint is empty.
    pub head: Vec<Vec<Atom>>,
}

#[derive(Clone, Debug)]
pub struct Query {
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    /// The members of a union.
    pub parts: Vec<Vec<Atom>>,
    pub limit: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// Facts that share their blank nodes.
    Facts(Vec<Atom>),
    Axiom(Axiom),
    Rule(Rule),
    Query(Query),
}

impl Statement {
    /// An axiom or a rule, as a rule.
    pub fn rule(&self) -> Option<Rule> {
        match self {
            Self::Axiom(axiom) => Some(axiom.rule()),
            Self::Rule(rule) => Some(rule.clone()),
            Self::Facts(_) | Self::Query(_) => None,
        }
    }

    pub fn atoms(&self) -> Vec<Atom> {
        match self {
            Self::Facts(atoms) => atoms.clone(),
            Self::Query(query) => query.parts.concat(),
            Self::Rule(rule) => [rule.body.clone(), rule.head.concat()].concat(),
            Self::Axiom(axiom) => Self::Rule(axiom.rule()).atoms(),
        }
    }

    pub fn terms(&self) -> Vec<Term> {
        self.atoms().into_iter().flat_map(|atom| atom.terms).collect()
    }
}
