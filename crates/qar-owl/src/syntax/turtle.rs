//! Turtle and N-Triples. The parsers are fed a line at a time, so that each triple has its line.

use std::io::BufRead;

use oxrdf::Triple;
use oxttl::{NTriplesParser, TurtleParser, TurtleSyntaxError};
use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;

use super::malformed;
use super::turtle_scanner::Scanner;
use crate::limits;
use crate::model::Document;
use crate::rdf::{Graph, Stream};
use crate::vocabulary::NO_BASE;

pub(super) fn read_turtle<'a>(
    input: &mut dyn BufRead,
    document: Document<'a>,
    graph: &'a mut Graph,
) -> Result<(), ReadError> {
    let (file, mut stream) = (document.file.clone(), Stream::new(document, graph));
    let mut parser = TurtleParser::new().with_base_iri(NO_BASE).unwrap_or_default().low_level();
    let mut scanner = Scanner::default();
    for_each_line(&file, input, |mut piece, line| {
        stream.read += piece.len();
        loop {
            let long_iri = scanner.scan(piece)?;
            let (part, rest) = piece.split_at(long_iri.unwrap_or(piece.len()));
            if piece.is_empty() {
                parser.end()
            } else {
                parser.extend_from_slice(part)
            }
            if scanner.is_in_code() || piece.is_empty() {
                drain(&mut stream, line, || parser.parse_next())?;
            }
            limits::check_namespace(parser.base_iri().map_or(0, str::len))?;
            if long_iri.is_some() {
                stream.document.budget.check()?;
                parser.prefixes().try_for_each(|(_, iri)| limits::check_namespace(iri.len()))?;
            }
            if rest.is_empty() {
                return Ok(());
            }
            piece = rest;
        }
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
        stream.read += piece.len();
        limits::check(length, LINE_BYTES, "bytes in one line")?;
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
