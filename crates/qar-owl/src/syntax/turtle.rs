//! Turtle and N-Triples. The parsers are fed a line at a time, so that each triple has its line.

use std::io::BufRead;

use oxrdf::Triple;
use oxttl::{NTriplesParser, TurtleParser, TurtleSyntaxError};
use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;

use super::malformed;
use crate::limits;
use crate::model::Document;
use crate::rdf::{Graph, Stream};
use crate::vocabulary::NO_BASE;

/// The longest prefixed name or number. The parser reads an unfinished one again with each block.
const WORD_BYTES: usize = 1 << 20;

pub(super) fn read_turtle<'a>(
    input: &mut dyn BufRead,
    document: Document<'a>,
    graph: &'a mut Graph,
) -> Result<(), ReadError> {
    let (file, mut stream) = (document.file.clone(), Stream::new(document, graph));
    let mut parser = TurtleParser::new().with_base_iri(NO_BASE).unwrap_or_default().low_level();
    let mut scanner = Scanner::default();
    for_each_line(&file, input, |piece, line| {
        scanner.scan(piece)?;
        if piece.is_empty() {
            parser.end()
        } else {
            parser.extend_from_slice(piece)
        }
        if scanner.state == State::Code || piece.is_empty() {
            drain(&mut stream, line, || parser.parse_next())?;
        }
        Ok(())
    })?;
    let mut prefixes: Vec<_> = parser.prefixes().collect();
    prefixes.sort_unstable();
    prefixes.into_iter().for_each(|(prefix, iri)| stream.document.model.prefixes.add(prefix, iri));
    Ok(())
}

pub(super) fn read_n_triples<'a>(
    input: &mut dyn BufRead,
    document: Document<'a>,
    graph: &'a mut Graph,
) -> Result<(), ReadError> {
    let (file, mut stream) = (document.file.clone(), Stream::new(document, graph));
    let mut parser = NTriplesParser::new().low_level();
    let mut length = 0;
    for_each_line(&file, input, |piece, line| {
        if piece.is_empty() {
            parser.end()
        } else {
            parser.extend_from_slice(piece)
        }
        length += piece.len();
        if length > LINE_BYTES {
            return Err(limits::exceeded(LINE_BYTES, "bytes in one line"));
        }
        if piece.last().is_none_or(|&last| last == b'\n') {
            length = 0;
            drain(&mut stream, line, || parser.parse_next())?;
        }
        Ok(())
    })
}

/// Visits each line, a long one in pieces, and then an empty piece.
fn for_each_line(
    file: &str,
    input: &mut dyn BufRead,
    mut visit: impl FnMut(&[u8], usize) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let mut line = 1;
    loop {
        let block = input.fill_buf()?;
        let length = memchr::memchr(b'\n', block).map_or(block.len(), |end| end + 1);
        visit(&block[..length], line).map_err(|error| error.at(file, line))?;
        match block[..length].last() {
            Some(&last) => line += usize::from(last == b'\n'),
            None => return Ok(()),
        }
        input.consume(length);
    }
}

fn drain(
    stream: &mut Stream<'_>,
    line: usize,
    next: impl FnMut() -> Option<Result<Triple, TurtleSyntaxError>>,
) -> Result<(), ReadError> {
    std::iter::from_fn(next).try_for_each(|triple| match triple {
        Ok(triple) => stream.triple(&triple, line),
        Err(error) => {
            let (start, error) = (error.location().start, malformed(format!("{:.300}", error.message())));
            Err(error.at(&stream.document.file, start.line as usize + 1).in_column(start.column as usize + 1))
        }
    })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Code,
    /// In a comment or an IRI, up to this byte or the end of the line.
    Until(u8),
    /// After one or two quotes that open a string.
    Opening(u8, u8),
    Short(u8),
    /// In a long string, after this many quotes.
    Long(u8, u8),
}

/// Follows Turtle's tokens just far enough to hold the input to the limits, which the parser does not.
#[derive(Debug, Default)]
struct Scanner {
    state: State,
    escaped: bool,
    depth: usize,
    /// The length of the token so far.
    length: usize,
}

impl Scanner {
    fn scan(&mut self, piece: &[u8]) -> Result<(), ReadError> {
        let mut rest = piece;
        loop {
            let skipped = match self.state {
                _ if self.escaped => Some(0),
                State::Code => {
                    rest.iter().position(|&byte| matches!(byte, 0..=b')' | b',' | b';' | b'<' | b'['..=b']'))
                }
                State::Until(end) => memchr::memchr2(end, b'\n', rest),
                State::Short(quote) => memchr::memchr3(quote, b'\\', b'\n', rest),
                State::Long(quote, 0) => memchr::memchr2(quote, b'\\', rest),
                State::Opening(..) | State::Long(..) => Some(0),
            };
            let skipped = skipped.unwrap_or(rest.len());
            self.length += skipped;
            let limit = if self.state == State::Code { WORD_BYTES } else { LINE_BYTES };
            if self.length > limit {
                return Err(limits::exceeded(limit, "bytes in one name, string or comment"));
            }
            let Some((&byte, after)) = rest[skipped..].split_first() else { return Ok(()) };
            self.step(byte);
            limits::check_nesting(self.depth)?;
            rest = after;
        }
    }

    fn step(&mut self, byte: u8) {
        self.length += 1;
        if std::mem::take(&mut self.escaped) {
            return;
        }
        self.escaped = byte == b'\\';
        self.state = match self.state {
            State::Opening(quote, 1) if byte == quote => State::Opening(quote, 2),
            State::Opening(quote, 1) => State::Short(quote),
            State::Opening(quote, _) if byte == quote => State::Long(quote, 0),
            State::Code | State::Opening(..) => self.step_in_code(byte),
            State::Short(quote) if self.escaped => State::Short(quote),
            State::Long(quote, count) if byte != quote || count < 2 => {
                State::Long(quote, if byte == quote { count + 1 } else { 0 })
            }
            State::Until(_) | State::Short(_) | State::Long(..) => {
                self.length = 0;
                State::Code
            }
        };
    }

    fn step_in_code(&mut self, byte: u8) -> State {
        if !matches!(byte, b'\\' | b'%') {
            self.length = 0;
        }
        match byte {
            b'[' | b'(' => self.depth += 1,
            b']' | b')' => self.depth = self.depth.saturating_sub(1),
            b'<' => return State::Until(b'>'),
            b'#' => return State::Until(b'\n'),
            b'"' | b'\'' => return State::Opening(byte, 1),
            _ => {}
        }
        State::Code
    }
}
