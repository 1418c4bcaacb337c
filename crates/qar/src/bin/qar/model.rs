//! `--model`.

use std::path::PathBuf;

use clap::Args;
use qar::{Model, Options, Problem, Verdict};

use crate::failure::{Failure, Outcome};
use crate::{Run, output, terminal};

#[derive(Debug, Args)]
pub struct Modelling {
    /// Write a finite model that shows Satisfiable or CounterSatisfiable to this file, or after the status with -
    #[arg(id = "model_file", long = "model", value_name = "FILE")]
    model: Option<PathBuf>,
}

impl Modelling {
    pub fn is_wanted(&self) -> bool {
        self.model.is_some()
    }

    /// Solves, and leaves the model in `model` if one is found.
    pub fn solve(&self, problem: Problem, options: &Options, model: &mut Option<Model>) -> Result<Verdict, Failure> {
        let verdict;
        let is_weakened = problem.is_weakened();
        (verdict, *model) = problem.solve_with_model(options)?;
        if is_weakened && has_model(verdict) {
            self.warn("a model of weakened statements shows nothing");
        } else if model.is_none() {
            self.warn_of_none(verdict);
        }
        Ok(verdict)
    }

    /// Says why there is no model, if one was asked for.
    pub fn warn_of_none(&self, verdict: Verdict) {
        match has_model(verdict) {
            true => self.warn("no finite model was found within the limits, and there may be only infinite ones"),
            false => self.warn(&format!("the status {verdict} has no model")),
        }
    }

    fn warn(&self, reason: &str) {
        let Some(path) = &self.model else { return };
        terminal::warn(format_args!("{} is not written: {reason}", path.display()));
    }

    pub fn write(&self, model: Option<Model>, run: &Run) -> Outcome {
        model.map_or(Ok(()), |model| output::write(self.model.as_deref(), &run.watch, |out| Ok(model.write(out)?)))
    }
}

pub fn has_model(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Satisfiable | Verdict::CounterSatisfiable)
}
