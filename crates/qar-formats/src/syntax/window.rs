//! Streams a file to a parser that wants a whole statement as one slice.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use qar_budget::Budget;
use qar_formula::{Formula, Place, Role, Statement};

use super::{Comments, Cursor, Parsed};
use crate::decode::count_lines;
use crate::limits::LINE_BYTES;
use crate::{Decoder, ErrorKind, Origin, ReadError, Warning};

/// The whole lines that are read and not yet parsed.
pub(crate) struct Window<'a> {
    decoder: Decoder<&'a mut dyn Read>,
    file: Arc<str>,
    comments: Comments,
    text: String,
    /// `text[start..end]` is unparsed and ends with a line.
    start: usize,
    end: usize,
    more: bool,
    /// The line that `start` is in.
    line: usize,
    gaps: Vec<Range<usize>>,
}

/// The statement that was parsed last. Offsets are those of its cursor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    file: &'a Arc<str>,
    line: usize,
    text: &'a str,
    gaps: &'a [Range<usize>],
}

impl<'a> Window<'a> {
    pub(crate) fn new(
        file: &str,
        input: &'a mut dyn Read,
        comments: Comments,
        budget: &Budget,
    ) -> Result<Self, ReadError> {
        let decoder = Decoder::new(file, input, budget)?;
        let (text, gaps) = Default::default();
        Ok(Self { decoder, file: file.into(), comments, text, start: 0, end: 0, more: true, line: 1, gaps })
    }

    /// Parses the next statement, if there is one. `parse` runs again if the window cut the statement.
    pub(crate) fn next<T>(
        &mut self,
        mut parse: impl FnMut(&mut Cursor<'_>) -> Parsed<T>,
    ) -> Result<Option<(T, Source<'_>)>, ReadError> {
        loop {
            let text = &self.text[self.start..self.end];
            let mut cursor = Cursor::new(text, self.comments, self.more, &mut self.gaps);
            let first = cursor.offset();
            let line = self.line + count_lines(&text[..first]);
            if first == text.len() && !self.more {
                return Ok(None);
            }
            match (first < text.len()).then(|| parse(&mut cursor)) {
                Some(Ok(parsed)) => {
                    let (start, end) = (self.start, cursor.token_end());
                    (self.start, self.line) = (start + end, line + count_lines(&text[first..end]));
                    let source = Source { file: &self.file, line, text: &self.text[start..], gaps: &self.gaps };
                    return Ok(Some((parsed, source)));
                }
                Some(Err(fault)) if !cursor.is_cut() => {
                    let line = self.line + count_lines(&text[..fault.offset]);
                    let error = ReadError::new(fault.kind, fault.cause).at(&self.file, line);
                    return Err(error.in_line(&self.text, self.start + fault.offset));
                }
                _ => (self.start, self.line) = (self.start + first, line),
            }
            self.extend()?;
        }
    }

    /// At least doubles the unparsed text, so that all the tries at a statement together take linear time.
    fn extend(&mut self) -> Result<(), ReadError> {
        let line_start = self.text[..self.start].rfind('\n').map_or(0, |at| at + 1);
        self.text.drain(..line_start);
        (self.start, self.end) = (self.start - line_start, self.end - line_start);
        let unparsed = self.end - self.start;
        if unparsed > LINE_BYTES {
            return Err(too_long("statement").at(&self.file, self.line));
        }
        while self.more && self.end - self.start <= (2 * unparsed).min(LINE_BYTES) {
            let seen = self.text.len();
            self.more = self.decoder.append_block(&mut self.text)?;
            match self.text[seen..].rfind('\n') {
                _ if !self.more => self.end = self.text.len(),
                Some(at) => self.end = seen + at + 1,
                None if self.text.len() - self.end <= LINE_BYTES => {}
                None => {
                    let line = self.line + count_lines(&self.text[self.start..]);
                    return Err(too_long("line").at(&self.file, line));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn take_warning(&mut self) -> Option<Warning> {
        self.decoder.take_warning()
    }
}

pub(crate) fn too_long(what: &str) -> ReadError {
    ReadError::new(ErrorKind::Limit, format!("the {what} is past the limit of {} MiB", LINE_BYTES >> 20))
}

impl<'a> Source<'a> {
    pub(crate) fn origin(self, label: &'a str) -> Origin<'a> {
        Origin::new(self.file, self.line, label)
    }

    pub(crate) fn place(self) -> Place {
        Place::new(Arc::clone(self.file), self.line)
    }

    /// A statement that stands here, and whose text is this range with one space for each gap.
    pub(crate) fn statement(self, label: &str, role: Role, formula: Formula, range: Range<usize>) -> Statement {
        let mut folded = String::with_capacity(range.len());
        let mut from = range.start;
        for gap in self.gaps.iter().filter(|gap| range.start < gap.start && gap.end < range.end) {
            folded.push_str(&self.text[from..gap.start]);
            folded.push(' ');
            from = gap.end;
        }
        folded.push_str(&self.text[from..range.end]);
        Statement::new(label, role, formula).with_place(self.place()).with_text(folded)
    }
}
