//! Some whole rows of a table, which any thread can split into cells.

use std::sync::Arc;

use qar_formula::Place;

use super::looks::looks_like_total;
use super::sample::{is_blank, separator_name};
use super::scan::{Cell, Scanner};
use crate::decode::count_lines;
use crate::{ErrorKind, ReadError, Warning};

/// The text of some whole rows.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub(super) file: Arc<str>,
    pub(super) text: String,
    /// The line that the text starts in.
    pub(super) line: usize,
    pub(super) separator: u8,
    pub(super) width: usize,
    /// How many empty cells follow those of each row.
    pub(super) surplus: usize,
    /// Whether its first row is the header.
    pub(super) header: bool,
    pub(super) titles: Arc<[String]>,
    pub(super) is_last: bool,
}

impl Chunk {
    /// Splits the rows into cells. A row of another width than the table's is an error.
    pub fn parse(self) -> Result<Rows, ReadError> {
        let mut scanner = Scanner::new(&self.text, self.separator);
        scanner.keeps_blank = self.width == 1 && self.surplus == 0;
        let mut lines = Vec::new();
        loop {
            match scanner.row() {
                Ok(None) => break,
                Ok(Some(start)) if self.surplus > 0 => {
                    let is_header = self.header && lines.is_empty();
                    self.check_surplus(&scanner.cells[lines.len() * self.width..], is_header)
                        .map_err(|cause| self.error(ErrorKind::Malformed, cause, start.offset))?;
                    lines.push(self.line + start.lines);
                    scanner.cells.truncate(lines.len() * self.width);
                }
                Ok(Some(start)) => match scanner.cells.len() - lines.len() * self.width {
                    width if width == self.width => lines.push(self.line + start.lines),
                    width => return Err(self.error(ErrorKind::Malformed, self.ragged(width), start.offset)),
                },
                Err(flaw) => {
                    let (kind, cause) = flaw.explain();
                    return Err(self.error(kind, cause, scanner.offset));
                }
            }
        }
        let (mut cells, escaped, mut text) = (scanner.cells, scanner.escaped, self.text);
        for index in escaped {
            let (start, plain) = (text.len(), text[cells[index].range()].replace("\"\"", "\""));
            text.push_str(&plain);
            cells[index] = Cell::new(start..text.len());
        }
        if self.header && !lines.is_empty() {
            lines.remove(0);
            cells.drain(..self.width);
        }
        let mut rows = Rows { text, cells, lines, width: self.width, warnings: Vec::new() };
        rows.warn_of_strays(&self.file, &self.titles, self.is_last);
        Ok(rows)
    }

    /// Checks a row of a table whose first rows end in a separator.
    fn check_surplus(&self, row: &[Cell], is_header: bool) -> Result<(), String> {
        let (separator, width) = (separator_name(self.separator), self.width);
        let is_whole = row.len() == width + self.surplus || (is_header && row.len() >= width);
        if row.iter().skip(width).any(|cell| !is_blank(&self.text[cell.range()])) {
            Err(format!(
                "the row has text beyond the table's {}, where the first rows end in {separator}",
                cells(width)
            ))
        } else if is_whole {
            Ok(())
        } else {
            let (has, others) = (cells(row.len()), width + self.surplus);
            Err(format!("the row is ragged: it has {has}, and the first rows, which end in {separator}, have {others}"))
        }
    }

    fn ragged(&self, width: usize) -> String {
        let separator = separator_name(self.separator);
        let hint =
            if width > self.width { format!("; a cell that holds {separator} needs quotes") } else { String::new() };
        format!("the row is ragged: it has {}, and the table has {}{hint}", cells(width), self.width)
    }

    fn error(&self, kind: ErrorKind, cause: String, offset: usize) -> ReadError {
        let line = self.line + count_lines(&self.text[..offset]);
        ReadError::new(kind, cause).at(&self.file, line).in_line(&self.text, offset)
    }
}

pub(super) fn cells(count: usize) -> String {
    format!("{count} cell{}", if count == 1 { "" } else { "s" })
}

/// The cells of a [`Chunk`].
#[derive(Clone, Debug)]
pub struct Rows {
    text: String,
    cells: Vec<Cell>,
    lines: Vec<usize>,
    width: usize,
    warnings: Vec<Warning>,
}

impl Rows {
    /// Finds rows that were hardly meant as facts.
    fn warn_of_strays(&mut self, file: &str, titles: &[String], is_last: bool) {
        let repeat = self.iter().take(if titles.is_empty() { 0 } else { usize::MAX }).position(|row| row.eq(titles));
        let last = self.lines.len().checked_sub(1).filter(|_| is_last);
        let total = last.filter(|&last| self.iter().nth(last).is_some_and(looks_like_total));
        for (row, what) in [(repeat, "this row repeats the header"), (total, "the last row looks like a total")] {
            let place = row.map(|row| Place::new(file, self.lines[row]));
            self.warnings.extend(place.map(|place| Warning::new(place, format!("{what}, but was read as a fact"))));
        }
    }

    /// What looks wrong in these rows. [`Reader::take_warnings`](super::Reader::take_warnings) has the rest.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// How many cells each row has.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The line that each row starts in.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// All the cells, row after row.
    #[inline]
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> {
        self.cells.iter().map(|cell| &self.text[cell.range()])
    }

    /// The cells of each row.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = &str>> {
        self.cells.chunks_exact(self.width.max(1)).map(|row| row.iter().map(|cell| &self.text[cell.range()]))
    }
}
