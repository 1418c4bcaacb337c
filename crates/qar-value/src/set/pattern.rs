//! XML Schema's regular expressions, respelt for the `regex` crates.

use std::fmt::Write;
use std::iter::Peekable;
use std::str::Chars;

use regex_automata::meta::Regex;
use regex_syntax::hir::Hir;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";
/// The blocks of Unicode that we know. `regex-syntax` has none.
const BLOCKS: [(&str, &str); 6] = [
    ("IsBasicLatin", r"\x00-\x7F"),
    ("IsLatin-1Supplement", r"\x80-\xFF"),
    ("IsLatinExtended-A", r"\u0100-\u017F"),
    ("IsLatinExtended-B", r"\u0180-\u024F"),
    ("IsGreek", r"\u0370-\u03FF"),
    ("IsCyrillic", r"\u0400-\u04FF"),
];
const MOST_PATTERN_BYTES: usize = 1 << 14;
/// The most bytes that an automaton may take.
pub(super) const SIZE_LIMIT: usize = 1 << 23;

/// Why there is no [`Pattern`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Malformed,
    /// It is too large, or names a block that we do not know.
    Unsupported,
}

/// A regular expression that must match the whole text.
#[derive(Debug)]
pub(super) struct Pattern {
    pub(super) hir: Hir,
    regex: Regex,
}

impl Pattern {
    pub(super) fn new(text: &str) -> Result<Self, Failure> {
        if text.len() > MOST_PATTERN_BYTES {
            return Err(Failure::Unsupported);
        }
        let hir = regex_syntax::parse(&format!(r"\A(?:{})\z", respell(text)?)).map_err(|error| match error {
            regex_syntax::Error::Parse(error) if is_too_large(error.kind()) => Failure::Unsupported,
            _ => Failure::Malformed,
        })?;
        let config = Regex::config().nfa_size_limit(Some(SIZE_LIMIT));
        let regex = Regex::builder().configure(config).build_from_hir(&hir).map_err(|_| Failure::Unsupported)?;
        Ok(Self { hir, regex })
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }
}

fn is_too_large(error: &regex_syntax::ast::ErrorKind) -> bool {
    use regex_syntax::ast::ErrorKind::{DecimalInvalid, NestLimitExceeded};
    matches!(error, NestLimitExceeded(_) | DecimalInvalid)
}

fn push_literal(out: &mut String, character: char) {
    let _ = write!(out, r"\x{{{:X}}}", u32::from(character));
}

/// XML Schema has no anchors and no flags, other escapes, and `[a-z-[aeiou]]` for the difference of two classes.
fn respell(pattern: &str) -> Result<String, Failure> {
    let (mut out, mut rest, mut open) = (String::new(), pattern.chars().peekable(), 0_usize);
    while let Some(character) = rest.next() {
        match character {
            '\\' => escape(&mut rest, &mut out)?,
            '[' => class(&mut rest, &mut out)?,
            '.' => out += r"[^\n\r]",
            '(' => (open, out) = (open + 1, out + "(?:"),
            ')' => (open, out) = (open.checked_sub(1).ok_or(Failure::Malformed)?, out + ")"),
            '{' => {
                out.push('{');
                out.extend(std::iter::from_fn(|| rest.next_if(|next| next.is_ascii_digit() || *next == ',')));
                out.push(rest.next_if_eq(&'}').ok_or(Failure::Malformed)?);
            }
            '|' | '*' | '+' | '?' => out.push(character),
            _ => push_literal(&mut out, character),
        }
    }
    Ok(out)
}

/// A class, after its `[`. The difference `[^a-[b]]` becomes `[[^a]--[[b]]]`.
fn class(rest: &mut Peekable<Chars<'_>>, out: &mut String) -> Result<(), Failure> {
    let mut depth = 0;
    'group: loop {
        depth += 1;
        *out += if rest.next_if_eq(&'^').is_some() { "[[^" } else { "[[" };
        // Whether a `-` here would make a range.
        let (start, mut after_single, mut in_range) = (out.len(), false, false);
        loop {
            let character = rest.next().ok_or(Failure::Malformed)?;
            let before = out.len();
            match character {
                ']' if out.len() == start => return Err(Failure::Malformed),
                ']' => break 'group,
                '-' if rest.next_if_eq(&'[').is_some() => break,
                '-' if after_single && rest.peek() != Some(&']') => out.push('-'),
                '\\' => escape(rest, out)?,
                _ => push_literal(out, character),
            }
            after_single = out[before..].starts_with(r"\x") && !in_range;
            in_range = &out[before..] == "-";
        }
        *out += "]--";
    }
    for _ in 1..depth {
        rest.next_if_eq(&']').ok_or(Failure::Malformed)?;
    }
    *out += &"]".repeat(depth + 1);
    Ok(())
}

/// An escape, after its backslash.
fn escape(rest: &mut Peekable<Chars<'_>>, out: &mut String) -> Result<(), Failure> {
    let letter = rest.next().ok_or(Failure::Malformed)?;
    let members = match letter.to_ascii_lowercase() {
        's' => r"\x20\t\n\r".to_owned(),
        'd' => r"\p{Nd}".to_owned(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'i' => NAME_START.to_owned(),
        'c' => [NAME_START, NAME_REST].concat(),
        'p' => {
            rest.next_if_eq(&'{').ok_or(Failure::Malformed)?;
            let name: String = std::iter::from_fn(|| rest.next_if(|next| *next != '}')).collect();
            rest.next().ok_or(Failure::Malformed)?;
            match BLOCKS.iter().find(|block| block.0 == name) {
                Some(block) => block.1.to_owned(),
                None if name.starts_with("Is") => return Err(Failure::Unsupported),
                None => format!(r"\p{{gc={name}}}"),
            }
        }
        _ => {
            let character = match letter {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                _ if letter.is_ascii_punctuation() => letter,
                _ => return Err(Failure::Malformed),
            };
            push_literal(out, character);
            return Ok(());
        }
    };
    let _ = write!(out, "[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" });
    Ok(())
}
