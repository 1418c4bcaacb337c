//! Programs and facts as text.
//!
//! `a(X) | b(X) :- c(X,k).` is a rule. A predicate whose name starts with `q` is a query, and `dom` is the domain.
//! A constant that starts with `_` is unknown, and one that starts with `"` is a literal.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use qar_budget::Budget;
use qar_eval::{Evaluation, Facts, Options};
use qar_program::{Argument, Atom, Constant, ConstantId, PredicateId, PredicateRole, Program, Rule};

fn atoms(text: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    text.split(')').filter_map(|atom| atom.split_once('(')).map(|(name, arguments)| {
        let arguments = arguments.split(',').map(str::trim).filter(|argument| !argument.is_empty());
        (name.trim_matches(|it: char| !it.is_alphanumeric()), arguments.collect())
    })
}

pub fn constant(text: &str) -> Constant<&str> {
    match text.strip_prefix('"') {
        Some(lexical) => Constant::Literal { lexical, datatype: "string" },
        None if text.starts_with('_') => Constant::Unknown(text),
        None => Constant::Name(text),
    }
}

pub fn facts(text: &str) -> Facts {
    let mut facts = Facts::new();
    for (name, arguments) in atoms(text) {
        facts.insert(name, arguments.into_iter().map(constant)).unwrap();
    }
    facts
}

pub fn program(text: &str) -> Program {
    let mut reader = Reader::default();
    for rule in text.split('.').map(str::trim).filter(|rule| !rule.is_empty()) {
        let (head, body) = rule.split_once(":-").unwrap_or((rule, ""));
        reader.variables.clear();
        let [body, head] = [body, head].map(|side| atoms(side).map(|atom| reader.atom(atom)).collect());
        reader.program.add_rule(Rule::new(head, body, rule)).unwrap();
    }
    reader.program
}

#[derive(Default)]
struct Reader<'a> {
    program: Program,
    predicates: BTreeMap<(&'a str, usize), PredicateId>,
    constants: BTreeMap<&'a str, ConstantId>,
    variables: BTreeMap<&'a str, u32>,
}

impl<'a> Reader<'a> {
    fn atom(&mut self, (name, arguments): (&'a str, Vec<&'a str>)) -> Atom {
        let (program, arity) = (&mut self.program, arguments.len());
        let predicate = *self.predicates.entry((name, arity)).or_insert_with(|| match name {
            "dom" => program.add_predicate(name, arity, PredicateRole::Domain),
            _ if name.starts_with('q') => program.add_query(name, vec!["X".into(); arity]),
            _ => program.add_predicate(name, arity, PredicateRole::Input),
        });
        let argument = |text: &'a str| {
            let next = self.variables.len() as u32;
            if text.starts_with(char::is_uppercase) {
                return Argument::Variable(*self.variables.entry(text).or_insert(next));
            }
            let id = self.constants.entry(text).or_insert_with(|| program.add_constant(constant(text).owned()));
            Argument::Constant(*id)
        };
        Atom::new(predicate, arguments.into_iter().map(argument))
    }
}

pub fn options(threads: usize, incremental: bool) -> Options {
    let mut options = Options::default();
    (options.threads, options.incremental) = (NonZeroUsize::new(threads).unwrap(), incremental);
    options
}

pub fn evaluate(rules: &str, data: &str) -> Evaluation {
    Evaluation::run(program(rules), facts(data), Options::default(), &Budget::unlimited())
}

/// Each query's rows.
pub fn rows(evaluation: &Evaluation) -> Vec<Vec<Vec<Constant>>> {
    let owned = |row: qar_eval::Row<'_>| row.iter().map(|cell| cell.owned()).collect();
    evaluation.answers().map(|answers| answers.rows().map(owned).collect()).collect()
}

/// All answers, as `q(a,b) q(a,c)`.
pub fn printed(evaluation: &Evaluation) -> String {
    let queries = evaluation.program().queries().iter().zip(rows(evaluation));
    let atoms = queries.flat_map(|(query, rows)| {
        rows.into_iter()
            .map(|row| format!("{}({})", query.name(), Vec::from_iter(row.iter().map(Constant::text)).join(",")))
    });
    Vec::from_iter(atoms).join(" ")
}
