//! The commands, and the flags that all of them take.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgMatches, Args, Parser, Subcommand, ValueEnum};

use crate::{answer, classify, completions, explain, rewrite, solve};

const EXAMPLES: &str = "\
Examples:
  qar answer rules.dlgp --data tables/        the certain answers of each query
  qar solve problem.p --timeout 10            does the conjecture follow?
  qar classify ontology.owl                   the class hierarchy
  qar rewrite rules.dlgp -o rules.qar         compile once ...
  qar eval rules.qar --data tables/           ... and answer on any facts

Exit codes:
  0 decided    1 proof or model rejected, or output not written    2 wrong usage    3 bad input
  4 outside what can be decided    5 unknown or incomplete    6 inconsistent";

/// Answers conjunctive queries over rules, ontologies and data
#[derive(Debug, Parser)]
#[command(name = "qar", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    Solve(solve::Solve),
    Answer(answer::Answer),
    Classify(classify::Classify),
    #[cfg(feature = "owl")]
    Materialize(crate::materialize::Materialize),
    Rewrite(rewrite::Rewrite),
    Eval(answer::Eval),
    Check(explain::Check),
    Explain(explain::Explain),
    Verify(crate::proof::Verify),
    Completions(completions::Completions),
}

#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after so many seconds, with what is known by then
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop at this resident size, such as 500M or 4G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// How many threads may work at once [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Say where time and memory went, and how often each rule was used
    #[arg(long, global = true)]
    pub stats: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    Auto,
    Rewrite,
    Saturation,
    Chase,
}

// The flags of the commands that run any engine.
#[derive(Clone, Copy, Debug, Args)]
pub struct Reasoning {
    /// Rewrite guarded rules and evaluate them, saturate all as the paper does, chase any rules, or pick by the input
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Print each derived clause to standard error
    #[arg(long)]
    pub trace: bool,
}

impl Reasoning {
    pub fn engine(self) -> qar::Engine {
        match self.engine {
            EngineName::Auto => qar::Engine::Auto,
            EngineName::Chase => qar::Engine::Chase,
            EngineName::Rewrite => qar::Engine::Rewrite,
            EngineName::Saturation => qar::Engine::Saturation,
        }
    }
}

/// The paths that a command reads, and those that it writes.
pub fn files(matches: &ArgMatches) -> [Vec<&Path>; 2] {
    let paths = |names: &[&str]| {
        let of = |name: &&str| matches.subcommand()?.1.try_get_many::<PathBuf>(name).ok()?;
        names.iter().filter_map(of).flatten().map(PathBuf::as_path).collect()
    };
    [
        paths(&["paths", "data", "more_data", "entails", "mapping", "program"]),
        paths(&["output", "proof_file", "model_file"]),
    ]
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number.and_then(|number| Duration::try_from_secs_f64(number).ok()).ok_or("expected seconds, such as 10 or 0.5")
}

/// Units are powers of 1024. A bare number is bytes.
fn size(text: &str) -> Result<u64, &'static str> {
    let expected = "expected a size of at least 1M, such as 500M or 4G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let letter = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == letter).ok_or(expected)?;
    let bytes = number.trim().parse::<f64>().map_err(|_| expected)? * 1024_f64.powi(power as i32);
    if bytes >= 1e6 { Ok(bytes as u64) } else { Err(expected) }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_flags_fit_together() {
        Cli::command().debug_assert();
    }

    #[test]
    fn reads_sizes_as_people_write_them() {
        for text in ["512M", "512MB", "512 MiB", "0.5g", "524288k", "536870912"] {
            assert_eq!(size(text), Ok(512 << 20), "{text}");
        }
        for text in ["", "512", "-1G", "1X", "G"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
