//! `cargo xtask bench families`: the largest size that each system decides in families of known status.

mod modal;
mod rules;

use std::ops::RangeInclusive;

use super::session::Session;
use super::system::Answer;
use crate::{Outcome, workspace};

pub const USAGE: &str = "[FAMILY...] [--seconds 2] [--systems qar,E,...] [--qar BINARY] [--log TSV]";

struct Family {
    name: &'static str,
    sizes: RangeInclusive<usize>,
    /// A size counts when the problem for each of these answers is decided.
    answers: &'static [Answer],
    /// The problem of a size in TPTP, provable or not.
    generate: fn(usize, bool) -> String,
}

const BOTH: &[Answer] = &[Answer::Proof, Answer::Model];

const FAMILIES: [Family; 8] = [
    Family { name: "branch-proof", sizes: 2..=128, answers: &[Answer::Proof], generate: modal::branching },
    Family { name: "branch-model", sizes: 2..=128, answers: &[Answer::Model], generate: modal::branching },
    Family { name: "pigeonhole", sizes: 2..=64, answers: BOTH, generate: modal::pigeonhole },
    Family { name: "path", sizes: 2..=32768, answers: BOTH, generate: modal::path },
    Family { name: "hierarchy", sizes: 2..=65536, answers: BOTH, generate: rules::hierarchy },
    Family { name: "cycle", sizes: 4..=12, answers: BOTH, generate: rules::cycle },
    Family { name: "grid", sizes: 4..=12, answers: BOTH, generate: rules::grid },
    Family { name: "clique", sizes: 4..=12, answers: BOTH, generate: rules::clique },
];

pub fn run(arguments: &[String]) -> Outcome {
    let (mut session, names) = Session::new(arguments, 2.0)?;
    if let Some(name) = names.iter().find(|&&name| FAMILIES.iter().all(|family| family.name != name)) {
        return Err(format!("no family is called {name}; there are {}", FAMILIES.map(|f| f.name).join(", ")).into());
    }
    let folder = workspace::root().join("target/families");
    std::fs::create_dir_all(&folder)?;
    let (systems, mut attempts) = (session.systems.clone(), Vec::new());
    let titles: Vec<&str> = systems.iter().map(|system| system.name).collect();
    let mut table = format!("| family | sizes | {} |\n|---|---|{}\n", titles.join(" | "), "--:|".repeat(titles.len()));
    for family in FAMILIES.iter().filter(|family| names.is_empty() || names.contains(&family.name)) {
        table += &format!("| {} | {} to {} |", family.name, family.sizes.start(), family.sizes.end());
        for system in &systems {
            let largest = largest(&family.sizes, |size| {
                for &expected in family.answers {
                    let name = format!("{}-{size}-{}", family.name, expected.status());
                    let file = folder.join(&name).with_extension("p");
                    let problem = (family.generate)(size, expected == Answer::Proof);
                    std::fs::write(&file, format!("% Status : {}\n{problem}", expected.status()))?;
                    let attempt = session.attempt(system, &name, &file)?;
                    let decided = attempt.answer == expected;
                    attempts.push((name, expected, attempt));
                    if !decided {
                        return Ok(false);
                    }
                }
                Ok(true)
            })?;
            table += &largest.map_or(" none |".into(), |size| format!(" {size} |"));
        }
        table += "\n";
    }
    print!("{table}");
    session.finish(attempts.iter().map(|(name, expected, attempt)| (&**name, *expected, attempt)))
}

/// Doubles the size until it fails, and then bisects to within an eighth.
fn largest(sizes: &RangeInclusive<usize>, mut decides: impl FnMut(usize) -> Outcome<bool>) -> Outcome<Option<usize>> {
    let (mut good, mut bad) = (*sizes.start(), None);
    if !decides(good)? {
        return Ok(None);
    }
    loop {
        let size = match bad {
            None if good < *sizes.end() => (2 * good).min(*sizes.end()),
            Some(bad) if bad - good > (good / 8).max(1) => usize::midpoint(good, bad),
            _ => return Ok(Some(good)),
        };
        if decides(size)? { good = size } else { bad = Some(size) }
    }
}

/// The formulas, joined by a connective.
fn join(connective: &str, formulas: impl IntoIterator<Item = String>) -> String {
    format!("({})", formulas.into_iter().collect::<Vec<_>>().join(&format!(" {connective} ")))
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_largest_size() {
        let found = [3, 4, 7, 11, 50].map(|most| super::largest(&(4..=12), |size| Ok(size <= most)).unwrap());
        assert_eq!(found, [None, Some(4), Some(7), Some(11), Some(12)]);
    }
}
