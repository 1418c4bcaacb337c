//! `qar materialize`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qar::Status;

use crate::args::Reasoning;
use crate::failure::{Failure, Outcome};
use crate::inputs::Inputs;
use crate::{Run, output};

const EXAMPLES: &str = "\
Examples:
  qar materialize ontology.owl -o inferred.ttl
  qar materialize ontology.owl --data people.nt.gz --format ntriples | gzip > inferred.nt.gz";

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Syntax {
    #[value(alias = "ttl")]
    Turtle,
    #[value(alias = "nt")]
    Ntriples,
}

/// Write the inferred hierarchy, types and property values as RDF
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Materialize {
    #[command(flatten)]
    inputs: Inputs,
    /// How to write the triples [default: turtle, or ntriples if the output file's name ends in .nt]
    #[arg(long, value_enum)]
    format: Option<Syntax>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reasoning: Reasoning,
}

impl Materialize {
    pub fn run(&self, run: &Run) -> Outcome {
        let (options, path) = (run.options_for(self.reasoning), self.output.as_deref());
        // Freeing large tables takes longer than writing their triples.
        let triples = &*Box::leak(Box::new(self.inputs.load(None, &options)?.materialize(&options)?));
        let outcome = Failure::unless_consistent(triples.status());
        if triples.status() == Status::Inconsistent {
            return outcome;
        }
        let by_name = || Syntax::from_str(&output::extension(path)?, false).ok();
        let written = output::write(path, &run.watch, |out| {
            Ok(match self.format.or_else(by_name).unwrap_or(Syntax::Turtle) {
                Syntax::Turtle => triples.write_turtle(out),
                Syntax::Ntriples => triples.write_ntriples(out),
            }?)
        });
        Failure::after_writing(outcome, written)
    }
}
