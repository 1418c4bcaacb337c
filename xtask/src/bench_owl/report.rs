//! The table's cells, and the totals below it.

use std::time::Duration;

use super::task::{Kind, Task};
use crate::measure::Measurement;

/// How a system fared on a case.
pub enum Cell {
    NotRun,
    TimedOut(Duration),
    Failed,
    /// It ended well, but not with the expected result.
    Differs(Measurement, String),
    Done(Measurement),
}

impl Cell {
    pub fn done(&self) -> Option<Measurement> {
        if let Self::Done(run) = self { Some(*run) } else { None }
    }
}

fn seconds(time: Duration) -> String {
    format!("{:.*} s", if time.as_secs() == 0 { 3 } else { 2 }, time.as_secs_f64())
}

fn figures(run: &Measurement) -> String {
    let mebibytes = run.peak_bytes as f64 / f64::from(1 << 20);
    format!("{}, CPU {}, {mebibytes:.0} MiB", seconds(run.wall), seconds(run.cpu))
}

/// A row of the table. qar's cell is the first.
pub fn line(row: &[Cell]) -> String {
    let text = |(column, cell): (usize, &Cell)| match (cell, row[0].done().filter(|_| column > 0)) {
        (Cell::NotRun, _) => "–".into(),
        (Cell::TimedOut(limit), _) => format!("not done in {} s", limit.as_secs_f64()),
        (Cell::Failed, _) => "failed".into(),
        (Cell::Differs(run, difference), _) => format!("differs: {difference}; {}", figures(run)),
        (Cell::Done(run), None) => figures(run),
        (Cell::Done(run), Some(ours)) => {
            let (time, memory) = (run.wall.div_duration_f64(ours.wall), run.peak_bytes as f64 / ours.peak_bytes as f64);
            format!("{} ({time:.1}×, {memory:.1}×)", figures(run))
        }
    };
    Vec::from_iter(row.iter().enumerate().map(text)).join(" | ")
}

pub fn totals(names: &[&str], rows: &[(&Task, Vec<Cell>)]) {
    println!("\nMedian wall time, CPU time and peak memory; in brackets, wall time and memory as multiples of qar's.");
    println!("The totals are of wall time, over the cases in which both systems gave the expected result.\n");
    for kind in Kind::ALL {
        let rows = Vec::from_iter(rows.iter().filter(|(task, _)| task.kind == kind));
        let ours = Vec::from_iter(rows.iter().filter_map(|(task, row)| Some((row[0].done()?.wall, &task.name))));
        let (kind, all) = (kind.name(), rows.len());
        if let Some((longest, name)) = ours.iter().max() {
            let (count, total, longest) = (ours.len(), seconds(ours.iter().map(|run| run.0).sum()), seconds(*longest));
            println!("- {kind}: qar finished {count} of {all} in {total}; its slowest is {name}, at {longest}");
        }
        for (column, name) in names.iter().enumerate().skip(1) {
            let both = Vec::from_iter(rows.iter().filter_map(|(_, row)| row[0].done().zip(row[column].done())));
            let ours: Duration = both.iter().map(|pair| pair.0.wall).sum();
            let theirs: Duration = both.iter().map(|pair| pair.1.wall).sum();
            if !both.is_empty() {
                let (count, ratio) = (both.len(), theirs.div_duration_f64(ours));
                let (theirs, ours) = (seconds(theirs), seconds(ours));
                println!("- {kind}: on {count} of {all}, {name} took {theirs} and qar {ours} ({ratio:.1}×)");
            }
        }
    }
}
