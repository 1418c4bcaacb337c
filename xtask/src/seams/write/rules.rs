//! DLGP and TPTP.

use super::{Writer, join};
use crate::seams::statement::{Atom, EQUAL, Literal, Rule, Statement, Term, variables};

impl Writer {
    pub fn dlgp(self, statement: &Statement) -> String {
        let all = |atoms: &Vec<Atom>| join(atoms, ", ", |atom| self.dlgp_atom(atom));
        match statement {
            Statement::Facts(atoms) => format!("{}.\n", all(atoms)),
            Statement::Axiom(axiom) => self.dlgp(&Statement::Rule(axiom.rule())),
            Statement::Query(query) => {
                let head = format!("[{}] ?({})", query.name, query.columns.join(", "));
                join(&query.parts, "", |part| format!("{head} :- {}.\n", all(part)))
            }
            Statement::Rule(Rule { body, head }) => {
                let head = match head.as_slice() {
                    [] => "!".to_owned(),
                    [only] => all(only),
                    cases => format!("[{}]", join(cases, ", ", |case| format!("({})", all(case)))),
                };
                // The label keeps a disjunctive head from being read as one.
                format!("[rule] {head} :- {}.\n", all(body))
            }
        }
    }

    fn dlgp_atom(self, atom: &Atom) -> String {
        let term = |term: &Term| match *term {
            Term::Variable(name) => name.to_owned(),
            Term::Blank(number) => format!("B{number}"),
            Term::Name(name) if self.iri(name) == name => name.to_owned(),
            _ => self.short_node(*term),
        };
        if atom.predicate == EQUAL {
            return join(&atom.terms, " = ", term);
        }
        format!("{}({})", term(&Term::Name(atom.predicate)), join(&atom.terms, ", ", term))
    }

    pub(super) fn tptp(self, statement: &Statement) -> String {
        match statement {
            Statement::Facts(atoms) => {
                let has_blank = statement.terms().contains(&Term::Blank(0));
                let blanks: &[&str] = if has_blank { &["B0"] } else { &[] };
                format!("fof(fact, axiom, {}).\n", quantify('?', blanks, self.conjunction(atoms)))
            }
            Statement::Axiom(axiom) => self.tptp(&Statement::Rule(axiom.rule())),
            Statement::Query(query) => {
                let role = if query.columns.is_empty() { "conjecture" } else { "question" };
                let formula = quantify('?', &query.columns, self.disjunction(&query.parts, &query.columns));
                format!("fof({}, {role}, {formula}).\n", query.name)
            }
            Statement::Rule(Rule { body, head }) => {
                let bound = variables(body);
                let formula = format!("({}) => ({})", self.conjunction(body), self.disjunction(head, &bound));
                format!("fof(rule, axiom, {}).\n", quantify('!', &bound, formula))
            }
        }
    }

    /// The variables that are not `bound` are existential.
    fn disjunction(self, cases: &[Vec<Atom>], bound: &[&str]) -> String {
        let case = |atoms: &Vec<Atom>| {
            let mut own = variables(atoms);
            own.retain(|variable| !bound.contains(variable));
            format!("({})", quantify('?', &own, self.conjunction(atoms)))
        };
        if cases.is_empty() { "$false".to_owned() } else { join(cases, " | ", case) }
    }

    fn conjunction(self, atoms: &[Atom]) -> String {
        if atoms.is_empty() { "$true".to_owned() } else { join(atoms, " & ", |atom| self.tptp_atom(atom)) }
    }

    fn tptp_atom(self, atom: &Atom) -> String {
        let term = |term: &Term| match *term {
            Term::Variable(name) => name.to_owned(),
            Term::Blank(number) => format!("B{number}"),
            Term::Name(name) => format!("'{}'", self.iri(name)),
            Term::Literal(Literal { text, datatype: "xsd:integer", .. }) => text.to_owned(),
            Term::Literal(Literal { text, datatype: "xsd:string", .. }) => format!("\"{text}\""),
            Term::Literal(Literal { text, datatype, .. }) => {
                let datatype = if datatype.starts_with('@') { datatype.to_owned() } else { self.iri(datatype) };
                format!("$$literal('{text}', '{datatype}')")
            }
        };
        if atom.predicate == EQUAL {
            return join(&atom.terms, " = ", term);
        }
        format!("'{}'({})", self.iri(atom.predicate), join(&atom.terms, ", ", term))
    }
}

fn quantify(quantifier: char, variables: &[&str], formula: String) -> String {
    if variables.is_empty() { formula } else { format!("{quantifier}[{}]: ({formula})", variables.join(", ")) }
}
