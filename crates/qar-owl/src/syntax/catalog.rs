//! The `catalog-v001.xml` in which Protégé notes where imports are.

use std::io::Read;
use std::rc::Rc;

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formats::{Decoder, ReadError};

use super::xml::{Event, Events};

/// The `uri` entries of an XML catalog.
///
/// ```
/// use qar_budget::Budget;
/// use qar_owl::Catalog;
///
/// let text = r#"<catalog><uri name="http://example.org/pets" uri="my%20pets.ttl"/></catalog>"#;
/// let catalog = Catalog::read("catalog-v001.xml", text.as_bytes(), &Budget::unlimited())?;
/// assert_eq!(catalog.path("http://example.org/pets"), Some("my pets.ttl"));
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    paths: HashMap<String, String>,
}

impl Catalog {
    /// Reads a catalog, which messages call `file`.
    pub fn read(file: &str, input: impl Read, budget: &Budget) -> Result<Self, ReadError> {
        let mut decoder = Decoder::new(file, input, budget)?;
        let mut events = Events::new(&mut decoder);
        Self::from_events(&mut events).map_err(|error| error.at(file, events.line()))
    }

    fn from_events(events: &mut Events<'_>) -> Result<Self, ReadError> {
        let mut catalog = Self::default();
        // The `xml:base` of each open element.
        let mut bases: Vec<Rc<str>> = Vec::new();
        while let Some(event) = events.next()? {
            match event {
                Event::Start(tag) => {
                    let mut attributes: HashMap<_, _> = tag.attributes.iter().cloned().collect();
                    let own = attributes.remove("xml:base").filter(|base| !base.is_empty());
                    let base = own.map(Rc::from).or_else(|| bases.last().cloned()).unwrap_or_default();
                    let path = attributes.get("uri").and_then(|uri| local_path(&base, uri));
                    bases.push(base);
                    if let ("uri", Some(name), Some(path)) = (tag.local_name(), attributes.remove("name"), path) {
                        catalog.paths.entry(name).or_insert(path);
                    }
                }
                Event::End => drop(bases.pop()),
                Event::Text(_) | Event::Aside(_) => {}
            }
        }
        Ok(catalog)
    }

    /// The file of an ontology: absolute, or relative to the catalog's folder. Entries on the network are left out.
    pub fn path(&self, iri: &str) -> Option<&str> {
        self.paths.get(iri).map(String::as_str)
    }
}

fn local_path(base: &str, uri: &str) -> Option<String> {
    let has_scheme = |uri: &str| uri.split('/').next().is_some_and(|start| start.contains(':'));
    let folder = if has_scheme(uri) || uri.starts_with('/') { "" } else { base.trim_end_matches(|c| c != '/') };
    let uri = format!("{folder}{uri}");
    let path = match uri.strip_prefix("file:") {
        Some(path) => path.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(path),
        None if has_scheme(&uri) => return None,
        None => &uri,
    };
    let mut parts = path.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        match part.split_at_checked(2).and_then(|(code, rest)| Some((u8::from_str_radix(code, 16).ok()?, rest))) {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend("%".bytes().chain(part.bytes())),
        }
    }
    // Two slashes start the name of another machine.
    String::from_utf8(bytes).ok().filter(|path| !path.replace('\\', "/").starts_with("//"))
}
