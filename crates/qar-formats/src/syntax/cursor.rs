//! A position in text, with the steps that every grammar takes.

use std::ops::Range;

use crate::ErrorKind;
use crate::limits::{ARITY, STATEMENT_SIZE};

/// An error at a byte of the window, which knows the file and the line.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(super) kind: ErrorKind,
    pub(super) cause: String,
    pub(super) offset: usize,
}

pub(crate) type Parsed<T = ()> = Result<T, Box<Fault>>;

impl Fault {
    #[cold]
    pub(crate) fn new<T>(kind: ErrorKind, offset: usize, cause: impl Into<String>) -> Parsed<T> {
        Err(Box::new(Self { kind, cause: cause.into(), offset }))
    }

    pub(crate) fn malformed<T>(offset: usize, cause: impl Into<String>) -> Parsed<T> {
        Self::new(ErrorKind::Malformed, offset, cause)
    }

    pub(crate) fn unsupported<T>(offset: usize, what: &str) -> Parsed<T> {
        Self::new(ErrorKind::Unsupported, offset, format!("{what} is not supported"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comments {
    /// From `%` to the end of the line.
    Line,
    /// Also `/* … */`.
    LineAndBlock,
}

/// Stands on the first byte of a token. The text ends at the end of a line, so only a multi-line token can be cut.
#[derive(Debug)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    /// Where the last token ended.
    token_end: usize,
    comments: Comments,
    /// Whether the input goes on after the text.
    more: bool,
    /// The white space and comments so far, but for single spaces.
    gaps: &'a mut Vec<Range<usize>>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str, comments: Comments, more: bool, gaps: &'a mut Vec<Range<usize>>) -> Self {
        gaps.clear();
        let mut cursor = Self { text, offset: 0, token_end: 0, comments, more, gaps };
        cursor.advance(0);
        cursor
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn token_end(&self) -> usize {
        self.token_end
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// The next byte, or 0 at the end: the decoder lets no NUL through.
    #[inline]
    pub(crate) fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.offset).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn sees(&self, token: &str) -> bool {
        self.text.as_bytes()[self.offset..].starts_with(token.as_bytes())
    }

    /// Whether parsing ran into the end of the window, so that it must be tried again with more text.
    pub(crate) fn is_cut(&self) -> bool {
        self.more && (self.offset == self.text.len() || self.sees_open_comment())
    }

    fn sees_open_comment(&self) -> bool {
        self.comments == Comments::LineAndBlock && self.sees("/*")
    }

    /// Steps over a token of this length, and over the white space and comments after it.
    #[inline]
    pub(crate) fn advance(&mut self, length: usize) {
        self.offset += length;
        self.token_end = self.offset;
        self.offset += usize::from(self.peek() == b' ');
        if !matches!(self.peek(), b'&'..=b'.' | b'0'..=b'~') {
            self.skip_gap();
        }
    }

    fn skip_gap(&mut self) {
        let start = self.offset;
        loop {
            let rest = self.rest();
            self.offset += match rest.as_bytes() {
                [b' ' | b'\t' | b'\n' | b'\x0B' | b'\x0C', ..] => 1,
                [b'%', ..] => rest.find('\n').unwrap_or(rest.len()),
                // A no-break space, and the byte-order mark of a file that was appended.
                [0xC2, 0xA0, ..] => 2,
                [0xEF, 0xBB, 0xBF, ..] => 3,
                _ if self.sees_open_comment() => match rest[2..].find("*/") {
                    Some(length) => length + 4,
                    None => break,
                },
                _ => break,
            };
        }
        // Brackets and annotations have no limit on their number; past this one, a text is only folded less.
        if self.offset > start && self.gaps.len() < STATEMENT_SIZE {
            self.gaps.push(self.token_end..self.offset);
        }
    }

    /// Goes back to the start of an earlier token.
    pub(crate) fn rewind(&mut self, offset: usize) {
        while self.gaps.pop_if(|gap| gap.start > offset).is_some() {}
        self.offset = offset;
    }

    #[inline]
    pub(crate) fn eat(&mut self, token: &str) -> bool {
        let seen = self.sees(token);
        if seen {
            self.advance(token.len());
        }
        seen
    }

    #[inline]
    pub(crate) fn expect(&mut self, token: &str) -> Parsed {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// The letters, digits and underscores that come next. It does not advance.
    #[inline]
    pub(crate) fn word(&self) -> &'a str {
        let rest = self.rest();
        let ascii = rest.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_').unwrap_or(rest.len());
        if rest.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
            return &rest[..ascii];
        }
        &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())]
    }

    #[cold]
    pub(crate) fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found: String = match (self.word(), self.rest().chars().next()) {
            (_, None) => return Fault::malformed(self.token_end, format!("expected {what}, but the file ends")),
            _ if self.sees_open_comment() => return Fault::malformed(self.offset, "the comment has no `*/`"),
            ("", Some(character)) => character.into(),
            (word, _) => word.chars().take(40).collect(),
        };
        Fault::malformed(self.offset, format!("expected {what}, but found `{found}`"))
    }

    /// The fault of a multi-line token that starts here and has no end.
    pub(crate) fn unclosed<T>(&mut self, cause: &str) -> Parsed<T> {
        let start = std::mem::replace(&mut self.offset, self.text.len());
        Fault::malformed(start, cause)
    }

    #[inline]
    pub(crate) fn within(&self, count: usize, limit: usize, what: &str) -> Parsed {
        if count <= limit {
            return Ok(());
        }
        Fault::new(ErrorKind::Limit, self.offset, format!("past the limit of {limit} {what}"))
    }

    #[inline]
    pub(crate) fn check_arity(&self, arity: usize) -> Parsed {
        self.within(arity, ARITY, "arguments")
    }

    #[inline]
    pub(crate) fn check_size(&self, size: usize) -> Parsed {
        self.within(size, STATEMENT_SIZE, "symbols in one statement")
    }
}
