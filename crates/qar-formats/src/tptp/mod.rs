//! TPTP's `fof` and `cnf`, with `include`.

mod formula;
mod input;
mod number;
mod postfix;
mod write;

use std::io::Read;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_formula::Role;

use self::input::{Input, Parser, Use};
pub use self::write::{constant, name, write};
use crate::limits::{INCLUDE_DEPTH, INCLUDES};
use crate::syntax::{Comments, Source, Window};
use crate::{ErrorKind, Origin, ReadError, Sink, Warning};

/// Reads TPTP from `input`, which messages call `file`. [`Sink::include`] opens the files that it includes.
///
/// A `question` is a query for the variables of its outermost `?`.
///
/// ```
/// let text = "fof(pets, axiom, ![X]: (cat(X) => pet(X))).  cnf(tom, axiom, cat(tom)).";
/// let mut document = qar_formats::Document::default();
/// qar_formats::tptp::read("in.p", text.as_bytes(), &mut document, &qar_budget::Budget::unlimited())?;
/// assert_eq!(document.statements[0].text(), Some("![X]: (cat(X) => pet(X))"));
/// assert_eq!(document.facts[0].predicate, "cat");
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
pub fn read(file: &str, mut input: impl Read, sink: &mut dyn Sink, budget: &Budget) -> Result<(), ReadError> {
    let (parser, open, selections, whole) = Default::default();
    Reader { sink, budget, parser, open, selections, whole, includes: 0 }.file(file, &mut input)
}

struct Reader<'a> {
    sink: &'a mut dyn Sink,
    budget: &'a Budget,
    parser: Parser,
    /// The chain of files that are being read.
    open: Vec<String>,
    /// For each open include with a list of names, whether each name was found.
    selections: Vec<HashMap<String, bool>>,
    /// The files that were included whole, and need not be again.
    whole: HashSet<String>,
    includes: usize,
}

impl Reader<'_> {
    fn file(&mut self, file: &str, input: &mut dyn Read) -> Result<(), ReadError> {
        self.open.push(file.to_owned());
        let mut window = Window::new(file, input, Comments::LineAndBlock, self.budget)?;
        while let Some((input, source)) = window.next(|cursor| self.parser.input(cursor))? {
            match input {
                Input::Include { file, names } => self.include(&file, names, source.origin(""))?,
                Input::Formula { clause, role, text } if self.is_selected() => {
                    self.formula(clause, role, text, source)?
                }
                Input::Formula { .. } => {}
            }
        }
        window.take_warning().into_iter().for_each(|warning| self.sink.warning(warning));
        self.open.pop();
        Ok(())
    }

    fn is_selected(&mut self) -> bool {
        let name = &self.parser.name;
        self.selections.iter_mut().rev().all(|names| names.get_mut(name).map(|found| *found = true).is_some())
    }

    fn include(&mut self, name: &str, names: Option<Vec<String>>, origin: Origin<'_>) -> Result<(), ReadError> {
        let error = |kind, cause: String| ReadError::new(kind, cause).at(origin.file(), origin.line());
        self.includes += 1;
        if self.open.len() > INCLUDE_DEPTH || self.includes > INCLUDES {
            let cause = format!("`{name}` is past the limit of {INCLUDES} includes, {INCLUDE_DEPTH} deep");
            return Err(error(ErrorKind::Limit, cause));
        }
        let opened = self.sink.include(name, origin.file());
        let mut included = opened.map_err(|cause| error(ErrorKind::Io, format!("cannot include `{name}`: {cause}")))?;
        if let Some(at) = self.open.iter().position(|file| *file == included.file) {
            let cause = format!("the includes form a cycle: {} -> {}", self.open[at..].join(" -> "), included.file);
            return Err(error(ErrorKind::Malformed, cause));
        }
        let Some(names) = names else {
            let repeated = self.selections.is_empty() && !self.whole.insert(included.file.clone());
            return if repeated { Ok(()) } else { self.file(&included.file, &mut included.input) };
        };
        self.selections.push(names.iter().map(|name| (name.clone(), false)).collect());
        self.file(&included.file, &mut included.input)?;
        let found = self.selections.pop().unwrap_or_default();
        match names.iter().find(|&name| found.get(name) != Some(&true)) {
            Some(missing) => Err(error(ErrorKind::Malformed, format!("`{name}` has no formula named `{missing}`"))),
            None => Ok(()),
        }
    }

    fn formula(&mut self, clause: bool, role: Use, text: Range<usize>, source: Source<'_>) -> Result<(), ReadError> {
        let Parser { name, formula } = &mut self.parser;
        let (origin, postfix) = (source.origin(name), &mut formula.postfix);
        if let Some(what) = formula.distinct {
            self.sink.distinct(what, origin)?;
        }
        match postfix.as_fact().filter(|_| role == Use::Axiom) {
            Some((Some(predicate), arguments)) => return self.sink.fact(predicate, &arguments, origin),
            Some((None, sides)) => return self.sink.same(sides[0], sides[1], origin),
            None => {}
        }
        if clause {
            postfix.close();
        } else if let Some(var) = formula.free {
            let variable = &postfix.variables.names()[var.index()];
            let message = format!("no quantifier binds {variable} in {name}, so it stands for some value, not for all");
            self.sink.warning(Warning::new(source.place(), message));
        }
        let role = match role {
            Use::Axiom => Role::Axiom,
            Use::Conjecture => Role::Conjecture,
            Use::Question => Role::Query(postfix.open()),
        };
        let statement = source.statement(name, role, postfix.build(self.sink.bank()), text);
        self.sink.statement(statement.with_variable_names(postfix.variables.take()))
    }
}
