//! Unions as DLGP, one conjunctive query on each line.

use qar_formats::dlgp;
use qar_program::{Constant, Program, Query};

use super::query::Cq;
use crate::ExportError;
use crate::datalog::{Atom, Term};
use crate::script::{Script, join};

pub(super) fn dlgp(
    program: &Program,
    facts: &[Atom],
    unions: &[Vec<Cq>],
    script: &mut Script<'_>,
) -> Result<(), ExportError> {
    let printer = Printer {
        predicates: program.predicates().map(|(_, predicate)| predicate.name()).collect(),
        constants: program.constants().map(|(_, constant)| constant).collect(),
    };
    let mut domain = String::from("qar_dom");
    if unions.iter().flatten().any(|member| member.unbound().next().is_some()) {
        while printer.predicates.contains(&domain.as_str()) {
            domain.push('_');
        }
        script.line(format_args!("@top {domain}"))?;
        for constant in printer.constants.iter().filter(|constant| !matches!(constant, Constant::Unknown(_))) {
            script.line(format_args!("{domain}({}).", dlgp::constant(constant.as_deref())))?;
        }
    }
    for fact in facts {
        script.line(format_args!("{}.", printer.atom(fact, &[])))?;
    }
    for (query, union) in program.queries().iter().zip(unions) {
        let label = dlgp::label(query.name());
        if union.is_empty() {
            script.line(format_args!("% {label} has no answers on any such data."))?;
        }
        for member in union {
            let variables = variable_names(query, member);
            let answer = printer.terms(&member.answer, &variables);
            let atoms = member.atoms.iter().map(|atom| printer.atom(atom, &variables));
            let body = join(atoms.chain(member.unbound().map(|it| format!("{domain}({})", variables[it]))), ", ");
            script.line(format_args!("{label} ?({answer}) :- {body}."))?;
        }
    }
    Ok(())
}

/// An answer variable keeps its title if DLGP allows it.
fn variable_names(query: &Query, member: &Cq) -> Vec<String> {
    let titles = query.variables();
    let mut names: Vec<Option<&String>> = vec![None; member.variables];
    for (term, title) in member.answer.iter().zip(titles) {
        let is_variable = title.starts_with(|first: char| first.is_ascii_uppercase())
            && title.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
        if let Some(variable) = term.variable().filter(|_| is_variable && !names.contains(&Some(title))) {
            names[variable].get_or_insert(title);
        }
    }
    let mut others = (0..).map(|number| format!("Y{number}")).filter(|name| !titles.contains(name));
    names.into_iter().filter_map(|title| title.cloned().or_else(|| others.next())).collect()
}

struct Printer<'a> {
    predicates: Vec<&'a str>,
    constants: Vec<&'a Constant>,
}

impl Printer<'_> {
    fn atom(&self, atom: &Atom, variables: &[String]) -> String {
        format!("{}({})", dlgp::name(self.predicates[atom.relation]), self.terms(&atom.terms, variables))
    }

    fn terms(&self, terms: &[Term], variables: &[String]) -> String {
        let term = |&term: &Term| match term {
            Term::Variable(number) => variables[number as usize].clone(),
            Term::Value(value) => dlgp::constant(self.constants[value as usize].as_deref()).to_string(),
        };
        join(terms.iter().map(term), ",")
    }
}
