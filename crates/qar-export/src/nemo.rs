//! The export for Nemo. Every value is a string, which Nemo reads from a CSV cell without retyping it.

use std::collections::BTreeSet;

use qar_program::Program;

use crate::datalog::{Atom, Datalog, Rule, Term};
use crate::names::{Names, Style};
use crate::plan::Plan;
use crate::script::{Script, is_invisible, join};
use crate::{ExportError, ExportOptions, Report};

const USAGE: &str = "\
A rewriting for Nemo, written by qar. Run it with
  nmo --import-dir DATA --export-dir ANSWERS THIS_FILE
Each name below is a file NAME.csv without a header row. The answers count only if there are no violations.";

pub(crate) fn write(
    program: &Program,
    options: &ExportOptions,
    script: &mut Script<'_>,
) -> Result<Report, ExportError> {
    let plan = Plan::new(program, options, script.budget)?;
    let datalog = &plan.datalog;
    let inputs = datalog.name_inputs(&mut Names::new(Style::INPUT_FILE), |_| true);
    let report = plan.report(&inputs, &mut Names::new(Style::OUTPUT_FILE));
    let names = Vec::from_iter(datalog.relations.iter().map(|relation| relation.name));
    let mut writer = Writer { datalog, names: Names::new(Style::PREFIXED).assign(&names), encoded: BTreeSet::new() };

    script.header("%", USAGE, &report)?;
    for ((relation, _), input) in datalog.inputs().into_iter().zip(&report.inputs) {
        // Our own predicates start with a capital, which no other does.
        let (atom, name) = (writer.atom(&datalog.general(relation)), &writer.names[relation]);
        let cells = (0..datalog.relations[relation].arity).map(|column| format!("?X{column}"));
        script.line(format_args!("@import Rows_{name} :- {}.", writer.file(relation, &input.location)))?;
        script.line(format_args!("{atom} :- Rows_{atom}, CONCAT({}) != \"\".", join(cells, ", ")))?;
    }
    for rule in &datalog.rules {
        script.line(writer.rule(rule))?;
    }
    for &value in &writer.encoded {
        let bytes = datalog.values.text(value).bytes().map(|byte| format!("%{byte:02X}"));
        script.line(format_args!("Text{value}(URIDECODE(\"{}\")).", join(bytes, "")))?;
    }
    for output in plan.outputs(&report, Style::PREFIXED) {
        let file = writer.file(output.relation, output.location);
        script.line(format_args!("@export {} :- {file}.", writer.names[output.relation]))?;
    }
    Ok(report)
}

struct Writer<'a> {
    datalog: &'a Datalog<'a>,
    names: Vec<String>,
    /// Nemo's strings have no escapes, so a value that needs one is bound by a predicate of its own.
    encoded: BTreeSet<u32>,
}

impl Writer<'_> {
    fn rule(&mut self, rule: &Rule<'_>) -> String {
        let terms = rule.heads().chain(&rule.body).flat_map(|atom| &atom.terms);
        let encoded = BTreeSet::from_iter(terms.filter_map(|&term| match term {
            Term::Value(value) if self.needs_escape(value) => Some(value),
            _ => None,
        }));
        let body = rule.body.iter().map(|atom| self.atom(atom));
        let texts = encoded.iter().map(|value| format!("Text{value}(?T{value})"));
        let body = join(body.chain(texts).chain(rule.unless.iter().map(|atom| format!("~{}", self.atom(atom)))), ", ");
        self.encoded.extend(encoded);
        format!("{}{}{body}.", self.atom(&rule.head), if body.is_empty() { "" } else { " :- " })
    }

    fn atom(&self, atom: &Atom) -> String {
        let terms = atom.terms.iter().map(|&term| match term {
            Term::Variable(number) => format!("?X{number}"),
            Term::Value(value) if self.needs_escape(value) => format!("?T{value}"),
            Term::Value(value) => format!("\"{}\"", self.datalog.values.text(value)),
        });
        format!("{}({})", self.names[atom.relation], join(terms, ", "))
    }

    fn needs_escape(&self, value: u32) -> bool {
        self.datalog.values.text(value).contains(|character| matches!(character, '"' | '\\') || is_invisible(character))
    }

    fn file(&self, relation: usize, stem: &str) -> String {
        let formats = join(std::iter::repeat_n("string", self.datalog.relations[relation].arity), ", ");
        format!("csv{{resource = \"{stem}.csv\", format = ({formats})}}")
    }
}
