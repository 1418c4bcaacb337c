//! Users' text stays text: it moves no cursor, ends no string and starts no markup.

use std::fmt::{self, Write};

/// A picture shows this many characters on a line, and this many lines of one text.
const WIDTH: usize = 60;
const HEIGHT: usize = 6;

/// Whether a terminal would act on the character rather than show it, or XML forbids it.
fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text on one line of a terminal.
pub fn line(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        if is_unsafe(character) {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// A statement's text on one line, without the layout that it had in its file.
pub(crate) fn statement(text: &str) -> String {
    line(&Vec::from_iter(text.lines().map(str::trim)).join(" "))
}

/// A JSON string.
pub(crate) fn json(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        text.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            _ if is_unsafe(character) => write!(f, "\\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    })
}

/// A JSON array.
pub(crate) fn json_array<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", "))
}

/// A JSON array with each item on a line of its own.
pub(crate) fn json_lines(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| format!("\n  {item}"))).join(","))
}

pub(crate) fn json_strings(texts: &[String]) -> String {
    json_array(texts.iter().map(|text| json(text)))
}

pub(crate) fn json_optional(value: Option<impl fmt::Display>) -> String {
    value.map_or("null".to_owned(), |value| value.to_string())
}

/// The text inside one of Graphviz's HTML labels, wrapped, and cut short if it is long.
pub fn label(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in line(text).split(' ') {
        for piece in Vec::from_iter(word.chars()).chunks(WIDTH) {
            match lines.last_mut() {
                Some(last) if last.is_empty() => last.extend(piece),
                Some(last) if last.chars().count() + piece.len() < WIDTH => last.extend([' '].iter().chain(piece)),
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    if lines.len() > HEIGHT {
        lines.splice(HEIGHT.., ["…".to_owned()]);
    }
    // Graphviz expands \N and its like in HTML labels too.
    let escape =
        |line: &String| line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\\', "\\\\");
    Vec::from_iter(lines.iter().map(escape)).join("<br/>")
}
