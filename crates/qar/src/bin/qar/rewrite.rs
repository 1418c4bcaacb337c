//! `qar rewrite`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qar::Doubt;
use qar_formats::{dlgp, tptp};

use crate::failure::{Code, Failure, Outcome};
use crate::inputs::Inputs;
use crate::{Run, output};

const EXAMPLES: &str = "\
Examples:
  qar rewrite rules.dlgp queries.dlgp -o rules.qar
  qar rewrite rules.dlgp queries.dlgp --to dlgp";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Target {
    Qar,
    Dlgp,
    Tptp,
}

/// Compile rules and queries into a rewriting that holds for any facts
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Rewrite {
    #[command(flatten)]
    inputs: Inputs,
    /// Compile only this query (repeatable)
    #[arg(long, value_name = "NAME")]
    query: Vec<String>,
    /// What to write; `qar` is what `qar eval` reads
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "qar")]
    to: Target,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print each derived clause to standard error
    #[arg(long)]
    trace: bool,
}

impl Rewrite {
    pub fn run(&self, run: &Run) -> Outcome {
        run.watch.set_trace(self.trace);
        let mut problem = self.inputs.load(None, &run.options)?;
        if !self.query.is_empty() {
            problem.select_queries(&self.query)?;
        }
        let reasoner = problem.compile(&run.options)?;
        if reasoner.is_approximate() && self.to == Target::Qar {
            return Err(Failure::new(
                Code::Outside,
                "an approximation cannot be saved for `qar eval`; use `qar answer`",
            ));
        }
        output::write(self.output.as_deref(), &run.watch, |out| {
            Ok(match self.to {
                Target::Qar => reasoner.save(out),
                Target::Dlgp => dlgp::write(reasoner.program(), out),
                Target::Tptp => tptp::write(reasoner.program(), out),
            }?)
        })?;
        if reasoner.is_approximate() { Err(Doubt::Approximated.into()) } else { Ok(()) }
    }
}
