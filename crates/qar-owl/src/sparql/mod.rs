//! SPARQL `SELECT` and `ASK` as unions of conjunctive queries.
//!
//! A variable that is not selected may match an unnamed individual, as a blank node does.
//!
//! ```
//! use qar_budget::Budget;
//! use qar_formats::Document;
//!
//! let text = "PREFIX : <http://example.org/> SELECT ?x { { ?x a :Cat } UNION { ?x :owns [] } } LIMIT 10";
//! let mut sink = Document::default();
//! let modifiers = qar_owl::sparql::read("pets.rq", "pets", text.as_bytes(), &mut sink, &Budget::unlimited())?;
//! assert_eq!((sink.statements.len(), modifiers.limit), (2, Some(10)));
//! # Ok::<(), qar_formats::ReadError>(())
//! ```

mod lexer;
mod parser;
mod triples;

use std::io::Read;

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_formats::limits::LINE_BYTES;
use qar_formats::{Decoder, ErrorKind, ReadError, Sink};
use qar_formula::{FormulaBuilder, Node, Place, Role, Statement};
use qar_term::{Symbol, Term, TermBank};

use self::parser::{Parser, Query};
use crate::limits;
use crate::vocabulary::{NAMED, THING};

/// What a query says of its answers as a whole. The caller applies this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modifiers {
    /// The most rows to give.
    pub limit: Option<usize>,
    /// Whether it is a `SELECT`. Without variables that gives one empty row or none, where `ASK` gives true or false.
    pub select: bool,
}

/// Reads a query, which messages call `file`, and gives the sink a statement named `label` for each part of its union.
pub fn read(
    file: &str,
    label: &str,
    input: impl Read,
    sink: &mut dyn Sink,
    budget: &Budget,
) -> Result<Modifiers, ReadError> {
    let mut decoder = Decoder::new(file, input, budget)?.with_line_ends(crate::syntax::line_ends::outside_strings);
    let mut bytes = Vec::new();
    (&mut decoder).take(LINE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    limits::check(bytes.len(), LINE_BYTES, "bytes in one query").map_err(|error| error.at(file, 0))?;
    decoder.take_warning().into_iter().for_each(|warning| sink.warning(warning));
    let text = String::from_utf8_lossy(&bytes);
    let line = |offset: usize| 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    // The parser makes a constant of each class too. In the sink's bank that would count as an individual.
    let mut scratch = TermBank::new();
    let mut parser = Parser::new(&text, &mut scratch, budget);
    let query =
        parser.query().map_err(|error| error.at(file, line(parser.offset())).in_line(&text, parser.offset()))?;
    drop(parser);
    let place = Place::new(file, line(query.offset));
    let mut copier = Copier { from: &scratch, symbols: HashMap::new() };
    for branch in &query.branches {
        budget.check()?;
        let statement =
            statement(&query, branch, label, &mut copier, sink.bank()).map_err(|error| error.at(file, place.line()))?;
        sink.statement(statement.with_place(place.clone()))?;
    }
    Ok(Modifiers { limit: query.limit, select: query.select })
}

fn unsupported(cause: impl Into<String>) -> ReadError {
    ReadError::new(ErrorKind::Unsupported, cause)
}

/// Takes atoms from one bank to another.
struct Copier<'a> {
    from: &'a TermBank,
    symbols: HashMap<Symbol, Symbol>,
}

impl Copier<'_> {
    fn atom(&mut self, atom: Term, to: &mut TermBank, variable: &mut dyn FnMut(Term) -> Term) -> Term {
        let from = self.from;
        let Some(head) = from.head(atom) else { return variable(atom) };
        // The arguments are constants and variables, so this goes one level deep.
        let arguments = Vec::from_iter(from.args(atom).iter().map(|&argument| self.atom(argument, to, variable)));
        let symbol = *self.symbols.entry(head).or_insert_with(|| match from.as_constant(head) {
            Some(constant) => {
                let constant = to.constant(constant);
                to.head(constant).unwrap_or(head)
            }
            None if head == Symbol::EQUALITY => head,
            None => to.predicate(from.name(head), arguments.len()),
        });
        to.app(symbol, &arguments)
    }
}

/// One conjunctive query, with its variables numbered from 0.
fn statement(
    query: &Query,
    atoms: &[Term],
    label: &str,
    copier: &mut Copier<'_>,
    bank: &mut TermBank,
) -> Result<Statement, ReadError> {
    let name =
        |variable: Term| variable.as_var().and_then(|var| query.names.get(var.index())).cloned().unwrap_or_default();
    let bound: HashSet<Term> = atoms.iter().flat_map(|&atom| copier.from.args(atom)).copied().collect();
    if let Some(&unbound) = query.selected.iter().find(|variable| !bound.contains(*variable)) {
        let cause = format!("?{} is selected, but a pattern leaves it unbound, which is not supported", name(unbound));
        return Err(unsupported(cause));
    }
    let (mut numbers, mut names) = (HashMap::new(), Vec::new());
    let mut renumber = |variable: Term| {
        *numbers.entry(variable).or_insert_with(|| {
            names.push(name(variable));
            Term::var(names.len() - 1)
        })
    };
    let answers = query.selected.iter().map(|&variable| renumber(variable)).collect();
    let mut formula = FormulaBuilder::new();
    let mut conjuncts = Vec::new();
    for &atom in atoms {
        let mut copy = copier.atom(atom, bank, &mut renumber);
        // What is selected or written out has a name anyway.
        if let [member] = *copier.from.args(atom)
            && copier.from.head(atom).is_some_and(|class| copier.from.name(class) == NAMED)
            && (member.as_var().is_none() || query.selected.contains(&member))
        {
            let (thing, member) = (bank.predicate(THING, 1), bank.args(copy).to_vec());
            copy = bank.app(thing, &member);
        }
        conjuncts.push(formula.add(Node::Atom(copy)));
    }
    let root = formula.add(Node::And(conjuncts));
    Ok(Statement::new(label, Role::Query(answers), formula.finish(root)).with_variable_names(names))
}
