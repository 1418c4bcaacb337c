//! From CSV and TSV files to facts.
//!
//! One thread at a time reads a chunk, any thread splits and hashes it, and one at a time adds it to the facts, in the
//! order of the files. So the facts, the warnings and the first error are the same for any number of threads.

mod feed;
mod needs;
mod pipeline;

use std::sync::atomic::{AtomicU64, Ordering};

use qar_eval::{Batch, BatchError, Batcher, Facts};
use qar_formats::{ErrorKind, ReadError, Warning, csv, dlgp};
use qar_program::Program;

use self::feed::{Feed, Piece, Predicates};
use self::needs::Needs;
use crate::Options;
use crate::load::Source;

/// So many bytes are worth another thread.
const BYTES_FOR_A_THREAD: u64 = 256 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub predicate: String,
    pub file: String,
    pub tabs: bool,
    pub header: bool,
    pub source: Source,
}

/// What becomes facts. All of every table is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keep {
    Everything,
    /// Only what can change an answer of the program. The facts are then not fit to be shown.
    Needed,
}

/// A chunk that is ready to be added.
struct Prepared {
    /// The columns that the batch has.
    given: Vec<bool>,
    batch: Batch,
    lines: Vec<usize>,
    warnings: Vec<Warning>,
}

/// Adds the rows of the tables to the facts, which must hold those of the other inputs already.
pub(crate) fn load(
    tables: &[Table],
    program: &Program,
    keep: Keep,
    facts: &mut Facts,
    options: &Options,
) -> Result<(), ReadError> {
    program.constants().try_for_each(|(_, constant)| facts.intern(constant.as_deref()).map(drop))?;
    let predicates = Predicates::new(tables, program, facts);
    let needs = (keep == Keep::Needed).then(|| Needs::of(program)).flatten();
    let (batcher, done, total) =
        (facts.batcher(), AtomicU64::new(0), tables.iter().map(|table| table.source.size).sum::<u64>());
    let threads = options.threads.get().min(1 + (total / BYTES_FOR_A_THREAD).min(64) as usize);
    let work = |piece: Result<_, ReadError>| match piece? {
        (table, Piece::End(warnings)) => Ok((table, Piece::End(warnings))),
        (table, Piece::Rows(chunk)) => {
            Ok((table, Piece::Rows(prepare(table, chunk, &predicates, needs.as_ref(), &batcher)?)))
        }
    };
    let fold = |piece: Result<(_, Piece<Prepared>), ReadError>| {
        options.monitor.bytes_read(done.load(Ordering::Relaxed), total);
        match piece? {
            (table, Piece::Rows(prepared)) => {
                prepared.warnings.iter().for_each(|warning| options.monitor.warning(warning));
                append(table, prepared, facts)?;
            }
            (_, Piece::End(warnings)) => warnings.iter().for_each(|warning| options.monitor.warning(warning)),
        }
        Ok(())
    };
    pipeline::run(threads, Feed::new(tables, &predicates, &options.budget, &done), work, fold)
}

fn prepare(
    table: &Table,
    chunk: csv::Chunk,
    predicates: &Predicates<'_>,
    needs: Option<&Needs>,
    batcher: &Batcher,
) -> Result<Prepared, ReadError> {
    let rows = chunk.parse()?;
    let predicate = predicates.of(table).iter().find(|&&(width, _)| width == rows.width()).and_then(|&(_, id)| id);
    let given =
        needs.zip(predicate).map_or_else(|| vec![needs.is_none(); rows.width()], |(needs, id)| needs.columns(id));
    let batch = match given.contains(&false) {
        true => batcher.batch(rows.cells().zip(given.iter().cycle()).filter_map(|(cell, given)| given.then_some(cell))),
        false => batcher.batch(rows.cells()),
    };
    Ok(Prepared { batch, lines: rows.lines().to_vec(), given, warnings: rows.warnings().to_vec() })
}

fn append(table: &Table, Prepared { given, batch, lines, .. }: Prepared, facts: &mut Facts) -> Result<(), ReadError> {
    facts.append(&table.predicate, &given, batch).map_err(|error| match error {
        BatchError::Stopped(stop) => stop.into(),
        BatchError::Ambiguous { cell, values } => {
            let [first, second] = values.map(|value| dlgp::constant(facts.constant(value)));
            let cause = format!("a cell is ambiguous: the other inputs spell both {first} and {second} that way; use one of them throughout");
            let row = cell / given.iter().filter(|&&given| given).count();
            ReadError::new(ErrorKind::Malformed, cause).at(&table.file, lines[row])
        }
        other => ReadError::new(ErrorKind::Malformed, other.to_string()).at(&table.file, 0),
    })
}

/// Calls `visit` with each row and its line. The tables are split as [`load`] splits them, which gave the warnings.
pub(crate) fn for_each_row(
    tables: &[Table],
    program: &Program,
    facts: &Facts,
    options: &Options,
    mut visit: impl FnMut(&Table, &[&str], usize),
) -> Result<(), ReadError> {
    for piece in Feed::new(tables, &Predicates::new(tables, program, facts), &options.budget, &AtomicU64::new(0)) {
        if let (table, Piece::Rows(chunk)) = piece? {
            let rows = chunk.parse()?;
            rows.iter().zip(rows.lines()).for_each(|(cells, &line)| visit(table, &Vec::from_iter(cells), line));
        }
    }
    Ok(())
}

/// The width and the line of the table's first row, if it has one. Only the table's start is read.
pub(crate) fn first_row(
    table: &Table,
    program: &Program,
    options: &Options,
) -> Result<Option<(usize, usize)>, ReadError> {
    let tables = std::slice::from_ref(table);
    for piece in
        Feed::new(tables, &Predicates::new(tables, program, &Facts::new()), &options.budget, &AtomicU64::new(0))
    {
        if let (_, Piece::Rows(chunk)) = piece? {
            let rows = chunk.parse()?;
            if let Some(&line) = rows.lines().first() {
                return Ok(Some((rows.width(), line)));
            }
        }
    }
    Ok(None)
}
