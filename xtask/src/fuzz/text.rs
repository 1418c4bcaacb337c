//! A generated problem as TPTP and as DLGP.

use std::fmt;

use super::problem::{Argument, Atom, EQUALS, Problem, Query, Rule, query_name, variables};

/// In DLGP, the predicate that holds of everything.
const TOP: &str = "top";

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Function(arguments) => write!(f, "{}({})", self.symbol(), joined(arguments, ",", "")),
            _ => f.write_str(&self.symbol()),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negated { "~" } else { "" };
        match self.predicate.as_str() {
            EQUALS => f.write_str(&joined(&self.arguments, if self.negated { " != " } else { " = " }, "")),
            name if self.arguments.is_empty() => write!(f, "{sign}{name}"),
            name => write!(f, "{sign}{name}({})", joined(&self.arguments, ",", "")),
        }
    }
}

pub fn joined(parts: impl IntoIterator<Item: ToString>, between: &str, empty: &str) -> String {
    let parts = Vec::from_iter(parts.into_iter().map(|part| part.to_string()));
    if parts.is_empty() { empty.to_owned() } else { parts.join(between) }
}

fn variable_list(variables: &[usize]) -> String {
    joined(variables.iter().copied().map(Argument::Variable), ",", "")
}

fn quantified(quantifier: char, variables: &[usize], body: &str) -> String {
    if variables.is_empty() {
        return format!("({body})");
    }
    format!("({quantifier}[{}]: ({body}))", variable_list(variables))
}

fn conjunction(atoms: &[Atom]) -> String {
    joined(atoms, " & ", "$true")
}

impl Rule {
    fn tptp(&self) -> String {
        let cases = self.head.iter().map(|case| quantified('?', &self.existential(case), &conjunction(case)));
        let implication = format!("({}) => ({})", conjunction(&self.body), joined(cases, " | ", "$false"));
        quantified('!', &self.universal, &implication)
    }

    /// The universal variables that only the head has. DLGP would take them to be existential.
    fn unbound(&self) -> Vec<usize> {
        let bound = variables(&self.body);
        let mut unbound = variables(&self.head.concat());
        unbound.retain(|variable| self.universal.contains(variable) && !bound.contains(variable));
        unbound
    }

    fn dlgp(&self) -> String {
        let head = match &self.head[..] {
            [] => "!".to_owned(),
            [only] => joined(only, ", ", ""),
            cases => {
                format!("[{}]", joined(cases.iter().map(|case| format!("({})", joined(case, ", ", ""))), ", ", ""))
            }
        };
        let mut body = self.body.clone();
        body.extend(self.unbound().into_iter().map(|variable| Atom::new(TOP, [Argument::Variable(variable)])));
        format!("{head} :- {}", joined(body, ", ", ""))
    }
}

impl Query {
    /// Its role and formula. In a question the outermost `?` binds the answer variables.
    fn tptp(&self) -> String {
        let mut others = variables(&self.atoms);
        others.retain(|variable| !self.answer.contains(variable));
        let body = quantified('?', &others, &conjunction(&self.atoms));
        if self.answer.is_empty() {
            return format!("conjecture, {body}");
        }
        format!("question, {}", quantified('?', &self.answer, &format!("$true & {body}")))
    }
}

impl Problem {
    pub fn tptp(&self) -> String {
        let mut text = String::new();
        for (number, rule) in self.rules.iter().enumerate() {
            text += &format!("fof(rule{number}, axiom, {}).\n", rule.tptp());
        }
        for (number, fact) in self.facts.iter().enumerate() {
            text += &format!("fof(fact{number}, axiom, {fact}).\n");
        }
        for (number, query) in self.queries.iter().enumerate() {
            text += &format!("fof({}, {}).\n", query_name(number), query.tptp());
        }
        text
    }

    fn fits_dlgp(&self) -> bool {
        let has_empty_case = self.rules.iter().flat_map(|rule| &rule.head).any(Vec::is_empty);
        !has_empty_case && !self.atoms().any(|atom| atom.negated || atom.has_function())
    }

    fn dlgp(&self) -> String {
        let needs_top = self.rules.iter().any(|rule| !rule.unbound().is_empty());
        let mut text = if needs_top { format!("@top {TOP}\n") } else { String::new() };
        for rule in &self.rules {
            text += &format!("{}.\n", rule.dlgp());
        }
        for fact in &self.facts {
            text += &format!("{fact}.\n");
        }
        for (number, Query { atoms, answer }) in self.queries.iter().enumerate() {
            text += &format!("[{}] ?({}) :- {}.\n", query_name(number), variable_list(answer), joined(atoms, ", ", ""));
        }
        text
    }

    /// The name and the text of the file that qar is given.
    pub fn file(&self) -> (&'static str, String) {
        if self.prefers_dlgp && self.fits_dlgp() { ("in.dlgp", self.dlgp()) } else { ("in.p", self.tptp()) }
    }
}

/// The file, under a comment that says how to run it.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, text) = self.file();
        let flag = if self.unique_names { " --unique-names" } else { "" };
        write!(f, "% qar answer {name} --engine chase{flag}\n{text}")
    }
}
