//! RDF/XML. The parser sees only what [`Events`] has checked, one event at a time, so that lines are known.

use std::cell::Cell;
use std::io::{self, Read};

use oxrdfxml::{RdfXmlParseError, RdfXmlParser};
use qar_formats::ReadError;

use super::malformed;
use super::xml::{Event, Events, Tag};
use crate::model::Document;
use crate::rdf::{Graph, NO_LANGUAGE, Stream};
use crate::vocabulary::NO_BASE;

pub(super) fn read<'a>(
    root: Option<Event>,
    events: Events<'_>,
    document: Document<'a>,
    graph: &'a mut Graph,
) -> Result<(), ReadError> {
    let (file, line, read, failure) = (document.file.clone(), Cell::new(events.line()), Cell::new(0), Cell::new(None));
    if let Some(Event::Start(tag)) = &root {
        for (name, iri) in tag.attributes().map_err(|error| error.at(&file, line.get()))? {
            if let Some(prefix) = name.strip_prefix("xmlns") {
                document.model.prefixes.add(prefix.trim_start_matches(':'), &iri);
            }
        }
    }
    let mut checked = Checked { events, bytes: Vec::new(), given: 0, line: &line, read: &read, failure: &failure };
    checked.write(root).map_err(|error| error.at(&file, line.get()))?;
    let parser = RdfXmlParser::new().with_base_iri(NO_BASE).unwrap_or_default();
    let mut stream = Stream::new(document, graph);
    for triple in parser.for_reader(checked) {
        let triple =
            triple.map_err(|error: RdfXmlParseError| failure.take().unwrap_or(malformed(format!("{error:.300}"))));
        stream.read = read.get();
        triple.and_then(|triple| stream.triple(&triple, line.get())).map_err(|error| error.at(&file, line.get()))?;
    }
    Ok(())
}

struct Checked<'a, 'b> {
    events: Events<'a>,
    bytes: Vec<u8>,
    given: usize,
    line: &'b Cell<usize>,
    /// How many bytes the parser was given.
    read: &'b Cell<usize>,
    /// The parser does not hand an error of its input back whole.
    failure: &'b Cell<Option<ReadError>>,
}

/// The tag's text, with what the parser gets wrong mended or refused.
fn start_tag(tag: &Tag) -> Result<String, ReadError> {
    let mut source = String::from_utf8_lossy(tag.source()).into_owned();
    if source.contains(":parseType") {
        // The parser would skip the content.
        let is_unknown = |(name, value): &(String, String)| {
            name.ends_with(":parseType") && !matches!(value.as_str(), "Resource" | "Collection" | "Literal")
        };
        if let Some((name, value)) = tag.attributes()?.into_iter().find(is_unknown) {
            return Err(malformed(format!("{name} is `{value:.60}`, but must be Resource, Collection or Literal")));
        }
    }
    if source.contains("xml:lang") {
        for empty in ["xml:lang=\"\"", "xml:lang=''"] {
            source = source.replace(empty, &format!("xml:lang='{NO_LANGUAGE}'"));
        }
    }
    Ok(format!("<{source} >"))
}

impl Checked<'_, '_> {
    fn write(&mut self, event: Option<Event>) -> Result<(), ReadError> {
        let text = match event {
            Some(Event::Start(tag)) => start_tag(&tag)?,
            Some(Event::End(name)) => format!("</{name}>"),
            Some(Event::Text(text)) => text,
            None => String::new(),
        };
        self.read.set(self.read.get() + text.len());
        (self.bytes, self.given) = (text.into_bytes(), 0);
        Ok(())
    }
}

impl Read for Checked<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.bytes.len() {
            let event = self.events.next();
            self.line.set(self.events.line());
            event.and_then(|event| self.write(event)).map_err(|error| {
                self.failure.set(Some(error));
                io::ErrorKind::InvalidData
            })?;
        }
        let count = (&self.bytes[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}
