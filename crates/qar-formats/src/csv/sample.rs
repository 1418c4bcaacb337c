//! The first rows of a table tell its separator and its width.

use super::scan::{Flaw, Scanner, Start};

const ROWS: usize = 64;

/// The first rows, as one separator splits them.
#[derive(Debug)]
pub(super) struct Sample<'a> {
    pub(super) separator: u8,
    pub(super) rows: Vec<(Start, Vec<&'a str>)>,
    /// The width that fits a predicate, or else the most common one. It is 0 without rows.
    pub(super) width: usize,
    pub(super) fits: bool,
    /// How many rows have that width.
    agreeing: usize,
    /// Whether a quote or a row broke the grammar.
    pub(super) flawed: bool,
}

impl<'a> Sample<'a> {
    /// `text` is whole lines, and `more` says that others follow. No `widths` means that any fits.
    pub(super) fn new(text: &'a str, more: bool, separator: u8, widths: &[usize]) -> Self {
        let (mut scanner, mut rows) = (Scanner::new(text, separator), Vec::new());
        let flawed = loop {
            match scanner.row() {
                Ok(Some(start)) if rows.len() < ROWS => {
                    rows.push((start, Vec::from_iter(scanner.cells.drain(..).map(|cell| &text[cell.range()]))));
                }
                Ok(_) => break false,
                Err(flaw) => break !(more && flaw == Flaw::Unclosed),
            }
        };
        let rated = rows.iter().rev().map(|(_, cells)| {
            let fits = widths.is_empty() || widths.contains(&cells.len());
            (fits, rows.iter().filter(|(_, other)| other.len() == cells.len()).count(), cells.len())
        });
        let (fits, agreeing, width) = rated.max_by_key(|&(fits, agreeing, _)| (fits, agreeing)).unwrap_or_default();
        Self { separator, rows, width, fits, agreeing, flawed }
    }

    /// The likeliest reading, and another separator that splits every row evenly too.
    ///
    /// The first of `separators` is the default. Another needs to split most rows, so that a table of the wrong width
    /// is never taken for one column.
    pub(super) fn best(text: &'a str, more: bool, separators: &[u8], widths: &[usize]) -> (Self, Option<u8>) {
        let mut best = Self::new(text, more, separators[0], widths);
        let present = separators[1..].iter().filter(|&&separator| memchr::memchr(separator, text.as_bytes()).is_some());
        let mut others = Vec::from_iter(present.map(|&separator| Self::new(text, more, separator, widths)));
        others.retain(|other| other.width > 1 && 2 * other.agreeing >= other.rows.len());
        for other in &mut others {
            let is_decimal = best.separator == b',' && other.is_even() && other.has_only_decimal_commas();
            if is_decimal || other.merit() > best.merit() {
                std::mem::swap(other, &mut best);
            }
        }
        let rival = others.iter().find(|other| {
            other.is_even() && other.width > 1 && (other.fits || best.width == 1 || best.separator == b',')
        });
        (best, rival.map(|rival| rival.separator))
    }

    /// Whether there are commas, and each is in a number such as `1,5`. Spreadsheets then separate by `;`.
    fn has_only_decimal_commas(&self) -> bool {
        let is_number = |cell: &str| cell.matches(',').count() == 1 && cell.replace(',', ".").parse::<f64>().is_ok();
        let cells = self.rows.iter().flat_map(|(_, cells)| cells);
        let mut with_comma = cells.filter(|cell| cell.contains(',')).peekable();
        with_comma.peek().is_some()
            && with_comma.all(|cell| is_number(cell) && !cell.starts_with(',') && !cell.ends_with(','))
    }

    fn is_even(&self) -> bool {
        !self.flawed && self.agreeing == self.rows.len()
    }

    fn merit(&self) -> (bool, bool, bool, usize) {
        (self.fits, self.is_even(), self.width > 1, self.agreeing)
    }
}

pub(super) fn separator_name(separator: u8) -> String {
    if separator == b'\t' { "a tab".into() } else { format!("`{}`", char::from(separator)) }
}
