//! The first rows of a table tell its separator and its width.

use super::Options;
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
    /// How many empty cells end each row and are no part of it, since a separator follows its last cell.
    pub(super) surplus: usize,
    /// How many rows have that width.
    agreeing: usize,
    /// Whether a quote or a row broke the grammar.
    pub(super) flawed: bool,
}

impl<'a> Sample<'a> {
    /// `text` is whole lines, and `more` says that others follow. No `widths` means that any fits.
    pub(super) fn new(text: &'a str, more: bool, separator: u8, options: &Options) -> Self {
        let widths = &options.widths;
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
        let surplus = drop_surplus(&mut rows, options);
        let rated = rows.iter().rev().map(|(_, cells)| {
            let fits = widths.is_empty() || widths.contains(&cells.len());
            (fits, rows.iter().filter(|(_, other)| other.len() == cells.len()).count(), cells.len())
        });
        let (fits, agreeing, width) = rated.max_by_key(|&(fits, agreeing, _)| (fits, agreeing)).unwrap_or_default();
        Self { separator, rows, width, fits, surplus, agreeing, flawed }
    }

    /// The likeliest reading, and another separator that splits every row evenly too.
    ///
    /// The first of `separators` is the default. Another needs to split most rows, so that a table of the wrong width
    /// is never taken for one column.
    pub(super) fn best(text: &'a str, more: bool, separators: &[u8], options: &Options) -> (Self, Option<u8>) {
        let mut best = Self::new(text, more, separators[0], options);
        let present = separators[1..].iter().filter(|&&separator| memchr::memchr(separator, text.as_bytes()).is_some());
        let mut others = Vec::from_iter(present.map(|&separator| Self::new(text, more, separator, options)));
        others.retain(|other| other.splits() && 2 * other.agreeing >= other.rows.len());
        for other in &mut others {
            let is_decimal = best.separator == b',' && other.is_even() && other.has_only_decimal_commas();
            if is_decimal || other.merit() > best.merit() {
                std::mem::swap(other, &mut best);
            }
        }
        let rival = others.iter().find(|other| {
            other.is_even() && other.splits() && (other.fits || best.width == 1 || best.separator == b',')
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

    /// Whether the rows would fit a narrower predicate too, if their last cells were not meant.
    pub(super) fn may_end_in_separator(&self, widths: &[usize]) -> bool {
        let ends_blank = |(_, cells): &(Start, Vec<&str>)| cells.last().is_some_and(|last| is_blank(last));
        self.width > 1 && widths.contains(&(self.width - 1)) && self.rows.iter().all(ends_blank)
    }

    fn splits(&self) -> bool {
        self.width + self.surplus > 1
    }

    fn is_even(&self) -> bool {
        !self.flawed && self.agreeing == self.rows.len()
    }

    fn merit(&self) -> (bool, bool, bool, bool, usize) {
        (self.fits, self.is_even(), self.splits(), self.surplus == 0, self.agreeing)
    }
}

/// Takes the fewest empty cells off the end of every row that make the rows fit, and says how many. A header need not
/// have them, but must give them no title.
fn drop_surplus(rows: &mut [(Start, Vec<&str>)], options: &Options) -> usize {
    let titles = usize::from(options.header && rows.len() > 1);
    let (header, body) = rows.split_at_mut(titles);
    let Some(length) = body.first().map(|(_, cells)| cells.len()) else { return 0 };
    if body.iter().any(|(_, cells)| options.widths.contains(&cells.len())) {
        return 0;
    }
    let filled = |cells: &[&str]| cells.iter().rposition(|cell| !is_blank(cell)).map_or(0, |last| last + 1);
    let needed = header.iter().chain(&*body).map(|(_, cells)| filled(cells)).max().unwrap_or(0).max(1);
    let Some(width) = (needed..length).rev().find(|width| options.widths.contains(width)) else { return 0 };
    rows.iter_mut().for_each(|(_, cells)| cells.truncate(width));
    length - width
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.trim_ascii().is_empty()
}

pub(super) fn separator_name(separator: u8) -> String {
    if separator == b'\t' { "a tab".into() } else { format!("`{}`", char::from(separator)) }
}
