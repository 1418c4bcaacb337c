//! The output, written line by line within the budget.

use std::fmt::{Display, Write as _};
use std::io::Write;

use qar_budget::Budget;

use crate::{ExportError, Report};

/// Where an export goes.
pub(crate) struct Script<'a> {
    out: &'a mut dyn Write,
    pub budget: &'a Budget,
    weakened: bool,
}

impl<'a> Script<'a> {
    pub fn new(out: &'a mut dyn Write, budget: &'a Budget, weakened: bool) -> Self {
        Self { out, budget, weakened }
    }

    pub fn line(&mut self, text: impl Display) -> Result<(), ExportError> {
        self.budget.check()?;
        Ok(writeln!(self.out, "{text}")?)
    }

    /// The opening comment: `usage`, then the report. `mark` starts a comment in the target.
    pub fn header(&mut self, mark: &str, usage: &str, report: &Report) -> Result<(), ExportError> {
        for line in usage.lines() {
            self.line(format!("{mark} {line}").trim_end())?;
        }
        if !report.inputs.is_empty() || report.violations.is_some() {
            self.line(mark)?;
        }
        for (kind, bindings) in [("facts", &report.inputs), ("query", &report.queries)] {
            for binding in bindings {
                let (name, location) = (quoted(&binding.name), quoted(&binding.location));
                self.line(format_args!("{mark} {kind} {name}/{} in {location}", binding.arity))?;
            }
        }
        if let Some(location) = &report.violations {
            self.line(format_args!("{mark} violated constraints in {}", quoted(location)))?;
        }
        for statement in &report.omitted {
            let statement = quoted(statement);
            self.line(format_args!("{mark} Answers and violations may be missing: {statement} needs disjunction."))?;
        }
        if self.weakened {
            self.line(format_args!("{mark} Answers and violations may be missing: some statements were weakened."))?;
        }
        self.line("")
    }
}

/// A string literal of JSON and Python. It stays on one line, so it is also safe in a comment.
pub(crate) fn quoted(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            '\n' => literal.push_str("\\n"),
            _ if is_invisible(character) => _ = write!(literal, "\\u{:04x}", u32::from(character)),
            _ => literal.push(character),
        }
    }
    literal + "\""
}

/// Whether a terminal or an editor would act on the character rather than show it.
pub(crate) fn is_invisible(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// The items, with `separator` between them.
pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        _ = write!(text, "{}{item}", if index == 0 { "" } else { separator });
    }
    text
}
