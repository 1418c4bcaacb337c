//! Warnings about names that match nothing, which is how a slip of the pen turns into an empty answer.

use hashbrown::HashSet;
use qar_explain::nearest;
use qar_formats::{Warning, dlgp};
use qar_formula::{Node, Place, Statement};
use qar_program::{Argument, Constant, PredicateRole, Program};
use qar_term::Symbol;

use crate::load::Source;
use crate::load::queries::width;
use crate::{Options, Problem, Purpose};

/// After so many warnings of one kind, the others are only counted.
const MOST_WARNINGS: usize = 10;

/// A predicate's name and arity.
type Signature<'a> = (&'a str, usize);

impl Problem {
    /// Warns of query predicates that nothing else mentions, and of data files that no statement reads.
    pub(crate) fn warn_of_unmatched_names(&self, options: &Options) {
        let (mut in_axiom, mut in_query) = (vec![false; self.bank.symbols().len()], Vec::new());
        for statement in &self.statements {
            let predicates = statement.formula().atoms().filter_map(|atom| self.bank.head(atom));
            match width(statement) {
                None => predicates.for_each(|predicate| in_axiom[predicate.index()] = true),
                Some(_) => in_query.extend(predicates.map(|predicate| (predicate, statement))),
            }
        }
        let signature = |symbol| (self.bank.name(symbol), self.bank.arity(symbol));
        let of_axioms = || self.bank.symbols().filter(|symbol| in_axiom[symbol.index()]).map(signature);
        let tables: HashSet<&str> = self.tables.iter().map(|table| table.predicate.as_str()).collect();
        let has_facts = |(name, arity)| tables.contains(name) || self.facts.table(name, arity).is_some();
        let is_known = |predicate: Symbol| {
            predicate == Symbol::EQUALITY || in_axiom[predicate.index()] || has_facts(signature(predicate))
        };
        let mut seen = HashSet::new();
        let unknown = in_query.iter().filter(|&&(predicate, _)| !is_known(predicate) && seen.insert(predicate));
        let unknown = Vec::from_iter(unknown.filter(|(_, query)| is_positive(query)));
        warn(&unknown, "query predicates", options, |&&(predicate, query)| {
            let stored = self.facts.tables().iter().map(|table| (table.name(), table.arity()));
            let tabled = self.tables.iter().map(|table| (table.predicate.as_str(), self.bank.arity(predicate)));
            let (name, arity) = signature(predicate);
            let advice = advice((name, Some(arity)), &Vec::from_iter(of_axioms().chain(stored).chain(tabled)));
            let message =
                format!("the query {} asks for `{name}`, which no rule or fact mentions{advice}", query.label());
            Warning::new(query.place().cloned().unwrap_or_else(|| Place::new("", 0)), message)
        });
        if !self.statements.is_empty() && self.has_data_files() {
            let read = of_axioms().chain(in_query.iter().map(|&(predicate, _)| signature(predicate)));
            self.warn_of_unread_files(&Vec::from_iter(read), options);
        }
    }

    /// Warns of the data files that a saved rewriting does not read.
    pub(crate) fn warn_of_files_unread_by(&self, program: &Program, options: &Options) {
        let inputs = program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input);
        self.warn_of_unread_files(&Vec::from_iter(inputs.map(|(_, known)| (known.name(), known.arity()))), options);
    }

    /// A cell that was compiled before any input spelled it as a literal has become a name, and matches none.
    pub(crate) fn warn_of_literals_named_by(&self, program: &Program, options: &Options) {
        let facts = program.rules().iter().filter(|rule| rule.body().is_empty()).flat_map(|rule| rule.head());
        let names = facts.flat_map(|fact| fact.arguments()).filter_map(|argument| match *argument {
            Argument::Constant(id) if let Constant::Name(name) = program.constant(id) => Some(name.as_str()),
            _ => None,
        });
        let names: HashSet<&str> = names.collect();
        let is_twin = |constant: &Constant<&str>| matches!(constant, Constant::Literal { lexical, .. } if names.contains(lexical));
        let values = self.facts.values().take(if names.is_empty() { 0 } else { usize::MAX });
        if let Some(twin) = values.map(|value| self.facts.constant(value)).find(is_twin) {
            let message = format!(
                "the literal {} does not match the name of that spelling in the rewriting's own facts; \
                 if those come from a table, give it to `eval` and not to `rewrite`",
                dlgp::constant(twin)
            );
            options.monitor.warning(&Warning::new(Place::new("the data", 0), message));
        }
    }

    fn has_data_files(&self) -> bool {
        !self.tables.is_empty() || !self.data_files.files.is_empty()
    }

    fn warn_of_unread_files(&self, read: &[Signature<'_>], options: &Options) {
        let names: HashSet<&str> = read.iter().map(|&(name, _)| name).collect();
        let signatures: HashSet<Signature<'_>> = read.iter().copied().collect();
        let tables = self.tables.iter().filter(|table| !names.contains(table.predicate.as_str()));
        let tables = tables.map(|table| (table.file.as_str(), table.predicate.as_str(), None));
        let others = self.data_files.files.iter().filter_map(|(file, predicates)| {
            let (name, arity) = predicates.first()?;
            let is_read = predicates.iter().any(|(name, arity)| signatures.contains(&(name.as_str(), *arity)));
            (!is_read).then_some((file.as_str(), name.as_str(), Some(*arity)))
        });
        warn(&Vec::from_iter(tables.chain(others)), "data files", options, |&(file, name, arity)| {
            let message =
                format!("no rule or query reads this file: none mentions `{name}`{}", advice((name, arity), read));
            Warning::new(Place::new(file, 0), message)
        });
    }
}

/// The predicates of each file that was given as data, and is no table.
#[derive(Clone, Debug, Default)]
pub(crate) struct DataFiles {
    files: Vec<(String, Vec<(String, usize)>)>,
    /// Whether the last of them is being read.
    open: bool,
}

impl DataFiles {
    /// A file with more predicates than these is taken to be read, so that noting a fact stays cheap.
    const MOST_PREDICATES: usize = 16;

    pub fn begin(&mut self, source: &Source) {
        self.open = source.purpose == Purpose::Data;
        self.files.extend(self.open.then(|| (source.name.clone(), Vec::new())));
    }

    pub fn note(&mut self, predicate: &str, arity: usize) {
        let Some((_, known)) = self.files.last_mut().filter(|_| self.open) else { return };
        if !known.iter().rev().any(|known| known.1 == arity && known.0 == predicate) {
            known.push((predicate.to_owned(), arity));
            self.open = self.files.pop_if(|(_, known)| known.len() > Self::MOST_PREDICATES).is_none();
        }
    }
}

/// A conjecture with negations or implications can follow though nothing else mentions its predicates.
fn is_positive(query: &Statement) -> bool {
    !query.formula().nodes().any(|(_, node)| matches!(node, Node::Not(_) | Node::Implies(..) | Node::Iff(..)))
}

/// The same name at another arity, or else the nearest name.
fn advice((name, arity): (&str, Option<usize>), known: &[Signature<'_>]) -> String {
    if let Some(((_, other), arity)) = known.iter().find(|known| known.0 == name).zip(arity) {
        return format!(" with {arity} argument{}; elsewhere it has {other}", if arity == 1 { "" } else { "s" });
    }
    let nearest = nearest(name, known.iter().map(|&(name, _)| name));
    nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default()
}

fn warn<T>(cases: &[T], kind: &str, options: &Options, warning: impl Fn(&T) -> Warning) {
    for (index, warning) in cases.iter().take(MOST_WARNINGS).map(warning).enumerate() {
        let others = cases.len() - index - 1;
        if index + 1 == MOST_WARNINGS && others > 0 {
            let message = format!("{} (and likewise for {others} more {kind})", warning.message());
            return options.monitor.warning(&Warning::new(warning.place().clone(), message));
        }
        options.monitor.warning(&warning);
    }
}
