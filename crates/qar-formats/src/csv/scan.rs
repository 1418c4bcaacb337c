//! Rows and cells, as RFC 4180 has them. A quote that does not start a cell is text.

use std::ops::Range;

use memchr::{memchr, memchr2, memrchr};

use crate::ErrorKind;
use crate::limits::ARITY;

/// Where a cell is, without its quotes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    start: u32,
    end: u32,
}

impl Cell {
    pub(super) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Unclosed,
    AfterQuote,
    TooWide,
}

impl Flaw {
    pub(super) fn explain(self) -> (ErrorKind, String) {
        match self {
            Self::Unclosed => (ErrorKind::Malformed, "the closing `\"` of this cell is missing".into()),
            Self::AfterQuote => {
                (ErrorKind::Malformed, "text follows a closing `\"`; inside a quoted cell, write a quote twice".into())
            }
            Self::TooWide => (ErrorKind::Limit, format!("the row is past the limit of {ARITY} cells")),
        }
    }
}

/// Where a row starts: its byte, and the line ends before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub(super) offset: usize,
    pub(super) lines: usize,
}

#[derive(Debug)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    separator: u8,
    /// Whether a line of spaces is a row, as it may be in a table of one column.
    pub(super) keeps_blank: bool,
    /// Where the next row starts, or where the flaw is.
    pub(super) offset: usize,
    lines: usize,
    pub(super) cells: Vec<Cell>,
    /// Which of `cells` hold doubled quotes.
    pub(super) escaped: Vec<usize>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str, separator: u8) -> Self {
        Self {
            bytes: text.as_bytes(),
            separator,
            keeps_blank: false,
            offset: 0,
            lines: 0,
            cells: Vec::new(),
            escaped: Vec::new(),
        }
    }

    /// Adds the cells of the next row that has any text.
    #[inline]
    pub(super) fn row(&mut self) -> Result<Option<Start>, Flaw> {
        let first = self.cells.len();
        while self.offset < self.bytes.len() {
            let start = Start { offset: self.offset, lines: self.lines };
            let mut text = 0;
            loop {
                let (cell, end) = if self.bytes.get(self.offset) == Some(&b'"') { self.quoted()? } else { self.bare() };
                text += cell.len();
                self.cells.push(Cell::new(cell));
                self.offset = end + 1;
                if self.bytes.get(end) != Some(&self.separator) {
                    break;
                }
                if self.cells.len() - first == ARITY {
                    return Err(Flaw::TooWide);
                }
            }
            self.lines += 1;
            let is_blank = || self.bytes[start.offset..self.offset - 1].trim_ascii().is_empty();
            if text > 0 && (self.cells.len() > first + 1 || self.keeps_blank || !is_blank()) {
                return Ok(Some(start));
            }
            self.cells.truncate(first);
        }
        Ok(None)
    }

    /// The cell's text, and where the separator or the line end after it is.
    #[inline]
    fn bare(&self) -> (Range<usize>, usize) {
        let rest = &self.bytes[self.offset..];
        let end = self.offset + memchr2(self.separator, b'\n', rest).unwrap_or(rest.len());
        (self.offset..end, end)
    }

    fn quoted(&mut self) -> Result<(Range<usize>, usize), Flaw> {
        let mut at = self.offset + 1;
        loop {
            at += memchr2(b'"', b'\n', &self.bytes[at..]).ok_or(Flaw::Unclosed)? + 1;
            match self.bytes[at - 1..] {
                [b'\n', ..] => self.lines += 1,
                [_, b'"', ..] => {
                    if self.escaped.last() != Some(&self.cells.len()) {
                        self.escaped.push(self.cells.len());
                    }
                    at += 1;
                }
                [_, next, ..] if next != self.separator && next != b'\n' => {
                    self.offset = at;
                    return Err(Flaw::AfterQuote);
                }
                _ => return Ok((self.offset + 1..at - 1, at)),
            }
        }
    }
}

/// Finds where the last whole row ends in a text that grows, looking only at quotes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Boundary {
    /// The end of the last whole row.
    pub(super) end: usize,
    scanned: usize,
    quoted: bool,
    /// Where the last closing quote ended: a quote there was a doubled one.
    closed: usize,
}

impl Boundary {
    pub(super) fn advance(&mut self, text: &str, separator: u8) {
        let bytes = text.as_bytes();
        while self.scanned < bytes.len() {
            let quote = memchr(b'"', &bytes[self.scanned..]).map_or(bytes.len(), |at| self.scanned + at);
            if let Some(at) = (!self.quoted).then(|| memrchr(b'\n', &bytes[self.scanned..quote])).flatten() {
                self.end = self.scanned + at + 1;
            }
            self.scanned = bytes.len().min(quote + 1);
            if quote < bytes.len() && self.quoted {
                (self.quoted, self.closed) = (false, quote + 1);
            } else if quote < bytes.len() {
                self.quoted = quote == self.end || quote == self.closed || bytes[quote - 1] == separator;
            }
        }
    }

    /// The whole rows were taken from the start of the text.
    pub(super) fn restart(&mut self) {
        *self =
            Self { end: 0, scanned: self.scanned - self.end, closed: self.closed.saturating_sub(self.end), ..*self };
    }
}
