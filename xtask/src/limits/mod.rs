//! `cargo xtask bench limits`: what the manual promises about large input and about stopping, measured on a binary.

mod growth;
mod refusals;
mod stops;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use crate::measure::{Measurement, errors, measure};
use crate::{Outcome, workspace};

pub const USAGE: &str = "QAR [refusals|growth|stops [WORD]]    (WORD picks the rows that have it)";

/// Prints a table, and counts its rows that break a promise.
type Part = fn(&Bench) -> Outcome<usize>;

const PARTS: [(&str, Part); 3] = [("refusals", refusals::run), ("growth", growth::run), ("stops", stops::run)];

pub fn run(arguments: &[String]) -> Outcome {
    let is_chosen = |name: &str| arguments.get(1).is_none_or(|only| only == name);
    let Some(qar) = arguments.first().filter(|_| PARTS.iter().any(|(name, _)| is_chosen(name))) else {
        return Err(format!("expected {USAGE}").into());
    };
    let bench = Bench {
        qar: std::path::absolute(qar)?,
        folder: workspace::root().join("target/bench-limits"),
        word: arguments.get(2).cloned().unwrap_or_default(),
    };
    let mut broken = 0;
    for (_, part) in PARTS.iter().filter(|(name, _)| is_chosen(name)) {
        fs::create_dir_all(&bench.folder)?;
        broken += part(&bench)?;
        fs::remove_dir_all(&bench.folder)?;
    }
    if broken == 0 { Ok(()) } else { Err(format!("{broken} rows, marked with !, break a promise").into()) }
}

struct Bench {
    qar: PathBuf,
    folder: PathBuf,
    word: String,
}

impl Bench {
    fn wants(&self, row: &str) -> bool {
        row.contains(&self.word)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Outcome {
        Ok(fs::write(self.folder.join(name), content)?)
    }

    /// Runs qar with the arguments that `words` has between spaces. Gives its messages too.
    fn qar(&self, words: &str) -> Outcome<(Measurement, String)> {
        self.measure(Command::new(&self.qar).args(words.split(' ')))
    }

    fn measure(&self, command: &mut Command) -> Outcome<(Measurement, String)> {
        let output = self.folder.join("output");
        let measured = measure(command.current_dir(&self.folder), Duration::from_secs(120), &output)?;
        Ok((measured, String::from_utf8_lossy(&fs::read(errors(&output))?).into_owned()))
    }
}

/// The texts for the numbers below `count`, with `between` between them.
fn joined(count: usize, between: &str, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(text)).join(between)
}

fn megabytes(measured: &Measurement) -> f64 {
    measured.peak_bytes as f64 / 1e6
}

/// Prints a row, and gives 1 if it breaks a promise.
fn row(cells: &str, holds: bool) -> usize {
    println!("{cells}{}", if holds { "" } else { "  !" });
    usize::from(!holds)
}
