//! Reads a whole file as something to be proved.

use std::io;

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_formats::{ErrorKind, Included, Origin, ReadError, Sink, Warning, dlgp};
use qar_formula::{FormulaBuilder, Node, NodeId, Place, Role, Statement};
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::source::Source;
use crate::{Edition, claims};

/// Passes axioms on as conjectures, and all the facts as one conjecture in which unknown values are variables.
///
/// Queries of one label stay a union, and what the file calls `@top` is true of everything, so it is no claim.
pub(super) struct Conjectures<'a> {
    sink: &'a mut dyn Sink,
    source: &'a Source,
    facts: FormulaBuilder,
    atoms: Vec<NodeId>,
    unknowns: HashMap<String, Term>,
    /// The statements, with the members of a union together.
    claims: Vec<Vec<Statement>>,
    /// Where each union is among the claims.
    unions: HashMap<String, usize>,
    tops: HashSet<String>,
    is_empty: bool,
    edition: Edition,
}

impl<'a> Conjectures<'a> {
    pub fn new(sink: &'a mut dyn Sink, source: &'a Source, edition: Edition) -> Self {
        Self {
            sink,
            source,
            facts: FormulaBuilder::new(),
            atoms: Vec::new(),
            unknowns: HashMap::new(),
            claims: Vec::new(),
            unions: HashMap::new(),
            tops: HashSet::new(),
            is_empty: true,
            edition,
        }
    }

    /// Passes the conjectures on. A file that says nothing conjectures ⊤.
    pub fn finish(mut self, budget: &Budget) -> Result<(), ReadError> {
        if self.is_empty {
            self.sink.warning(Warning::new(Place::new(self.source.name.as_str(), 0), "the file is empty"));
        }
        let has_claims = !self.claims.is_empty();
        for mut members in self.claims {
            let first = members.remove(0);
            let claim = match members.is_empty() {
                true => first.with_role(Role::Conjecture),
                false => claims::combine(&first, &members, Node::Or, self.sink.bank(), budget)?,
            };
            self.sink.statement(claim)?;
        }
        if self.atoms.is_empty() && has_claims {
            return Ok(());
        }
        let root = self.facts.add(Node::And(self.atoms));
        let statement = Statement::new(self.source.stem.as_str(), Role::Conjecture, self.facts.finish(root));
        self.sink.statement(statement.with_place(Place::new(self.source.name.as_str(), 0)))
    }

    fn add(&mut self, predicate: Symbol, arguments: &[Constant<&str>]) {
        self.is_empty = false;
        let bank = self.sink.bank();
        if is_top(predicate, &self.tops, bank) {
            return;
        }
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

fn is_top(predicate: Symbol, tops: &HashSet<String>, bank: &TermBank) -> bool {
    bank.arity(predicate) == 1 && tops.contains(bank.name(predicate))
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

    fn statement(&mut self, mut statement: Statement) -> Result<(), ReadError> {
        if has_unknown(&statement, self.sink.bank()) {
            let cause = format!("{statement} has an unknown value, which only the facts of a conjecture may have");
            return Err(ReadError::new(ErrorKind::Unsupported, cause));
        }
        self.is_empty = false;
        if !self.tops.is_empty() {
            let bank = &*self.sink.bank();
            let is_top = |atom| bank.head(atom).is_some_and(|predicate| is_top(predicate, &self.tops, bank));
            if statement.label() == dlgp::TOP && statement.formula().atoms().all(is_top) {
                return Ok(());
            }
            let image = |atom| if is_top(atom) { Node::And(Vec::new()) } else { Node::Atom(atom) };
            let formula = statement.formula().map_atoms(|builder, atom| builder.add(image(atom)));
            statement = statement.with_formula(formula);
        }
        let is_member = matches!(statement.role(), Role::Query(_)) && !statement.label().is_empty();
        let index = match is_member && self.edition == Edition::Current {
            true => *self.unions.entry_ref(statement.label()).or_insert(self.claims.len()),
            false => self.claims.len(),
        };
        self.claims.resize_with(self.claims.len().max(index + 1), Vec::new);
        self.claims[index].push(statement);
        Ok(())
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

    fn top(&mut self, predicate: &str, _: Origin<'_>) {
        if self.edition == Edition::Current {
            self.tops.insert(predicate.to_owned());
        }
    }

    fn warning(&mut self, warning: Warning) {
        self.sink.warning(warning);
    }

    fn include(&mut self, name: &str, from: &str) -> io::Result<Included> {
        self.sink.include(name, from)
    }
}
