//! Facts as statements with their places. Evaluation keeps no places, so the inputs are read again.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use qar_eval::{Evaluation, Facts, Support, Value};
use qar_formats::Origin;
use qar_formula::Statement;
use qar_program::PredicateRole;
use qar_term::{Constant, Term, TermBank};

use crate::equations::Equation;
use crate::load::queries::width;
use crate::problem::axiom;
use crate::tables::Keep;
use crate::{Error, Options, Problem};

fn fact(bank: &mut TermBank, predicate: &str, arguments: &[Constant<&str>], origin: Origin<'_>) -> Statement {
    let predicate = bank.predicate(predicate, arguments.len());
    let arguments = Vec::from_iter(arguments.iter().map(|&argument| bank.constant(argument)));
    axiom(origin.label(), bank.app(predicate, &arguments)).with_place(origin.place())
}

/// Rows of the representatives of equal values.
type Rows = HashSet<Vec<Option<Value>>>;

impl Problem {
    /// The first fact in the inputs for each fact of the support. Only the tables that have one are read.
    pub(super) fn place_facts(
        &mut self,
        support: &Support<'_>,
        evaluation: &Evaluation,
        options: &Options,
    ) -> Result<Vec<Statement>, Error> {
        let (program, facts) = (evaluation.program(), evaluation.facts());
        let class = |constant: &Constant<&str>| facts.value(*constant).map(|value| facts.representative(value));
        // For each predicate and set of columns that evaluation has read, the rows that are still to be found.
        let mut wanted: HashMap<&str, BTreeMap<Vec<bool>, Rows>> = HashMap::new();
        for fact in support.facts() {
            let predicate = program.predicate(fact.predicate());
            if predicate.role() == PredicateRole::Input {
                let read = fact.arguments().iter().map(|&argument| argument != Facts::UNREAD).collect();
                let row = fact.arguments().iter().filter(|&&argument| argument != Facts::UNREAD).map(class);
                wanted.entry(predicate.name()).or_default().entry(read).or_default().insert(row.collect());
            }
        }
        self.tables.retain(|table| wanted.contains_key(table.predicate.as_str()));
        let (mut bank, mut statements, mut row) = (self.bank.clone(), Vec::new(), Vec::new());
        self.for_each_fact(options, |predicate, arguments, origin| {
            for (read, rows) in wanted.get_mut(predicate).into_iter().flatten() {
                if !rows.is_empty() && read.len() == arguments.len() {
                    row.clear();
                    row.extend(
                        arguments.iter().zip(read).filter(|(_, read)| **read).map(|(argument, _)| class(argument)),
                    );
                    statements.extend(rows.remove(&row).then(|| fact(&mut bank, predicate, arguments, origin)));
                }
            }
        })?;
        self.bank = bank;
        Ok(statements)
    }

    /// Turns every fact and row into a statement with its place.
    pub(super) fn state_facts_in_place(&mut self, options: &Options) -> Result<(), Error> {
        // Reading the tables as the engines do reports their faults.
        self.read_tables(&self.signature(), Keep::Everything, options)?;
        self.state_equations();
        let (mut bank, mut statements) = (self.bank.clone(), Vec::new());
        self.for_each_fact(options, |predicate, arguments, origin| {
            statements.push(fact(&mut bank, predicate, arguments, origin));
        })?;
        self.statements.extend(statements);
        (self.bank, self.facts, self.tables) = (bank, Facts::new(), Vec::new());
        Ok(())
    }

    /// The equations about what is equal to a constant of the statements, of the queries or of the tuple.
    pub(super) fn equations_about(
        &mut self,
        equations: Vec<Equation>,
        facts: &Facts,
        statements: [&Vec<Statement>; 2],
        tuple: &[Term],
    ) -> Vec<Statement> {
        let queries = self.statements.iter().filter(|statement| width(statement).is_some());
        let atoms = statements.into_iter().flatten().chain(queries).flat_map(|statement| statement.formula().atoms());
        let terms = atoms.flat_map(|atom| self.bank.args(atom)).chain(tuple);
        let class =
            |&term: &Term| Some(facts.representative(facts.value(self.bank.as_constant(self.bank.head(term)?)?)?));
        let classes: HashSet<Value> = terms.filter_map(class).collect();
        let about = equations.iter().filter(|equation| classes.contains(&facts.representative(equation.side())));
        about.map(|equation| equation.statement(&mut self.bank, facts)).collect()
    }
}
