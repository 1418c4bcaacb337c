//! A formula with what the user said about it.

use std::fmt;
use std::sync::Arc;

use qar_term::{Term, Var};

use crate::Formula;

/// Where a statement stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    file: Arc<str>,
    line: usize,
}

impl Place {
    /// A line of a file, counted from 1. Line 0 stands for the file as a whole.
    pub fn new(file: impl Into<Arc<str>>, line: usize) -> Self {
        Self { file: file.into(), line }
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, or 0.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line == 0 { f.write_str(&self.file) } else { write!(f, "{}:{}", self.file, self.line) }
    }
}

/// What a statement's formula is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It holds. Its free variables are unknown values: they are quantified existentially.
    Axiom,
    /// A function-free rule that holds of everything, but need only be applied to constants. Whoever makes one
    /// vouches that other statements cover the invented values, as in the encoding of a transitive property.
    AxiomOnConstants,
    /// Does it follow? Its free variables are quantified existentially. Several conjectures must all follow.
    Conjecture,
    /// For which values of these terms does it follow? Its other free variables are quantified existentially.
    /// Queries with one label form a union.
    Query(Vec<Term>),
}

/// One axiom, rule, constraint, conjecture or query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    label: String,
    role: Role,
    formula: Formula,
    place: Option<Place>,
    variable_names: Vec<String>,
    text: Option<String>,
}

impl Statement {
    /// A statement. Its label may be empty, unless it is a query.
    pub fn new(label: impl Into<String>, role: Role, formula: Formula) -> Self {
        Self { label: label.into(), role, formula, place: None, variable_names: Vec::new(), text: None }
    }

    /// Gives it another label.
    #[must_use]
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Gives it another role.
    #[must_use]
    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// Gives it another formula, over the same variables.
    #[must_use]
    pub fn with_formula(self, formula: Formula) -> Self {
        Self { formula, ..self }
    }

    /// Says where it stands.
    #[must_use]
    pub fn with_place(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    /// Gives the user's names of its variables, by their numbers.
    #[must_use]
    pub fn with_variable_names(mut self, names: Vec<String>) -> Self {
        self.variable_names = names;
        self
    }

    /// Gives the text to show for it, in the user's own syntax.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.text = Some(text.into());
        self
    }

    /// Its label.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// What it is for.
    pub fn role(&self) -> &Role {
        &self.role
    }

    /// Its formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// Where it stands, if that is known.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// The text to show for it, if it has one.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The user's name of a variable, or else `X` and its number.
    pub fn variable_name(&self, var: Var) -> String {
        self.variable_names.get(var.index()).cloned().unwrap_or_else(|| var.to_string())
    }
}

/// Names the statement in a message: `label (file:line)`.
impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.label.as_str(), &self.place) {
            ("", None) => f.write_str("an unlabelled statement"),
            ("", Some(place)) => write!(f, "the statement at {place}"),
            (label, None) => f.write_str(label),
            (label, Some(place)) => write!(f, "{label} ({place})"),
        }
    }
}
