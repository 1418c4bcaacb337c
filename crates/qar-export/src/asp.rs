//! The export for clingo. Its stable models are the minimal models, so what holds in all of them is certain.

use qar_program::Program;

use crate::datalog::{Atom, Datalog, Facts, Rule, Term, cut_long_bodies};
use crate::names::{Names, Style};
use crate::script::{Script, join};
use crate::{ExportError, ExportOptions, Report};

const USAGE: &str = "\
A rewriting for clingo, written by qar. Run it with
  clingo --enum-mode=cautious --quiet=1 THIS_FILE [FACTS.lp]
The answers are the atoms answer(\"QUERY\", ...) of the last model; UNSATISFIABLE means inconsistent.
Every value is a string, so write a fact as advisor(\"ann\",\"bob\").";

pub(crate) fn write(
    program: &Program,
    options: &ExportOptions,
    script: &mut Script<'_>,
) -> Result<Report, ExportError> {
    let mut datalog = Datalog::new(program, |id| options.stores(program, id), Facts::InPlace, script.budget)?;
    datalog.prune();
    script.budget.check()?;
    datalog.decode_answers();
    datalog.prune();
    cut_long_bodies(&mut datalog, script.budget)?;
    datalog.refuse_nul("clingo")?;

    let mut names = Names::new(Style::IDENTIFIER);
    let inputs = datalog.name_inputs(&mut names, |_| true);
    let bound = |relation: usize| inputs.get(relation)?.as_ref().map(|binding| binding.location.clone());
    let own = (0..datalog.relations.len()).filter(|&relation| bound(relation).is_none());
    let mut own = names.assign(&Vec::from_iter(own.map(|relation| datalog.relations[relation].name))).into_iter();
    let names = (0..datalog.relations.len()).filter_map(|relation| bound(relation).or_else(|| own.next())).collect();
    let writer = Writer { datalog: &datalog, names };

    let report = Report { inputs: datalog.read_of(&inputs), ..Report::default() };
    script.header("%", USAGE, &report)?;
    let defined = datalog.inputs().into_iter().map(|(relation, _)| relation).chain(datalog.answers.iter().copied());
    for relation in defined {
        script.line(format_args!("#defined {}/{}.", writer.names[relation], datalog.relations[relation].arity))?;
    }
    for rule in &datalog.rules {
        script.line(writer.rule(rule))?;
    }
    script.line("#show.")?;
    for (query, &relation) in program.queries().iter().zip(&datalog.answers) {
        let atom = datalog.general(relation);
        let terms = [string(query.name())].into_iter().chain(atom.terms.iter().map(|&term| writer.term(term)));
        script.line(format_args!("#show answer({}) : {}.", join(terms, ","), writer.atom(&atom)))?;
    }
    Ok(report)
}

struct Writer<'a> {
    datalog: &'a Datalog<'a>,
    names: Vec<String>,
}

impl Writer<'_> {
    fn rule(&self, rule: &Rule<'_>) -> String {
        let heads = rule.heads().filter(|head| head.relation != self.datalog.violations);
        let head = join(heads.map(|head| self.atom(head)), "; ");
        let unless = rule.unless.iter().map(|atom| format!("not {}", self.atom(atom)));
        match (head.as_str(), join(rule.body.iter().map(|atom| self.atom(atom)).chain(unless), ", ").as_str()) {
            ("", "") => "#false.".to_owned(),
            (_, "") => format!("{head}."),
            ("", body) => format!(":- {body}."),
            (_, body) => format!("{head} :- {body}."),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        let name = &self.names[atom.relation];
        match join(atom.terms.iter().map(|&term| self.term(term)), ",") {
            terms if terms.is_empty() => name.clone(),
            terms => format!("{name}({terms})"),
        }
    }

    fn term(&self, term: Term) -> String {
        match term {
            Term::Variable(number) => format!("X{number}"),
            Term::Value(value) => string(self.datalog.values.text(value)),
        }
    }
}

/// These three are all the escapes that clingo has.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
