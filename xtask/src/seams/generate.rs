//! Small random problems.
//!
//! Facts, rules and queries are made from shapes such as `C(X) :- D(X,L)`. Each `C` becomes some class, `R` an object
//! property, `D` a data property, `A` a name, `L` a literal and `_` the statement's blank node.

use super::axiom::{Axiom, Class, Role};
use super::statement::{
    Atom, CLASSES, DATA_PROPERTIES, LITERALS, NOTHING, OBJECT_PROPERTIES, Query, Rule, Statement, THING, Term,
};
use crate::random::Random;

const NAMES: [&str; 3] = ["a", "b", "c"];
const QUERY_NAMES: [&str; 3] = ["first", "second", "third"];

/// The shapes that every problem may use, and those that need values, equality, and `owl:Thing`.
type Shapes = [&'static [&'static str]; 4];

const FACTS: Shapes = [
    &["C(A)", "C(A)", "R(A,A)", "R(A,A)", "R(A,_) C(_)", "R(_,A) R(_,A)"],
    &["D(A,L)", "D(A,L)", "D(A,L)", "D(A,L)", "u(L)", "t(A,A,L)", "D(_,L) R(A,_)"],
    &["owl:sameAs(A,A)", "owl:sameAs(A,A)", "owl:differentFrom(A,A)", "owl:sameAs(A,_) C(_)"],
    &["owl:Thing(A)", "owl:NamedIndividual(e)", "C(_)"],
];

const RULES: Shapes = [
    &["C(X) :- R(X,Y) R(Y,X)", "C(X) | R(X,Y) C(Y) :- C(X)", "R(X,A) :- C(X)", "owl:Nothing(X) :- R(X,X) C(X)"],
    &[
        "u(V) :- D(X,V)",
        "C(X) :- D(X,V) u(V)",
        "C(X) :- t(X,Y,L)",
        "D(Y,V) :- t(X,Y,V)",
        "t(X,Y,L) :- R(X,Y)",
        "u(L) :- C(X)",
        "C(X) :- D(X,V) =(V,L)",
        "D(X,L) | D(X,L) :- C(X)",
        "D(X,V) u(V) :- C(X)",
        "R(X,Y) D(Y,L) :- C(X)",
        "C(X) :- t(X,Y,V) D(Y,V)",
    ],
    &["=(X,A) :- C(X)", "C(X) :- R(X,Y) =(Y,A)", "C(X) | owl:sameAs(Y,A) :- R(X,Y)"],
    &["C(X) :- owl:Thing(X)", "C(X) | C(X) :- owl:Thing(X)"],
];

/// The columns stand before the `?`.
const QUERIES: Shapes = [
    &[
        "X ? C(X)",
        "X ? C(X) | C(X)",
        "X Y ? R(X,Y)",
        "X ? R(X,Y) C(Y)",
        "X ? R(A,X) | C(X)",
        "X ? R(X,Y) R(Y,Z)",
        "? C(A)",
        "? R(A,A) | C(A)",
        "? R(X,Y) C(Y)",
    ],
    &[
        "X V ? D(X,V)",
        "V ? D(X,V) | D(A,V)",
        "X ? D(X,L)",
        "X ? R(X,Y) D(Y,L)",
        "X Y ? D(X,V) D(Y,V)",
        "V ? D(X,V) u(V)",
        "V ? u(V)",
        "X V ? t(X,Y,V)",
        "X ? t(X,Y,L)",
        "X ? D(X,V) =(V,L)",
        "X Y ? D(X,V) D(Y,W) =(V,W)",
        "V ? D(X,V) =(V,L)",
        "? u(L)",
        "? D(A,L)",
    ],
    &["X ? owl:sameAs(X,A)", "? owl:sameAs(A,A)", "X ? R(X,Y) =(Y,A)"],
    &[
        "X ? owl:Thing(X)",
        "X ? owl:NamedIndividual(X)",
        "X ? R(X,Y) owl:NamedIndividual(Y)",
        "X ? R(X,Y) owl:Thing(Y)",
        "X ? owl:Nothing(X) | C(X)",
        "? C(z)",
        "X ? C(X) | C(X) | R(X,z)",
    ],
];

const OTHER_QUERIES: Shapes = [
    &["? C(stranger)", "X ? R(X,stranger)"],
    &["X ? D(X,L)", "X Y ? D(X,V) D(Y,V)"],
    &["X ? owl:sameAs(X,stranger)"],
    &["X ? owl:Thing(X)", "X ? owl:NamedIndividual(X)"],
];
const OTHER_RULES: Shapes = [&["other(X) :- C(X)", "link(X,Y) other(Y) :- C(X)"], &["other(X) :- D(X,L)"], &[], &[]];
const OTHER_FACTS: Shapes = [&["other(_)", "rdfs:seeAlso(noted,A)"], &["size(_,L)", "rdfs:label(A,L)"], &[], &[]];

#[derive(Debug)]
pub struct Problem {
    pub statements: Vec<Statement>,
    /// These change no answer to the queries among the statements.
    pub unrelated: Vec<Statement>,
    /// An axiom that may follow.
    pub claim: Axiom,
}

pub fn generate(random: &mut Random) -> Problem {
    let (values, equality, things) = (random.chance(60), random.chance(35), random.chance(35));
    let mut generator = Generator { random, values, equality, things };
    let mut statements = Vec::new();
    for _ in 0..3 + generator.random.below(6) {
        statements.push(generator.facts(FACTS));
    }
    if things && generator.random.chance(3) {
        statements.push(Statement::Facts(generator.atoms("owl:Nothing(A)")));
    }
    for _ in 0..generator.random.below(5) {
        statements.push(Statement::Axiom(generator.axiom()));
    }
    for _ in 0..generator.random.below(3) {
        statements.push(generator.rule(RULES));
    }
    for name in QUERY_NAMES {
        statements.push(generator.query(name, QUERIES));
    }
    let unrelated =
        vec![generator.query("unrelated", OTHER_QUERIES), generator.rule(OTHER_RULES), generator.facts(OTHER_FACTS)];
    Problem { statements, unrelated, claim: generator.claim() }
}

/// A problem has only some of the features, since each of them makes qar take other paths.
struct Generator<'a> {
    random: &'a mut Random,
    values: bool,
    equality: bool,
    things: bool,
}

impl Generator<'_> {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.below(choices.len())]
    }

    fn shape(&mut self, shapes: Shapes) -> &'static str {
        let mut choices = Vec::new();
        for (group, is_allowed) in shapes.into_iter().zip([true, self.values, self.equality, self.things]) {
            if is_allowed {
                choices.extend(group);
            }
        }
        self.pick(&choices)
    }

    fn term(&mut self, shape: &'static str) -> Term {
        match shape {
            "A" => Term::Name(self.pick(&NAMES)),
            "L" => {
                // The first few are one value, so that different spellings often meet.
                let among = if self.random.chance(60) { 4 } else { LITERALS.len() };
                Term::Literal(*self.random.pick(&LITERALS[..among]))
            }
            "_" => Term::Blank(0),
            "X" | "Y" | "Z" | "V" | "W" => Term::Variable(shape),
            name => Term::Name(name),
        }
    }

    fn atoms(&mut self, shape: &'static str) -> Vec<Atom> {
        let mut atoms = Vec::new();
        for atom in shape.split_whitespace() {
            let mut words = atom.split_terminator(['(', ',', ')']);
            let predicate = match words.next().unwrap_or_default() {
                "C" => self.pick(&CLASSES),
                "R" => self.pick(&OBJECT_PROPERTIES),
                "D" => self.pick(&DATA_PROPERTIES),
                predicate => predicate,
            };
            atoms.push(Atom { predicate, terms: words.map(|word| self.term(word)).collect() });
        }
        atoms
    }

    fn cases(&mut self, shape: &'static str) -> Vec<Vec<Atom>> {
        shape.split('|').map(|case| self.atoms(case)).collect()
    }

    fn facts(&mut self, shapes: Shapes) -> Statement {
        let shape = self.shape(shapes);
        Statement::Facts(self.atoms(shape))
    }

    fn rule(&mut self, shapes: Shapes) -> Statement {
        let (head, body) = self.shape(shapes).split_once(":-").unwrap_or_default();
        Statement::Rule(Rule { head: self.cases(head), body: self.atoms(body) })
    }

    fn query(&mut self, name: &'static str, shapes: Shapes) -> Statement {
        let (columns, parts) = self.shape(shapes).split_once('?').unwrap_or_default();
        let (columns, parts) = (Vec::from_iter(columns.split_whitespace()), self.cases(parts));
        // Only SPARQL has a limit. Which values it keeps depends on their spellings.
        let may_have_limit = parts.concat().iter().all(Atom::is_triple) && !columns.contains(&"V");
        let limit = (may_have_limit && self.random.chance(3)).then(|| self.random.below(3));
        Statement::Query(Query { name, columns, parts, limit })
    }

    fn class(&mut self) -> &'static str {
        if self.things && self.random.chance(25) { THING } else { self.pick(&CLASSES) }
    }

    fn role(&mut self) -> Role {
        Role { property: self.pick(&OBJECT_PROPERTIES), is_inverse: self.random.chance(30) }
    }

    fn left(&mut self) -> Class {
        match self.random.below(9) {
            0 => Class::And([self.class(), self.class()]),
            1 | 2 => Class::Some(self.role(), self.class()),
            3 => Class::HasValue(self.pick(&OBJECT_PROPERTIES), self.term("A")),
            4 if self.values => Class::HasValue(self.pick(&DATA_PROPERTIES), self.term("L")),
            5 if self.equality => Class::OneOf(vec![self.pick(&NAMES)]),
            _ => Class::Named(self.class()),
        }
    }

    fn right(&mut self) -> Class {
        match self.random.below(12) {
            0 => Class::Or([self.class(), self.class()]),
            1 => Class::Not(self.pick(&CLASSES)),
            2 => Class::All(self.role(), self.class()),
            3 if self.equality => Class::OneOf(vec![self.pick(&NAMES), self.pick(&NAMES)]),
            4 if self.things && self.random.chance(30) => Class::Named(NOTHING),
            5 => Class::Some(self.role(), self.class()),
            _ => self.left(),
        }
    }

    fn axiom(&mut self) -> Axiom {
        match self.random.below(20) {
            0 => Axiom::Disjoint(CLASSES[0], self.pick(&CLASSES[1..])),
            1 | 2 => Axiom::SubProperty(self.pick(&OBJECT_PROPERTIES), self.role()),
            3 => Axiom::Transitive(self.pick(&OBJECT_PROPERTIES)),
            4 => Axiom::Symmetric(self.pick(&OBJECT_PROPERTIES)),
            5 => Axiom::Domain(self.pick(&OBJECT_PROPERTIES), self.class()),
            6 => Axiom::Range(self.pick(&OBJECT_PROPERTIES), self.class()),
            7 | 8 if self.values => Axiom::SubData(self.pick(&DATA_PROPERTIES), self.pick(&DATA_PROPERTIES)),
            9 if self.values => Axiom::DataDomain(self.pick(&DATA_PROPERTIES), self.class()),
            10 if self.values => Axiom::DisjointData(DATA_PROPERTIES[0], DATA_PROPERTIES[1]),
            _ => Axiom::SubClass(self.left(), self.right()),
        }
    }

    fn claim(&mut self) -> Axiom {
        if self.random.chance(50) {
            Axiom::SubClass(Class::OneOf(vec![self.pick(&NAMES)]), self.right())
        } else {
            self.axiom()
        }
    }
}
