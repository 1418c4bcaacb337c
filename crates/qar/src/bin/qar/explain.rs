//! `qar explain` and `qar check`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qar::explanation::{Explanation, Finding};
use qar::{Error, Options, Problem};

use crate::args::Reasoning;
use crate::failure::{Code, Failure, Outcome};
use crate::inputs::Inputs;
use crate::{Run, output, terminal};

const EXAMPLES: &str = "\
Examples:
  qar explain rules.dlgp --data tables/ --query residents --answer ann,Oslo
  qar explain rules.dlgp --data tables/                 why is the input inconsistent?
  qar explain ontology.owl --class Cat --below Pet
  qar explain problem.p --format dot | dot -Tsvg > why.svg";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Form {
    Text,
    Json,
    Dot,
}

#[derive(Debug, Args)]
pub struct Showing {
    /// How to write the result; `dot` is for Graphviz [default: text, or json or dot if the output file's name ends so]
    #[arg(long, value_enum)]
    format: Option<Form>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Showing {
    pub fn form(&self) -> Form {
        let by_name = || Form::from_str(&output::extension(self.output.as_deref())?, false).ok();
        self.format.or_else(by_name).unwrap_or(Form::Text)
    }

    /// Writes the one of `forms` that was asked for.
    fn show(&self, run: &Run, forms: [&dyn std::fmt::Display; 3]) -> Outcome {
        output::write(self.output.as_deref(), &run.watch, |out| Ok(write!(out, "{}", forms[self.form() as usize])?))
    }
}

/// Show why an answer holds, why a tuple is no answer, why a class is below another or is empty, or why the input is inconsistent
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    #[command(flatten)]
    inputs: Inputs,
    /// The query or conjecture; it may be left out if there is only one
    #[arg(long, value_name = "NAME")]
    query: Option<String>,
    /// The tuple, as a row of CSV
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    answer: Option<String>,
    /// Take all that this file says as the conjecture
    #[arg(long, value_name = "FILE")]
    entails: Option<PathBuf>,
    /// Why is this class unsatisfiable? Give its IRI, its prefixed name, the last part of its IRI, or its label
    #[arg(long, value_name = "CLASS", conflicts_with_all = ["query", "answer", "entails"])]
    class: Option<String>,
    /// With --class: why is it below this class?
    #[arg(long, value_name = "CLASS", requires = "class")]
    below: Option<String>,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    reasoning: Reasoning,
}

impl Explain {
    pub fn run(&self, run: &Run) -> Outcome {
        let options = run.options_for(self.reasoning);
        let problem = self.inputs.load(self.entails.as_deref(), &options)?;
        let doubt = self.inputs.reading.doubt(&problem);
        let explanation = self.explain(problem, &options)?;
        self.showing.show(run, [&explanation, &explanation.json(), &explanation.dot()])?;
        if explanation.finding == Finding::Unknown { Err(doubt.into()) } else { Ok(()) }
    }

    fn explain(&self, problem: Problem, options: &Options) -> Result<Explanation, Failure> {
        if let Some(class) = &self.class {
            return Ok(problem.explain_subclass(class, self.below.as_deref().unwrap_or("owl:Nothing"), options)?);
        }
        let queries = problem.queries();
        let query = match (&self.query, &queries[..]) {
            (Some(query), _) => query.clone(),
            (None, [only]) if self.answer.is_some() || only.variables().is_empty() => only.name().to_owned(),
            (None, _) if self.answer.is_some() => {
                return Err(Failure::new(Code::Usage, "--answer needs --query, unless there is exactly one query"));
            }
            (None, _) => {
                let has_queries = !queries.is_empty();
                let explanation = problem.explain_inconsistency(options)?;
                if has_queries && explanation.finding == Finding::Consistent {
                    terminal::warn("no query was explained: name one with --query, and a tuple with --answer");
                }
                return Ok(explanation);
            }
        };
        let columns = queries.iter().find(|known| known.name() == query).map(|known| known.variables().len());
        let tuple = match (self.answer.as_deref(), columns) {
            (None, _) | (Some(""), Some(0)) => Vec::new(),
            (Some(value), Some(1)) if !value.starts_with('"') => vec![value.to_owned()],
            (Some(row), _) => cells(row),
        };
        problem.explain_answer(&query, &Vec::from_iter(tuple.iter().map(String::as_str)), options).map_err(|error| {
            match error {
                Error::WrongWidth { .. } => Failure::new(Code::Usage, format_args!("{error}; give them with --answer")),
                error => error.into(),
            }
        })
    }
}

/// The cells of a row of CSV.
fn cells(row: &str) -> Vec<String> {
    let (mut cells, mut cell, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = row.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.is_empty() => quoted = !quoted,
            ',' if !quoted => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(character),
        }
    }
    cells.push(cell);
    cells
}

/// Show which fragment each statement is in, and why
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  qar check rules.dlgp\n  qar check queries.dlgp --format dot | dot -Tsvg > queries.svg"
)]
pub struct Check {
    #[command(flatten)]
    inputs: Inputs,
    /// Leave out the other queries (repeatable)
    #[arg(long, value_name = "NAME")]
    query: Vec<String>,
    #[command(flatten)]
    showing: Showing,
}

impl Check {
    pub fn run(&self, run: &Run) -> Outcome {
        let mut problem = self.inputs.load(None, &run.options)?;
        if !self.query.is_empty() {
            problem.select_queries(&self.query)?;
        }
        let report = problem.check(&run.options)?;
        let shown = self.showing.show(run, [&report, &report.json(), &report.dot()]);
        let Some(first) = report.outside().next() else { return shown };
        let message = match report.outside().count() {
            1 => format!("the {} is outside the class that can be rewritten", first.source),
            count => {
                format!("{count} statements are outside the class that can be rewritten, first the {}", first.source)
            }
        };
        shown.or_else(|failure| if failure.is_closed_pipe() { Ok(()) } else { Err(failure) })?;
        Err(Failure::new(Code::Outside, message + "; `answer` and `solve` try the chase on such input"))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_tuple_is_a_row_of_csv() {
        assert_eq!(super::cells(r#"ann,"Lee, ""Ann""",,5" disk"#), ["ann", r#"Lee, "Ann""#, "", "5\" disk"]);
    }
}
