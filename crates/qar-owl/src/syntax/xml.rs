//! XML as checked events: within the limits, with entities expanded, and without comments.

use std::io::{self, BufRead, Read, Take};
use std::sync::Arc;

use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event as Raw};

use super::entities::Entities;
use super::malformed;
use crate::limits::{self, ATTRIBUTES};

/// A start tag.
pub(super) struct Tag(BytesStart<'static>);

impl Tag {
    /// The text between `<` and `>`.
    pub(super) fn source(&self) -> &[u8] {
        &self.0
    }

    pub(super) fn local_name(&self) -> &str {
        str::from_utf8(self.0.local_name().into_inner()).unwrap_or_default()
    }

    /// Each attribute's qualified name and value.
    pub(super) fn attributes(&self) -> Result<Vec<(String, String)>, ReadError> {
        let read = |attribute: Result<quick_xml::events::attributes::Attribute<'_>, _>| {
            let attribute = attribute.map_err(|error| malformed(format!("{error}")))?;
            Ok((text(attribute.key.as_ref())?.to_owned(), plain(text(&attribute.value)?)?))
        };
        self.0.attributes().map(read).collect()
    }
}

pub(super) enum Event {
    Start(Tag),
    /// With its qualified name.
    End(String),
    /// All the text between two tags, escaped.
    Text(String),
}

/// The text that escaped text stands for.
pub(super) fn plain(escaped: &str) -> Result<String, ReadError> {
    unescape(escaped).map(Into::into).map_err(|error| malformed(error.to_string()))
}

fn text(bytes: &[u8]) -> Result<&str, ReadError> {
    str::from_utf8(bytes).map_err(|error| malformed(error.to_string()))
}

/// Counts the lines that were consumed.
struct Lines<'a> {
    input: &'a mut dyn BufRead,
    line: usize,
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Lines<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        if count > 0 {
            let consumed = self.input.fill_buf().ok().and_then(|block| block.get(..count));
            self.line += memchr::memchr_iter(b'\n', consumed.unwrap_or_default()).count();
            self.input.consume(count);
        }
    }
}

pub(super) struct Events<'a> {
    reader: quick_xml::Reader<Take<Lines<'a>>>,
    buffer: Vec<u8>,
    entities: Entities,
    depth: usize,
    root_ended: bool,
    /// The tag that ended the last text.
    waiting: Option<Event>,
}

impl<'a> Events<'a> {
    pub(super) fn new(input: &'a mut dyn BufRead) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Lines { input, line: 1 }.take(0));
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), entities: Entities::default(), depth: 0, root_ended: false, waiting: None }
    }

    /// The line that the last event ended in.
    pub(super) fn line(&self) -> usize {
        self.reader.get_ref().get_ref().line
    }

    pub(super) fn next(&mut self) -> Result<Option<Event>, ReadError> {
        if let Some(event) = self.waiting.take() {
            return Ok(Some(event));
        }
        self.reader.get_mut().set_limit(LINE_BYTES as u64);
        let (mut between, inside) = (String::new(), self.depth > 0);
        let tag = self.next_tag(&mut between);
        if self.reader.get_ref().limit() == 0 || between.len() > LINE_BYTES {
            return Err(limits::exceeded(LINE_BYTES, "bytes in one XML tag or text"));
        }
        if inside && !between.is_empty() {
            self.waiting = tag?;
            return Ok(Some(Event::Text(between)));
        }
        if between.trim().is_empty() { tag } else { Err(malformed("there is text outside the root element")) }
    }

    fn next_tag(&mut self, between: &mut String) -> Result<Option<Event>, ReadError> {
        while between.len() <= LINE_BYTES {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) => {
                    Arc::try_unwrap(error).map_or_else(|shared| malformed(shared.to_string()), ReadError::from)
                }
                _ => malformed(error.to_string()),
            })?;
            self.entities.read = self.reader.buffer_position() as usize;
            match event {
                Raw::Start(_) if self.root_ended => return Err(malformed("there is a second root element")),
                Raw::Start(tag) | Raw::Empty(tag) => {
                    self.depth += 1;
                    limits::check_nesting(self.depth)?;
                    if tag.attributes().with_checks(false).nth(ATTRIBUTES).is_some() {
                        return Err(limits::exceeded(ATTRIBUTES, "attributes of one element"));
                    }
                    let (name, attributes) = (text(tag.name().into_inner())?, text(tag.attributes_raw())?);
                    let content = [name, &self.entities.expand(attributes)?].concat();
                    return Ok(Some(Event::Start(Tag(BytesStart::from_content(content, name.len())))));
                }
                Raw::End(tag) => {
                    self.depth = self.depth.saturating_sub(1);
                    self.root_ended = self.depth == 0;
                    return Ok(Some(Event::End(text(tag.name().into_inner())?.to_owned())));
                }
                Raw::Text(raw) => *between += &self.entities.expand(text(&raw)?)?,
                Raw::CData(raw) => *between += &escape(text(&raw)?),
                Raw::DocType(raw) => self.entities.declare(text(&raw)?)?,
                // The decoder has dealt with the declared encoding.
                Raw::Decl(_) | Raw::Comment(_) | Raw::PI(_) => {}
                Raw::Eof if self.depth > 0 => return Err(malformed("the file ends inside an element")),
                Raw::Eof => break,
            }
        }
        Ok(None)
    }
}
