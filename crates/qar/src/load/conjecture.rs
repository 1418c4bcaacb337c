//! Reads a whole file as something to be proved.

use std::io;

use hashbrown::HashMap;
use qar_formats::{ErrorKind, Included, Origin, ReadError, Sink, Warning};
use qar_formula::{FormulaBuilder, Node, NodeId, Place, Role, Statement};
use qar_term::{Constant, Symbol, Term, TermBank};

use super::Source;

/// Passes axioms on as conjectures, and all the facts as one conjecture in which unknown values are variables.
pub(super) struct Conjectures<'a> {
    sink: &'a mut dyn Sink,
    source: &'a Source,
    facts: FormulaBuilder,
    atoms: Vec<NodeId>,
    unknowns: HashMap<String, Term>,
    has_statement: bool,
}

impl<'a> Conjectures<'a> {
    pub fn new(sink: &'a mut dyn Sink, source: &'a Source) -> Self {
        Self {
            sink,
            source,
            facts: FormulaBuilder::new(),
            atoms: Vec::new(),
            unknowns: HashMap::new(),
            has_statement: false,
        }
    }

    /// Passes the facts on. A file that says nothing conjectures ⊤.
    pub fn finish(mut self) -> Result<(), ReadError> {
        if self.atoms.is_empty() && self.has_statement {
            return Ok(());
        }
        let root = self.facts.add(Node::And(self.atoms));
        let statement = Statement::new(self.source.stem.as_str(), Role::Conjecture, self.facts.finish(root));
        self.sink.statement(statement.with_place(Place::new(self.source.name.as_str(), 0)))
    }

    fn add(&mut self, predicate: Symbol, arguments: &[Constant<&str>]) {
        let bank = self.sink.bank();
        let terms = Vec::from_iter(arguments.iter().map(|&argument| match argument {
            Constant::Unknown(label) => {
                let next = Term::var(self.unknowns.len());
                *self.unknowns.entry_ref(label).or_insert(next)
            }
            named => bank.constant(named),
        }));
        self.atoms.push(self.facts.add(Node::Atom(bank.app(predicate, &terms))));
    }
}

fn has_unknown(statement: &Statement, bank: &TermBank) -> bool {
    let constant = |&term: &Term| bank.as_constant(bank.head(term)?);
    let mut arguments = statement.formula().atoms().flat_map(|atom| bank.args(atom));
    arguments.any(|term| matches!(constant(term), Some(Constant::Unknown(_))))
}

impl Sink for Conjectures<'_> {
    fn bank(&mut self) -> &mut TermBank {
        self.sink.bank()
    }

    fn statement(&mut self, statement: Statement) -> Result<(), ReadError> {
        if has_unknown(&statement, self.sink.bank()) {
            let cause = format!("{statement} has an unknown value, which only the facts of a conjecture may have");
            return Err(ReadError::new(ErrorKind::Unsupported, cause));
        }
        self.has_statement = true;
        self.sink.statement(statement.with_role(Role::Conjecture))
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], _: Origin<'_>) -> Result<(), ReadError> {
        let predicate = self.sink.bank().predicate(predicate, arguments.len());
        self.add(predicate, arguments);
        Ok(())
    }

    fn same(&mut self, left: Constant<&str>, right: Constant<&str>, _: Origin<'_>) -> Result<(), ReadError> {
        self.add(Symbol::EQUALITY, &[left, right]);
        Ok(())
    }

    fn distinct(&mut self, what: &str, origin: Origin<'_>) -> Result<(), ReadError> {
        self.sink.distinct(what, origin)
    }

    fn warning(&mut self, warning: Warning) {
        self.sink.warning(warning);
    }

    fn include(&mut self, name: &str, from: &str) -> io::Result<Included> {
        self.sink.include(name, from)
    }
}
