//! `cargo xtask bench prover`: qar and the provers on `PATH`, on a folder of TPTP problems.

mod cactus;
pub mod families;
mod limited;
mod session;
mod system;

use std::path::{Path, PathBuf};

use self::session::{Attempt, Session};
use self::system::{Answer, System};
use crate::Outcome;

pub const USAGE: &str = "DIR [--seconds 10] [--systems qar,E,...] [--qar BINARY] [--log TSV] [--plot SVG]";

/// One problem, with each system's attempt in the order of the session.
struct Row {
    name: String,
    expected: Answer,
    attempts: Vec<Attempt>,
}

impl Row {
    /// The seconds that a system took, if its answer is right.
    fn seconds(&self, system: usize) -> Option<f64> {
        (self.attempts[system].answer == self.expected).then_some(self.attempts[system].seconds)
    }
}

pub fn run(arguments: &[String]) -> Outcome {
    let (mut session, rest) = Session::new(arguments, 10.0)?;
    let (folder, plot) = match rest[..] {
        [folder] => (folder, None),
        [folder, "--plot", plot] | ["--plot", plot, folder] => (folder, Some(plot)),
        _ => return Err(format!("usage: {USAGE}").into()),
    };
    let mut problems = problems(Path::new(folder))?;
    let systems = session.systems.clone();
    for system in &systems {
        for (file, row) in &mut problems {
            row.attempts.push(session.attempt(system, &row.name, file)?);
        }
        // qar goes first, so that no peer spends time on what is outside the class.
        problems.retain(|(_, row)| row.attempts[0].answer != Answer::Refused || !systems[0].is_ours());
    }
    let rows: Vec<Row> = problems.into_iter().map(|(_, row)| row).collect();
    print_table(&systems, &rows);
    if systems[0].is_ours() {
        print_losses(&systems, &rows);
    }
    if let Some(plot) = plot {
        let times = |system| rows.iter().filter_map(|row| row.seconds(system)).collect();
        let series: Vec<_> = systems.iter().enumerate().map(|(index, system)| (system.name, times(index))).collect();
        std::fs::write(plot, cactus::draw(series, rows.len(), session.seconds))?;
    }
    session.finish(rows.iter().flat_map(|row| row.attempts.iter().map(|attempt| (&*row.name, row.expected, attempt))))
}

/// The `.p` files whose header gives a status, in name order.
fn problems(folder: &Path) -> Outcome<Vec<(PathBuf, Row)>> {
    let mut problems = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let file = entry?.path();
        if file.extension().is_some_and(|extension| extension == "p") {
            let text = String::from_utf8_lossy(&std::fs::read(&file)?).into_owned();
            let status = text.lines().find_map(|line| line.strip_prefix("% Status")?.split_whitespace().last());
            let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            match status.map(Answer::from_status) {
                Some(expected) if expected.is_verdict() => {
                    problems.push((file, Row { name, expected, attempts: vec![] }))
                }
                _ => eprintln!("{name} is left out: its header has no known status"),
            }
        }
    }
    problems.sort_by(|left, right| left.0.cmp(&right.0));
    if problems.is_empty() {
        Err(format!("{} has no problem with a status", folder.display()).into())
    } else {
        Ok(problems)
    }
}

fn print_table(systems: &[System], rows: &[Row]) {
    let with = |expected| rows.iter().filter(move |row| row.expected == expected);
    let (proofs, models, first) = (with(Answer::Proof).count(), with(Answer::Model).count(), systems[0].name);
    println!(
        "| system | decided, of {} | proofs, of {proofs} | models, of {models} | decided by {first} too | its time on those | {first}'s time on those |",
        rows.len()
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (index, system) in systems.iter().enumerate() {
        let [proofs, models] =
            [Answer::Proof, Answer::Model].map(|expected| with(expected).filter_map(|row| row.seconds(index)).count());
        let both: Vec<(f64, f64)> = rows.iter().filter_map(|row| row.seconds(index).zip(row.seconds(0))).collect();
        let (theirs, ours) = both.iter().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
        let (name, decided, both) = (system.name, proofs + models, both.len());
        println!("| {name} | {decided} | {proofs} | {models} | {both} | {theirs:.1} s | {ours:.1} s |");
    }
}

/// Lists what qar leaves undecided, and where a peer is quicker by more than noise.
fn print_losses(systems: &[System], rows: &[Row]) {
    const NOISE: f64 = 0.02;
    println!("\n| problem | qar | the quickest peer |\n|---|--:|---|");
    for row in rows {
        let peers = (1..systems.len()).filter_map(|index| Some((row.seconds(index)?, systems[index].name)));
        let best = peers.min_by(|left, right| left.0.total_cmp(&right.0));
        if row.seconds(0).is_none_or(|ours| best.is_some_and(|(theirs, _)| theirs + NOISE < ours)) {
            let ours = row.seconds(0).map_or("undecided".into(), |seconds| format!("{seconds:.2} s"));
            let theirs = best.map_or("none".into(), |(seconds, name)| format!("{name}, {seconds:.2} s"));
            println!("| {} | {ours} | {theirs} |", row.name);
        }
    }
}
