//! The text of an `rdf:parseType="Literal"`, which RDF/XML defines as exclusive canonical XML with comments.

use std::collections::BTreeMap;

use qar_formats::ReadError;

use crate::syntax::entities::check_length;
use crate::syntax::scope::Scope;
use crate::syntax::xml::{Event, Events, Tag, declared_prefix, split_name};

/// Reads the content of the element that has just started, and its end tag.
pub(super) fn read(events: &mut Events<'_>, scope: &mut Scope) -> Result<String, ReadError> {
    let mut writer = Writer::default();
    events.keeps_asides = true;
    while let Some(event) = events.next()? {
        match event {
            Event::Start(tag) => {
                scope.enter(&tag)?;
                writer.start(tag, scope)?;
            }
            Event::End if writer.open.is_empty() => break,
            Event::End => {
                scope.leave();
                writer.end();
            }
            Event::Text(text) => writer.escaped(&text, "&<>\r"),
            Event::Aside(source) => writer.text.push_str(&source),
        }
        check_length(&writer.text)?;
    }
    events.keeps_asides = false;
    Ok(writer.text)
}

#[derive(Default)]
struct Writer {
    text: String,
    /// The name of each open element, and how many namespaces were written before it.
    open: Vec<(String, usize)>,
    /// The prefixes that the open elements have written, each with its IRI.
    namespaces: Vec<(String, String)>,
}

impl Writer {
    /// A tag declares just the namespaces that it uses and that are not yet written. All comes in sorted order.
    fn start(&mut self, tag: Tag, scope: &Scope) -> Result<(), ReadError> {
        let own_prefix = split_name(&tag.name).0;
        let mut used = BTreeMap::from([(own_prefix, scope.namespace(own_prefix)?)]);
        let mut attributes = Vec::new();
        for (name, value) in tag.attributes.iter().filter(|(name, _)| declared_prefix(name).is_none()) {
            let (prefix, local) = split_name(name);
            let namespace =
                if prefix.is_empty() { "" } else { *used.entry(prefix).or_insert(scope.namespace(prefix)?) };
            attributes.push(((namespace, local), name, value));
        }
        attributes.sort_unstable();
        used.remove("xml");

        let written_before = self.namespaces.len();
        self.text.extend(["<", &tag.name]);
        for (prefix, iri) in used {
            let written = self.namespaces.iter().rev().find(|(own, _)| own == prefix);
            if written.map_or("", |(_, iri)| iri) != iri {
                self.attribute(&if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") }, iri);
                self.namespaces.push((prefix.to_owned(), iri.to_owned()));
            }
        }
        for (_, name, value) in attributes {
            self.attribute(name, value);
        }
        self.text.push('>');
        self.open.push((tag.name, written_before));
        Ok(())
    }

    fn end(&mut self) {
        if let Some((name, written_before)) = self.open.pop() {
            self.text.extend(["</", &name, ">"]);
            self.namespaces.truncate(written_before);
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        self.escaped(value, "&<\"\t\n\r");
        self.text.push('"');
    }

    fn escaped(&mut self, text: &str, special: &str) {
        for character in text.chars() {
            match character {
                _ if !special.contains(character) => self.text.push(character),
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&quot;"),
                _ => self.text.push_str(&format!("&#x{:X};", u32::from(character))),
            }
        }
    }
}
