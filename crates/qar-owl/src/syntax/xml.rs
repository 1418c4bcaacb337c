//! XML as checked events: within the limits, with references replaced and attributes normalised.

use std::io::{self, BufRead, Cursor, Read, Take};
use std::sync::Arc;

use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;
use quick_xml::Reader;
use quick_xml::events::{BytesDecl, BytesStart, Event as Raw};

use super::doctype::{self, Doctype};
use super::entities::{Content, check_length};
use super::malformed;
use crate::limits::{self, ATTRIBUTES};

/// A start tag.
pub(super) struct Tag {
    /// With its prefix.
    pub(super) name: String,
    /// Each attribute's qualified name and value.
    pub(super) attributes: Vec<(String, String)>,
}

impl Tag {
    pub(super) fn local_name(&self) -> &str {
        split_name(&self.name).1
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The prefixes that it declares, each with its IRI. That of the default namespace is empty.
    pub(super) fn namespaces(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().filter_map(|(name, iri)| Some((declared_prefix(name)?, iri.as_str())))
    }
}

/// The prefix of a qualified name, which may be empty, and its local part.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The prefix that an attribute of this name declares, if it is an `xmlns`.
pub(super) fn declared_prefix(name: &str) -> Option<&str> {
    let rest = name.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') }
}

pub(super) enum Event {
    Start(Tag),
    End,
    /// All the text between two other events.
    Text(String),
    /// The source of a comment or a processing instruction, if [`Events::keeps_asides`] is set.
    Aside(String),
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

/// Counts the lines and the bytes that were consumed.
struct Lines<'a> {
    input: &'a mut dyn BufRead,
    line: usize,
    bytes: usize,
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
            self.bytes += count;
            self.input.consume(count);
        }
    }
}

fn reader<R>(input: R) -> Reader<R> {
    let mut reader = Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    reader
}

fn convert(error: quick_xml::Error) -> ReadError {
    match error {
        quick_xml::Error::Io(error) => {
            Arc::try_unwrap(error).map_or_else(|shared| malformed(shared.to_string()), ReadError::from)
        }
        _ => malformed(format!("{:.300}", error.to_string())),
    }
}

/// Markup that an entity has brought in.
struct Inserted {
    reader: Reader<Cursor<String>>,
    /// How many elements were open before it, and so must be open after it.
    depth: usize,
}

pub(super) struct Events<'a> {
    reader: Reader<Take<Lines<'a>>>,
    /// What is read before the file goes on, the innermost last.
    inserted: Vec<Inserted>,
    buffer: Vec<u8>,
    doctype: Doctype,
    /// For each open element, how many namespaces are declared in and around it.
    namespaces: Vec<usize>,
    has_root: bool,
    /// The event that ended the last text.
    waiting: Option<Event>,
    /// Whether comments and processing instructions are events, as they must be in an XML literal.
    pub(super) keeps_asides: bool,
}

impl<'a> Events<'a> {
    pub(super) fn new(input: &'a mut dyn BufRead) -> Self {
        Self {
            reader: reader(Lines { input, line: 1, bytes: 0 }.take(0)),
            inserted: Vec::new(),
            buffer: Vec::new(),
            doctype: Doctype::default(),
            namespaces: Vec::new(),
            has_root: false,
            waiting: None,
            keeps_asides: false,
        }
    }

    /// The line that the last event ended in.
    pub(super) fn line(&self) -> usize {
        self.reader.get_ref().get_ref().line
    }

    /// How much of the file has been read.
    pub(super) fn bytes(&self) -> usize {
        self.reader.get_ref().get_ref().bytes
    }

    pub(super) fn next(&mut self) -> Result<Option<Event>, ReadError> {
        if let Some(event) = self.waiting.take() {
            return Ok(Some(event));
        }
        self.reader.get_mut().set_limit(LINE_BYTES as u64);
        let (mut between, inside) = (String::new(), !self.namespaces.is_empty());
        let mut buffer = std::mem::take(&mut self.buffer);
        let tag = self.next_tag(&mut buffer, &mut between);
        self.buffer = buffer;
        if self.reader.get_ref().limit() == 0 {
            limits::check(usize::MAX, LINE_BYTES, "bytes in one XML tag or text")?;
        }
        if inside && !between.is_empty() {
            self.waiting = tag?;
            return Ok(Some(Event::Text(between)));
        }
        if between.trim().is_empty() { tag } else { Err(malformed("there is text outside the root element")) }
    }

    /// The next event that is no text. The text before it goes to `between`.
    fn next_tag(&mut self, buffer: &mut Vec<u8>, between: &mut String) -> Result<Option<Event>, ReadError> {
        loop {
            check_length(between)?;
            if !self.has_root && between.is_empty() {
                self.take_doctype()?;
            }
            buffer.clear();
            let event = match self.inserted.last_mut() {
                Some(inserted) => inserted.reader.read_event_into(buffer),
                None => self.reader.read_event_into(buffer),
            };
            self.doctype.entities.read = self.bytes();
            match event.map_err(convert)? {
                Raw::Start(tag) | Raw::Empty(tag) => return self.start(&tag).map(|tag| Some(Event::Start(tag))),
                Raw::End(_) => {
                    self.namespaces.pop();
                    return Ok(Some(Event::End));
                }
                Raw::Text(raw) => self.content(text(&raw)?, between)?,
                Raw::CData(raw) => between.push_str(text(&raw)?),
                Raw::DocType(_) if self.has_root => return Err(malformed("a DOCTYPE must come before the root")),
                Raw::DocType(raw) => self.doctype.declare(text(&raw)?)?,
                Raw::Decl(declaration) => check_encoding(&declaration)?,
                Raw::Comment(_) | Raw::PI(_) if !self.keeps_asides => {}
                Raw::Comment(raw) => return Ok(Some(Event::Aside(format!("<!--{}-->", text(&raw)?)))),
                Raw::PI(raw) => return Ok(Some(Event::Aside(format!("<?{}?>", text(&raw)?)))),
                Raw::Eof => match self.inserted.pop() {
                    Some(inserted) if inserted.depth == self.namespaces.len() => {}
                    Some(_) => return Err(malformed("an entity opens an element that it does not close")),
                    None if self.namespaces.is_empty() => return Ok(None),
                    None => return Err(malformed("the file ends inside an element")),
                },
            }
        }
    }

    /// Skips white space, and reads a `DOCTYPE` if one follows.
    fn take_doctype(&mut self) -> Result<(), ReadError> {
        let input = self.reader.get_mut();
        while let spaces @ 1.. = input.fill_buf()?.iter().take_while(|byte| byte.is_ascii_whitespace()).count() {
            input.consume(spaces);
        }
        if input.fill_buf()?.starts_with(b"<!D") {
            self.doctype.declare(&doctype::take(input)?)?;
        }
        Ok(())
    }

    fn content(&mut self, written: &str, between: &mut String) -> Result<(), ReadError> {
        let depth = self.namespaces.len();
        if depth == 0 {
            between.push_str(written);
            return Ok(());
        }
        match self.doctype.entities.content(written)? {
            Content::Text(text) if between.is_empty() => *between = text,
            Content::Text(text) => between.push_str(&text),
            Content::Markup(source) => {
                // An empty section first keeps quick-xml from taking a U+FEFF for a byte-order mark.
                let source = if source.starts_with('\u{FEFF}') { format!("<![CDATA[]]>{source}") } else { source };
                self.inserted.push(Inserted { reader: reader(Cursor::new(source)), depth });
                self.doctype.entities.check_depth(self.inserted.len())?;
            }
        }
        Ok(())
    }

    fn start(&mut self, raw: &BytesStart<'_>) -> Result<Tag, ReadError> {
        if std::mem::replace(&mut self.has_root, true) && self.namespaces.is_empty() {
            return Err(malformed("there is a second root element"));
        }
        let mut tag = Tag { name: text(raw.name().into_inner())?.to_owned(), attributes: Vec::new() };
        let mut length = 0;
        for attribute in raw.attributes() {
            let attribute = attribute.map_err(|error| malformed(error.to_string()))?;
            let value = self.doctype.entities.attribute(text(&attribute.value)?)?;
            length += value.len();
            tag.attributes.push((text(attribute.key.as_ref())?.to_owned(), value));
            limits::check(tag.attributes.len(), ATTRIBUTES, "attributes of one element")?;
            limits::check(length, LINE_BYTES, "bytes in one XML tag or text")?;
        }
        self.doctype.complete(&tag.name, &mut tag.attributes)?;

        // Each use repeats a namespace or a base, so they must be short.
        tag.namespaces().try_for_each(|(_, iri)| limits::check_namespace(iri.len()))?;
        limits::check_namespace(tag.get("xml:base").map_or(0, str::len))?;
        let declared = self.namespaces.last().unwrap_or(&0) + tag.namespaces().count();
        limits::check(declared, ATTRIBUTES, "XML namespaces that are declared at once")?;
        self.namespaces.push(declared);
        limits::check_nesting(self.namespaces.len())?;
        Ok(tag)
    }
}
