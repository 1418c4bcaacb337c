//! The grammar of a mapping.
//!
//! ```text
//! entry     = predicate ["/" arity] "=" source  |  "*" "=" "none"
//! predicate = word | <iri> | "string"
//! source    = "none" | table ["(" column {"," column} ")"] | SELECT … | WITH …
//! ```
//!
//! An entry starts a line, and a `SELECT` goes on while lines are indented. `#` starts a comment, except in SQL.

use qar_formats::{ErrorKind, ReadError};

use super::{Entry, Identifier, Mapping, Source};

pub(super) fn mapping(text: &str, file: &str) -> Result<Mapping, ReadError> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let mut parser = Parser { text: &text, rest: &text, counted: (0, 1) };
    let mut mapping = Mapping { file: file.to_owned(), ..Mapping::default() };
    loop {
        parser.rest = parser.rest.trim_start();
        if parser.rest.is_empty() {
            return Ok(mapping);
        }
        if let Err(cause) = parser.entry(&mut mapping) {
            return Err(ReadError::new(ErrorKind::Malformed, cause)
                .in_line(&text, parser.offset())
                .at(file, parser.line()));
        }
    }
}

/// On failure, the cause. The parser then stands at the fault.
type Parsed<T> = Result<T, &'static str>;

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    /// An offset and its line.
    counted: (usize, usize),
}

impl<'a> Parser<'a> {
    fn entry(&mut self, mapping: &mut Mapping) -> Parsed<()> {
        if self.eat('*') {
            mapping.closed = self.eat('=') && self.keyword("none");
            if !mapping.closed {
                return Err("expected `* = none`, which says that no other predicate has facts");
            }
        } else if !self.rest.starts_with('#') {
            let (line, name) = (self.line(), self.predicate()?);
            let arity = self.eat('/').then(|| self.take(char::is_numeric).parse().map_err(|_| "expected an arity"));
            let mut arity = arity.transpose()?;
            if !self.eat('=') {
                return Err("expected `=` after the predicate");
            }
            let source = self.source()?;
            if let Some(Source::Table { columns, .. }) = &source
                && !columns.is_empty()
                && arity.replace(columns.len()).is_some_and(|stated| stated != columns.len())
            {
                return Err("the number of columns is not the arity");
            }
            mapping.entries.entry(name).or_default().push(Entry { line, arity, source });
        }
        self.eat(';');
        if self.eat('#') {
            self.take(|character| character != '\n');
        }
        if self.rest.is_empty() || self.rest.starts_with('\n') { Ok(()) } else { Err("expected the end of the line") }
    }

    fn predicate(&mut self) -> Parsed<String> {
        if let Some(rest) = self.rest.strip_prefix('<') {
            self.rest = rest;
            let iri = self.take(|character| !matches!(character, '>' | '\n'));
            return if self.eat('>') { Ok(iri.to_owned()) } else { Err("expected `>`") };
        }
        if self.rest.starts_with('"') {
            return self.string();
        }
        match self.take(|character| !character.is_whitespace() && !"=/(".contains(character)) {
            "" => Err("expected a predicate"),
            word => Ok(word.to_owned()),
        }
    }

    /// A string as the header of a script spells it.
    fn string(&mut self) -> Parsed<String> {
        let (mut text, mut characters) = (String::new(), self.rest[1..].chars());
        loop {
            text.push(match characters.next() {
                None | Some('\n') => return Err("the string is not closed"),
                Some('"') => break,
                Some('\\') => match characters.next() {
                    Some(plain @ ('"' | '\\')) => plain,
                    Some('n') => '\n',
                    Some('u') => {
                        let digits = String::from_iter(characters.by_ref().take(4));
                        let code = u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32);
                        code.ok_or("expected four hexadecimal digits after \\u")?
                    }
                    _ => return Err("the escapes of a string are \\\", \\\\, \\n and \\uXXXX"),
                },
                Some(other) => other,
            });
        }
        self.rest = characters.as_str();
        Ok(text)
    }

    fn source(&mut self) -> Parsed<Option<Source>> {
        if let Some(indented) = self.rest.strip_prefix('\n').filter(|next| next.starts_with([' ', '\t'])) {
            self.rest = indented.trim_start_matches([' ', '\t']);
        }
        let start = self.rest;
        if self.keyword("none") {
            return Ok(None);
        }
        if self.keyword("select") || self.keyword("with") {
            self.rest = start;
            return Ok(Some(Source::Select(self.select()?.to_owned())));
        }
        let path = self.identifiers('.')?;
        let columns = if self.eat('(') { self.identifiers(',')? } else { Vec::new() };
        if !columns.is_empty() && !self.eat(')') {
            return Err("expected `,` or `)`");
        }
        Ok(Some(Source::Table { path, columns }))
    }

    fn identifiers(&mut self, separator: char) -> Parsed<Vec<Identifier>> {
        let mut identifiers = Vec::new();
        while identifiers.is_empty() || self.eat(separator) {
            let quoted = self.rest.starts_with('"');
            let text = if quoted { self.quotation("\"")?.replace("\"\"", "\"") } else { self.take(is_word).to_owned() };
            if text.is_empty() {
                return Err("expected a table, a column, a SELECT or `none`");
            }
            identifiers.push(Identifier { text, quoted });
        }
        Ok(identifiers)
    }

    /// One query. It must be whole, since it is pasted between parentheses.
    fn select(&mut self) -> Parsed<&'a str> {
        let (start, mut depth) = (self.rest, 0_usize);
        while let Some(character) = self.rest.chars().next().filter(|&character| character != ';') {
            match character {
                '\'' => _ = self.quotation("'")?,
                '"' => _ = self.quotation("\"")?,
                '-' if self.rest.starts_with("--") => _ = self.take(|character| character != '\n'),
                '/' if self.rest.starts_with("/*") => {
                    self.rest = self.rest[2..].split_once("*/").ok_or("the comment is not closed")?.1;
                }
                '\n' => {
                    let next = self.rest.trim_start();
                    let is_indented = !self.rest[..self.rest.len() - next.len()].ends_with('\n');
                    if next.is_empty() || next.starts_with('#') || !(is_indented || depth > 0) {
                        break;
                    }
                    self.rest = next;
                }
                _ => {
                    depth += usize::from(character == '(');
                    depth = depth.checked_sub(usize::from(character == ')')).ok_or("this `)` closes nothing")?;
                    self.rest = &self.rest[character.len_utf8()..];
                }
            }
        }
        if depth > 0 { Err("expected `)`") } else { Ok(start[..start.len() - self.rest.len()].trim_end()) }
    }

    /// What stands between two SQL quotes. A doubled quote does not end it.
    fn quotation(&mut self, quote: &str) -> Parsed<&'a str> {
        let mut rest = self.rest;
        while let Some(inside) = rest.strip_prefix(quote) {
            rest = inside.split_once(quote).ok_or("the quote is not closed")?.1;
        }
        let inside = &self.rest[1..self.rest.len() - rest.len() - 1];
        self.rest = rest;
        Ok(inside)
    }

    fn keyword(&mut self, word: &str) -> bool {
        let start = self.rest;
        let found = self.take(is_word).eq_ignore_ascii_case(word) && !self.rest.starts_with('.');
        if !found {
            self.rest = start;
        }
        found
    }

    /// Skips blanks, and `mark` with the blanks after it if it is next.
    fn eat(&mut self, mark: char) -> bool {
        let is_blank = |character: char| character.is_whitespace() && character != '\n';
        self.take(is_blank);
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start_matches(is_blank)).is_some()
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|character| !wanted(character)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn line(&mut self) -> usize {
        let (offset, line) = self.counted;
        self.counted = (self.offset(), line + self.text[offset..self.offset()].matches('\n').count());
        self.counted.1
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}
