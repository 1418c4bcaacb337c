//! Messages on standard error.

use std::fmt::{self, Display, Write as _};
use std::io::{self, IsTerminal, Write};

/// Returns to the start of the line and erases it, which removes the progress bar.
pub const ERASE_LINE: &str = "\r\x1b[K";

/// Prints one message. It may have several lines.
pub fn say(message: impl Display) {
    let erase = if io::stderr().is_terminal() { ERASE_LINE } else { "" };
    raw(&format!("{erase}{}\n", harmless(&message.to_string())));
}

/// Prints a warning.
pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Prints our own text as it is. There is nowhere to report that standard error is gone.
pub fn raw(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Whether a terminal would act on the character, or reorder the text around it, rather than show it.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with its control characters spelled out, but for line feeds and tabs.
pub fn harmless(text: &str) -> impl Display {
    escaped(text, |character| is_control(character) && !matches!(character, '\n' | '\t'))
}

/// The text on one line, with all its control characters spelled out.
pub fn one_line(text: &str) -> impl Display {
    escaped(text, is_control)
}

fn escaped(text: &str, escape: fn(char) -> bool) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| if escape(c) { write!(f, "{}", c.escape_default()) } else { f.write_char(c) })
    })
}

/// Passes UTF-8 on to a terminal, with the characters spelled out that [`harmless`] spells out.
#[derive(Debug)]
pub struct Harmless<W> {
    terminal: W,
    /// The start of a character whose rest has not come yet.
    pending: Vec<u8>,
}

impl<W> Harmless<W> {
    pub fn new(terminal: W) -> Self {
        Self { terminal, pending: Vec::new() }
    }
}

impl<W: Write> Write for Harmless<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        let whole = match std::str::from_utf8(&self.pending) {
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            _ => self.pending.len(),
        };
        let text = harmless(&String::from_utf8_lossy(&self.pending[..whole])).to_string();
        self.pending.drain(..whole);
        self.terminal.write_all(text.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.terminal.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_out_an_escape_sequence_that_is_cut_between_writes() {
        let mut out = Harmless::new(Vec::new());
        "é\u{9b}2J\x1b\u{202e}\n".bytes().for_each(|byte| out.write_all(&[byte]).unwrap());
        assert_eq!(String::from_utf8(out.terminal).unwrap(), "é\\u{9b}2J\\u{1b}\\u{202e}\n");
    }
}
