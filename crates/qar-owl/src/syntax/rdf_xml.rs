//! RDF/XML. The parser sees only what [`Events`] has checked, one event at a time, so that lines are known.

use std::cell::Cell;
use std::io::{self, Read};

use oxrdfxml::{RdfXmlParseError, RdfXmlParser};
use qar_formats::ReadError;

use super::malformed;
use super::xml::{Event, Events, Tag};
use crate::limits;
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
    let mut checked = Checked {
        events,
        bytes: Vec::new(),
        given: 0,
        members: Vec::new(),
        line: &line,
        read: &read,
        failure: &failure,
    };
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
    /// For each open element that is a collection, its members so far. The parser gives no list before its end.
    members: Vec<Option<usize>>,
    line: &'b Cell<usize>,
    /// How many bytes the parser was given.
    read: &'b Cell<usize>,
    /// The parser does not hand an error of its input back whole.
    failure: &'b Cell<Option<ReadError>>,
}

/// Whether the element is a collection. The parser would skip the content of one with an unknown `parseType`.
fn is_collection(tag: &Tag) -> Result<bool, ReadError> {
    if memchr::memmem::find(tag.source(), b":parseType").is_none() {
        return Ok(false);
    }
    let mut found = false;
    for (name, value) in tag.attributes()?.into_iter().filter(|(name, _)| name.ends_with(":parseType")) {
        if !matches!(value.as_str(), "Resource" | "Collection" | "Literal") {
            return Err(malformed(format!("{name} is `{value:.60}`, but must be Resource, Collection or Literal")));
        }
        found |= value == "Collection";
    }
    Ok(found)
}

/// The tag's text, with an empty language in a form that the parser takes.
fn start_tag(tag: &Tag) -> String {
    let mut source = String::from_utf8_lossy(tag.source()).into_owned();
    if source.contains("xml:lang") {
        for empty in ["xml:lang=\"\"", "xml:lang=''"] {
            source = source.replace(empty, &format!("xml:lang='{NO_LANGUAGE}'"));
        }
    }
    format!("<{source} >")
}

impl Checked<'_, '_> {
    fn write(&mut self, event: Option<Event>) -> Result<(), ReadError> {
        let text = match event {
            Some(Event::Start(tag)) => {
                if let Some(Some(members)) = self.members.last_mut() {
                    *members += 1;
                    limits::check_list(*members)?;
                }
                self.members.push(is_collection(&tag)?.then_some(0));
                start_tag(&tag)
            }
            Some(Event::End(name)) => {
                self.members.pop();
                format!("</{name}>")
            }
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
