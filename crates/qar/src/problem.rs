//! All that some inputs say.

use hashbrown::{HashMap, HashSet};
use qar_eval::Facts;
use qar_formula::{FormulaBuilder, Node, Role, Statement};
use qar_program::{PredicateRole, Program};
use qar_term::{Symbol, Term, TermBank, View};

use crate::equations::Equation;
use crate::load::queries::width;
use crate::load::{Loader, Source};
use crate::tables::{self, Keep, Table};
use crate::{Error, Options, Phase};

/// Statements and facts, as a [`Loader`] read them.
///
/// [Solve](Self::solve) it, [answer](Self::answer) its queries, or [compile](Self::compile) it for other facts.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) bank: TermBank,
    pub(crate) statements: Vec<Statement>,
    pub(crate) facts: Facts,
    /// Ground equations that are neither merged in `facts` nor stated yet.
    pub(crate) equations: Vec<Equation>,
    /// The tables. `facts` has their rows only after [`Self::read_tables`].
    pub(crate) tables: Vec<Table>,
    /// The labels of TPTP's questions, which `solve` takes as conjectures.
    pub(crate) questions: HashSet<String>,
    /// Whether statements were weakened or dropped, so that only what follows is certain, and not what does not.
    pub(crate) weakened: bool,
    /// The most rows that each SPARQL query with a `LIMIT` gives.
    pub(crate) limits: HashMap<String, usize>,
    /// The OWL axioms that `statements` encode, as they are, for explanations.
    pub(crate) plain_forms: Vec<Statement>,
    /// What the translation of OWL takes for granted about the facts, for a rewriting to hold later ones to.
    pub(crate) conditions: Vec<Vec<String>>,
    /// The files of facts that are no tables, for the warning that nothing reads one.
    pub(crate) data_files: crate::warnings::DataFiles,
    pub(crate) loader: Loader,
    pub(crate) sources: Vec<Source>,
}

/// A query, a union of queries or a conjecture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub(crate) name: String,
    pub(crate) variables: Vec<String>,
}

impl Query {
    /// Its label.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The titles of its columns. A Boolean query has none.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }
}

impl Problem {
    /// Its queries and conjectures, in order. A union comes once.
    pub fn queries(&self) -> Vec<Query> {
        let mut seen = HashSet::new();
        let queries = self.statements.iter().filter(|query| width(query).is_some() && seen.insert(query.label()));
        queries.map(|query| Query { name: query.label().to_owned(), variables: self.titles(query) }).collect()
    }

    fn titles(&self, query: &Statement) -> Vec<String> {
        let Role::Query(columns) = query.role() else { return Vec::new() };
        let title = |&column: &Term| match self.bank.view(column) {
            View::Var(var) => query.variable_name(var),
            View::App(symbol, _) => self.bank.name(symbol).to_owned(),
        };
        columns.iter().map(title).collect()
    }

    /// Drops every query and conjecture but those of these names.
    pub fn select_queries(&mut self, names: &[impl AsRef<str>]) -> Result<(), Error> {
        Error::check_queries(names, self.queries())?;
        let is_named = |query: &Statement| names.iter().any(|name| name.as_ref() == query.label());
        self.statements.retain(|statement| width(statement).is_none() || is_named(statement));
        Ok(())
    }

    /// The predicates of the statements that have facts, or a table of their name.
    pub(crate) fn predicates_with_facts(&self) -> Vec<Symbol> {
        let tables: HashSet<&str> = self.tables.iter().map(|table| table.predicate.as_str()).collect();
        let has_facts = |&symbol: &Symbol| {
            let name = self.bank.name(symbol);
            tables.contains(name) || self.facts.table(name, self.bank.arity(symbol)).is_some()
        };
        self.predicates().filter(has_facts).collect()
    }

    fn predicates(&self) -> impl Iterator<Item = Symbol> {
        let is_users = |&symbol: &Symbol| symbol != Symbol::EQUALITY && !self.bank.is_fresh(symbol);
        self.bank.symbols().filter(|&symbol| self.bank.is_predicate(symbol)).filter(is_users)
    }

    /// Adds the tables' rows to the facts. Call it once.
    pub(crate) fn read_tables(&mut self, program: &Program, keep: Keep, options: &Options) -> Result<(), Error> {
        if !self.tables.is_empty() {
            options.monitor.phase(Phase::Reading);
            tables::load(&self.tables, program, keep, &mut self.facts, options)?;
        }
        Ok(())
    }

    /// Turns every fact, row and equation into a statement.
    pub(crate) fn state_facts(&mut self, options: &Options) -> Result<(), Error> {
        if !self.tables.is_empty() {
            self.read_tables(&self.signature(), Keep::Everything, options)?;
            self.tables.clear();
        }
        self.state_equations();
        let facts = std::mem::take(&mut self.facts);
        let mut ticker = options.budget.ticker();
        for table in facts.tables() {
            let predicate = self.bank.predicate(table.name(), table.arity());
            for row in table.rows() {
                ticker.tick()?;
                let arguments = Vec::from_iter(row.map(|value| self.bank.constant(facts.constant(value))));
                self.statements.push(axiom("", self.bank.app(predicate, &arguments)));
            }
        }
        Ok(())
    }

    /// A program without rules that declares the predicates and constants of the statements.
    pub(crate) fn signature(&self) -> Program {
        let mut program = Program::new();
        for symbol in self.predicates() {
            program.add_predicate(self.bank.name(symbol), self.bank.arity(symbol), PredicateRole::Input);
        }
        for constant in self.bank.symbols().filter_map(|symbol| self.bank.as_constant(symbol)) {
            program.add_constant(constant.owned());
        }
        program
    }
}

/// The statement that an atom holds.
pub(crate) fn axiom(label: &str, atom: Term) -> Statement {
    let mut formula = FormulaBuilder::new();
    let root = formula.add(Node::Atom(atom));
    Statement::new(label, Role::Axiom, formula.finish(root))
}
