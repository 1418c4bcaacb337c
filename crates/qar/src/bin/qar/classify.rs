//! `qar classify`.

use clap::Args;
use qar::{Classification, Status};

use crate::args::Reasoning;
use crate::explain::{Form, Showing};
use crate::failure::{Failure, Outcome};
use crate::inputs::Inputs;
use crate::print::json;
use crate::{Run, output};

const EXAMPLES: &str = "\
Examples:
  qar classify ontology.owl
  qar classify ontology.owl --indirect --format json
  qar classify ontology.owl --format dot | dot -Tsvg > classes.svg";

/// Print the class hierarchy, with equivalent and unsatisfiable classes
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Classify {
    #[command(flatten)]
    inputs: Inputs,
    /// In JSON, list all superclasses of each class, and not only the direct ones
    #[arg(long)]
    indirect: bool,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    reasoning: Reasoning,
}

impl Classify {
    pub fn run(&self, run: &Run) -> Outcome {
        let (form, path) = (self.showing.form(), self.showing.output.as_deref());
        if form == Form::Json && path.is_none() {
            run.watch.set_last_words(|_| json::no_hierarchy());
        }
        let options = run.options_for(self.reasoning);
        // Freeing a large ontology takes longer than writing its hierarchy.
        let problem = &*Box::leak(Box::new(self.inputs.load(None, &options)?));
        let classification = problem.classify(&options)?;
        let outcome = Failure::unless_consistent(classification.status());
        if form != Form::Json && classification.status() == Status::Inconsistent {
            return outcome;
        }
        let written = output::write(path, &run.watch, |out| {
            Ok(match form {
                Form::Text => write!(out, "{classification}{}", pointer(&classification)),
                Form::Json => json::hierarchy(&classification, self.indirect, out),
                Form::Dot => write!(out, "{}", classification.dot()),
            }?)
        });
        Failure::after_writing(outcome, written)
    }
}

fn pointer(classification: &Classification) -> &'static str {
    if classification.unsatisfiable().next().is_some() {
        "`qar explain INPUT... --class A` says why A is unsatisfiable, and with `--below B` why it is below B.\n"
    } else {
        "`qar explain INPUT... --class A --below B` says why A is below B.\n"
    }
}
