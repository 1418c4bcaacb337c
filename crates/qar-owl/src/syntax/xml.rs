//! XML as checked events: within the limits, with entities expanded, and without comments.

use std::io::{self, BufRead, Read, Take};
use std::sync::Arc;

use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;
use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesDecl, BytesStart, Event as Raw};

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

    /// How many namespaces it declares. Each use repeats one of those or a base, so they must be short.
    fn count_namespaces(&self) -> Result<usize, ReadError> {
        let mut count = 0;
        if memchr::memmem::find(self.0.attributes_raw(), b"xml").is_some() {
            for attribute in self.0.attributes().with_checks(false).flatten() {
                let is_namespace = attribute.key.as_namespace_binding().is_some();
                count += usize::from(is_namespace);
                if is_namespace || attribute.key.as_ref() == b"xml:base" {
                    limits::check_namespace(attribute.value.len())?;
                }
            }
        }
        Ok(count)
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

/// The decoder tells its own encodings apart by their bytes, and would take any other for one of them.
fn check_encoding(declaration: &BytesDecl<'_>) -> Result<(), ReadError> {
    const DECODED: [&str; 10] =
        ["utf8", "utf16", "utf16le", "utf16be", "ascii", "usascii", "iso88591", "latin1", "windows1252", "cp1252"];
    let Some(name) = declaration.encoding() else { return Ok(()) };
    let name = name.map_err(|error| malformed(error.to_string()))?;
    let name = text(&name)?;
    if DECODED.contains(&name.replace(['-', '_'], "").to_ascii_lowercase().as_str()) {
        return Ok(());
    }
    Err(malformed(format!("the file declares the encoding `{name:.60}`, which is not read: save it as UTF-8")))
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
    /// For each open element, how many namespaces are declared in and around it.
    namespaces: Vec<usize>,
    root_ended: bool,
    /// The tag that ended the last text.
    waiting: Option<Event>,
}

impl<'a> Events<'a> {
    pub(super) fn new(input: &'a mut dyn BufRead) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Lines { input, line: 1 }.take(0));
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            buffer: Vec::new(),
            entities: Entities::default(),
            namespaces: Vec::new(),
            root_ended: false,
            waiting: None,
        }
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
        let (mut between, inside) = (String::new(), !self.namespaces.is_empty());
        let tag = self.next_tag(&mut between);
        let length = if self.reader.get_ref().limit() == 0 { usize::MAX } else { between.len() };
        limits::check(length, LINE_BYTES, "bytes in one XML tag or text")?;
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
                    let count = tag.attributes().with_checks(false).take(ATTRIBUTES + 1).count();
                    limits::check(count, ATTRIBUTES, "attributes of one element")?;
                    let (name, attributes) = (text(tag.name().into_inner())?, text(tag.attributes_raw())?);
                    let content = [name, &self.entities.expand(attributes)?].concat();
                    let tag = Tag(BytesStart::from_content(content, name.len()));
                    let declared = self.namespaces.last().unwrap_or(&0) + tag.count_namespaces()?;
                    limits::check(declared, ATTRIBUTES, "XML namespaces that are declared at once")?;
                    self.namespaces.push(declared);
                    limits::check_nesting(self.namespaces.len())?;
                    return Ok(Some(Event::Start(tag)));
                }
                Raw::End(tag) => {
                    self.namespaces.pop();
                    self.root_ended = self.namespaces.is_empty();
                    return Ok(Some(Event::End(text(tag.name().into_inner())?.to_owned())));
                }
                Raw::Text(raw) => *between += &self.entities.expand(text(&raw)?)?,
                Raw::CData(raw) => *between += &escape(text(&raw)?),
                Raw::DocType(raw) => self.entities.declare(text(&raw)?)?,
                Raw::Decl(declaration) => check_encoding(&declaration)?,
                Raw::Comment(_) | Raw::PI(_) => {}
                Raw::Eof if !self.namespaces.is_empty() => return Err(malformed("the file ends inside an element")),
                Raw::Eof => break,
            }
        }
        Ok(None)
    }
}
