//! The entities of an XML document's internal subset. External ones are never loaded.

use std::borrow::Cow;

use hashbrown::HashMap;
use qar_formats::ReadError;
use qar_formats::limits::LINE_BYTES;

use super::malformed;
use crate::limits;

#[derive(Debug, Default)]
pub(super) struct Entities {
    /// With quotes escaped, so that a value can stand in any attribute.
    values: HashMap<String, String>,
    expanded: usize,
    /// The bytes of the document so far.
    pub(super) read: usize,
}

impl Entities {
    /// Takes the text between `<!DOCTYPE` and `>`.
    pub(super) fn declare(&mut self, doctype: &str) -> Result<(), ReadError> {
        let mut rest = doctype.split_once('[').unwrap_or_default().1;
        loop {
            rest = rest.trim_start();
            let after = |end| rest.split_once(end).unwrap_or_default().1;
            rest = if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                self.declare_one(declaration)?
            } else if rest.starts_with("<!--") {
                after("-->")
            } else if rest.starts_with("<!ELEMENT") || rest.starts_with("<!NOTATION") || rest.starts_with("<?") {
                after(">")
            } else if rest.is_empty() || rest.starts_with(']') {
                return Ok(());
            } else {
                return Err(malformed(
                    "the DOCTYPE may declare entities, but no attribute lists or parameter entities",
                ));
            };
        }
    }

    /// Returns the text after the declaration.
    fn declare_one<'a>(&mut self, text: &'a str) -> Result<&'a str, ReadError> {
        let (name, rest) = text.trim_start().split_once(char::is_whitespace).unwrap_or_default();
        let rest = rest.trim_start();
        if name == "%" || rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
            return Err(malformed(format!(
                "`{name:.60}` is an external or parameter entity, and those are never loaded"
            )));
        }
        let quoted = ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split_once(quote));
        let parts = quoted.and_then(|(value, rest)| Some((value, rest.trim_start().strip_prefix('>')?)));
        let (value, rest) = parts.ok_or_else(|| malformed("expected `<!ENTITY name \"value\">`"))?;
        if value.contains('<') {
            return Err(malformed(format!("the entity `{name:.60}` holds markup, but only text is supported")));
        }
        let value = self.expand(value)?.replace('"', "&quot;").replace('\'', "&apos;");
        self.values.entry_ref(name).or_insert(value);
        Ok(rest)
    }

    /// Replaces the declared entities, and leaves XML's own.
    pub(super) fn expand<'a>(&mut self, text: &'a str) -> Result<Cow<'a, str>, ReadError> {
        let Some((start, rest)) = text.split_once('&') else { return Ok(Cow::Borrowed(text)) };
        let mut result = start.to_owned();
        for part in rest.split('&') {
            let (name, rest) = part.split_once(';').ok_or_else(|| malformed("a bare `&` must be written `&amp;`"))?;
            if name.starts_with('#') || matches!(name, "lt" | "gt" | "amp" | "quot" | "apos") {
                result.extend(["&", part]);
                continue;
            }
            let value =
                self.values.get(name).ok_or_else(|| malformed(format!("the entity `{name:.60}` is not declared")))?;
            self.expanded += value.len();
            limits::check_expansion(self.expanded, self.read, "entity expansion")?;
            limits::check(result.len(), LINE_BYTES, "bytes in one XML tag or text")?;
            result.extend([value, rest]);
        }
        Ok(Cow::Owned(result))
    }
}
