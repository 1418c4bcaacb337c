//! Programs from text.

use qar_budget::Budget;
use qar_export::{ExportError, ExportOptions, Report, Target, export};
use qar_program::{Argument, Atom, Constant, PredicateRole, Program, Rule};

/// Rules such as `a(X) | b(X) :- r(X,c)`, each ended by `. `, and named `rule 1`, `rule 2` and so on.
///
/// `?name` is a query, `_name` a definer or an unknown value, `'text` a string, and `dom` the domain.
pub fn program(text: &str) -> Program {
    let mut program = Program::new();
    for (index, rule) in text.trim_end_matches('.').split(". ").enumerate() {
        let (head, body) = rule.split_once(":-").unwrap_or((rule, ""));
        let mut variables = Vec::new();
        let [head, body] = [head, body].map(|atoms| {
            let atoms = atoms.split(')').filter_map(|atom| atom.trim_start_matches([' ', ',', '|']).split_once('('));
            Vec::from_iter(atoms.map(|(name, terms)| atom(&mut program, name, terms, &mut variables)))
        });
        program.add_rule(Rule::new(head, body, format!("rule {}", index + 1))).unwrap();
    }
    program
}

fn atom<'a>(program: &mut Program, name: &str, terms: &'a str, variables: &mut Vec<&'a str>) -> Atom {
    let terms = Vec::from_iter(terms.split_terminator(','));
    let (bare, role) = match name.strip_prefix('?') {
        Some(query) => (query, PredicateRole::Answer),
        None if name == "dom" => (name, PredicateRole::Domain),
        None if name.starts_with('_') => (name, PredicateRole::Definer),
        None => (name, PredicateRole::Input),
    };
    let known = program.predicates().find(|(_, of)| (of.name(), of.arity(), of.role()) == (bare, terms.len(), role));
    let predicate = known.map(|(id, _)| id).unwrap_or_else(|| match role {
        PredicateRole::Answer => program.add_query(bare, terms.iter().map(ToString::to_string).collect()),
        _ => program.add_predicate(bare, terms.len(), role),
    });
    Atom::new(predicate, terms.into_iter().map(|term| argument(program, term, variables)))
}

fn argument<'a>(program: &mut Program, term: &'a str, variables: &mut Vec<&'a str>) -> Argument {
    if term.starts_with(char::is_uppercase) {
        if !variables.contains(&term) {
            variables.push(term);
        }
        return Argument::Variable(variables.iter().position(|&known| known == term).unwrap() as u32);
    }
    let constant = match term.strip_prefix('\'') {
        Some(text) => Constant::Literal { lexical: text, datatype: qar_formats::datatype::STRING }.owned(),
        None if term.starts_with('_') => Constant::Unknown(term).owned(),
        None => Constant::Name(term).owned(),
    };
    let known = program.constants().find(|(_, known)| **known == constant).map(|(id, _)| id);
    Argument::Constant(known.unwrap_or_else(|| program.add_constant(constant)))
}

pub fn export_with(text: &str, target: Target, options: &ExportOptions) -> Result<(String, Report), ExportError> {
    let mut out = Vec::new();
    let result = export(&program(text), target, options, &Budget::unlimited(), &mut out);
    assert!(result.is_ok() || out.is_empty(), "a refusal comes before the first byte");
    Ok((String::from_utf8(out).unwrap(), result?))
}

pub fn exported(text: &str, target: Target) -> (String, Report) {
    export_with(text, target, &ExportOptions::default()).unwrap()
}

pub fn storing(predicates: &[(&str, usize)]) -> ExportOptions {
    let mut options = ExportOptions::default();
    options.stored = Some(predicates.iter().map(|&(name, arity)| (name.to_owned(), arity)).collect());
    options
}

/// The lines that are neither empty nor a comment of DLGP, clingo or Nemo.
pub fn statements(script: &str) -> Vec<&str> {
    script.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).collect()
}
