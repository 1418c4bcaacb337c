//! Goes through the JSON before the JSON-LD parser does, which has no limits and gives no lines.

use std::borrow::Cow;

use hashbrown::HashMap;
use json_event_parser::{JsonEvent, LowLevelJsonParser};
use qar_budget::Budget;
use qar_formats::ReadError;

use crate::limits;
use crate::syntax::malformed;

/// A node with this property, and a number as its value, says in which line the next node starts.
pub(super) const LINE: &str = "qar-line:";

/// An object or an array that is open.
#[derive(Default)]
struct Open<'a> {
    /// The latest key of an object.
    key: Option<Cow<'a, str>>,
    /// Whether it is a context, or an array of them.
    is_context: bool,
    /// For each term of a context, the terms and prefixes that its definition may use.
    uses: HashMap<String, Vec<String>>,
}

impl Open<'_> {
    /// Whether a value here is a context.
    fn wants_context(&self) -> bool {
        self.key.as_ref().map_or(self.is_context, |key| key == "@context" || self.is_context && key == "@import")
    }
}

/// The text with a [`LINE`] node before each node of the top array or graph, if it is within the limits.
pub(super) fn with_lines(file: &str, text: &str, budget: &Budget) -> Result<String, ReadError> {
    let (mut parser, mut open, mut ticker) = (LowLevelJsonParser::new(), Vec::new(), budget.ticker());
    let (mut marked, mut copied, mut offset, mut line) = (String::new(), 0, 0, 1);
    loop {
        ticker.tick()?;
        let result = parser.parse_next(&text.as_bytes()[offset..], true);
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[offset..][..result.consumed_bytes]).count();
        offset += result.consumed_bytes;
        let event = match result.event {
            None | Some(Ok(JsonEvent::Eof)) => return Ok(marked + &text[copied..]),
            Some(Ok(event)) => event,
            Some(Err(error)) => {
                let start = error.location().start;
                let error = malformed(format!("{:.300}", error.message())).at(file, start.line as usize + 1);
                return Err(error.in_line(text, start.offset as usize));
            }
        };
        if event == JsonEvent::StartObject && is_top_list(&open) {
            marked += &text[copied..offset - 1];
            marked += &format!(r#"{{"{LINE}":{line}}},"#);
            copied = offset - 1;
        }
        follow(&mut open, event).map_err(|error| error.at(file, line))?;
    }
}

fn is_top_list(open: &[Open<'_>]) -> bool {
    match open {
        [array] => array.key.is_none(),
        [object, array] => object.key.as_deref() == Some("@graph") && array.key.is_none(),
        _ => false,
    }
}

fn follow<'a>(open: &mut Vec<Open<'a>>, event: JsonEvent<'a>) -> Result<(), ReadError> {
    let is_context = open.last().is_some_and(Open::wants_context);
    match event {
        JsonEvent::StartObject | JsonEvent::StartArray => {
            open.push(Open { is_context, ..Open::default() });
            limits::check(open.len(), limits::JSON_NESTING, "levels of nesting in JSON-LD")
        }
        JsonEvent::EndObject | JsonEvent::EndArray => open.pop().map_or(Ok(()), |closed| check_terms(&closed.uses)),
        JsonEvent::ObjectKey(key) => {
            let Some(object) = open.last_mut() else { return Ok(()) };
            object.key = Some(key.clone());
            if object.is_context { note_use(open, &key) } else { Ok(()) }
        }
        JsonEvent::String(iri) if is_context => Err(malformed(format!(
            "the context <{iri:.300}> is remote, and the network is never used: put a copy of it in its place"
        ))),
        JsonEvent::String(text) => note_use(open, &text),
        _ => Ok(()),
    }
}

/// Notes a text in the definition of a term, if one is open.
fn note_use(open: &mut [Open<'_>], text: &str) -> Result<(), ReadError> {
    let Some(Open { key: Some(term), uses, .. }) = open.iter_mut().rfind(|open| open.is_context) else { return Ok(()) };
    limits::check_namespace(text.len())?;
    let prefix = text.split(':').next().unwrap_or_default();
    let used = [text, prefix].into_iter().filter(|used| used != term).map(str::to_owned);
    uses.entry_ref(&**term).or_default().extend(used);
    Ok(())
}

/// The parser calls itself for each term that a definition uses. A cycle counts as an endless chain.
fn check_terms(uses: &HashMap<String, Vec<String>>) -> Result<(), ReadError> {
    let mut level = Vec::from_iter(uses.keys());
    let mut depth = 0;
    while !level.is_empty() {
        depth += 1;
        limits::check(depth, limits::JSON_TERMS, "terms of a context that are each defined by the next")?;
        level = level.into_iter().flat_map(|term| &uses[term]).filter(|used| uses.contains_key(*used)).collect();
        level.sort_unstable();
        level.dedup();
    }
    Ok(())
}
