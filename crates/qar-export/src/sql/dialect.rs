//! How each database spells names and texts.

use crate::Dialect;
use crate::mapping::Identifier;
use crate::names::Style;
use crate::script::{is_invisible, join};

impl Dialect {
    /// DuckDB ignores case even in quotes. PostgreSQL cuts a name at 63 bytes, and finds its own `pg_` tables first.
    pub(super) fn style(self) -> Style {
        match self {
            Self::DuckDb => Style { clean: visible, ignores_case: true, longest: usize::MAX },
            Self::Postgres => Style {
                clean: |name| if name.starts_with("pg_") { format!("_{}", visible(name)) } else { visible(name) },
                ignores_case: false,
                longest: 63,
            },
        }
    }

    /// The name that an identifier of a mapping stands for.
    pub(super) fn resolve(self, identifier: &Identifier) -> String {
        if self == Self::Postgres && !identifier.quoted {
            identifier.text.to_ascii_lowercase()
        } else {
            identifier.text.clone()
        }
    }

    /// A text as an expression on one line, whatever the session's settings.
    pub(super) fn literal(self, text: &str) -> String {
        let plain = |text: &str| format!("'{}'", text.replace('\'', "''"));
        match self {
            Self::Postgres if text.contains(|character| character == '\\' || is_invisible(character)) => {
                let escaped = text.chars().map(|character| match character {
                    '\\' => "\\\\".to_owned(),
                    _ if is_invisible(character) => format!("\\u{:04x}", u32::from(character)),
                    _ => character.to_string(),
                });
                format!("E{}", plain(&String::from_iter(escaped)))
            }
            Self::DuckDb if text.contains(is_invisible) => {
                let pieces = text.split_inclusive(is_invisible).map(|piece| match piece.strip_suffix(is_invisible) {
                    Some(start) => format!("{}, chr({})", plain(start), piece.chars().last().map_or(0, u32::from)),
                    None => plain(piece),
                });
                format!("concat({})", join(pieces, ", "))
            }
            _ => plain(text),
        }
    }

    /// A user's column as text that is equal only to itself, whatever the column's type and collation.
    pub(super) fn as_text(self, column: &str) -> String {
        let collation = if self == Self::DuckDb { "C" } else { "default" };
        format!("CAST({column} AS text) COLLATE \"{collation}\"")
    }
}

/// Names have no escapes in DuckDB, so of the control characters only a tab and a line break stay.
fn visible(name: &str) -> String {
    let hidden = |character| is_invisible(character) && !matches!(character, '\t' | '\n');
    if name.is_empty() { "_".to_owned() } else { name.replace(hidden, "_") }
}

pub(super) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A PL/pgSQL block, quoted by a tag that is not in it.
pub(super) fn block(code: &str) -> String {
    let longest = code.split('$').map(|piece| piece.len() - piece.trim_start_matches('q').len()).max().unwrap_or(0);
    let tag = "q".repeat(longest + 1);
    format!("DO ${tag}$\n{code}\n${tag}$;")
}
