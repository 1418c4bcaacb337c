//! `qar completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::failure::Outcome;
use crate::{Run, output};

/// Print the script that completes qar's commands and flags in a shell
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  qar completions bash > ~/.local/share/bash-completion/completions/qar")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(&self, run: &Run) -> Outcome {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "qar", &mut script);
        output::write(None, &run.watch, |out| Ok(out.write_all(&script)?))
    }
}
