//! The integration tests.

mod absence;
mod check;
mod formats;
mod minimal;
mod stories;

use qar_core::{Budget, Constant, Error, Outcome, Prover, Role, Statement, TermBank};
use qar_explain::{Explanation, Question};
use qar_formats::{Document, dlgp, tptp};
use qar_formula::{FormulaBuilder, Node};

/// Statements from text: TPTP if it starts with `fof` or `cnf`, else DLGP. Facts and equations become statements too.
struct Input {
    bank: TermBank,
    axioms: Vec<Statement>,
    queries: Vec<Statement>,
}

impl Input {
    fn new(text: &str) -> Self {
        let (mut document, budget) = (Document::default(), Budget::unlimited());
        let read = if text.starts_with("fof") || text.starts_with("cnf") { tptp::read } else { dlgp::read };
        read("in", text.as_bytes(), &mut document, &budget).unwrap();
        let Document { mut bank, statements, facts, same, .. } = document;
        let (queries, mut axioms): (Vec<_>, Vec<_>) =
            statements.into_iter().partition(|statement| *statement.role() != Role::Axiom);
        let state = |bank: &mut TermBank, predicate, arguments: &[Constant]| {
            let arguments = Vec::from_iter(arguments.iter().map(|argument| bank.constant(argument.as_deref())));
            let mut formula = FormulaBuilder::new();
            let root = formula.add(Node::Atom(bank.app(predicate, &arguments)));
            Statement::new("", Role::Axiom, formula.finish(root))
        };
        for fact in facts {
            let predicate = bank.predicate(&fact.predicate, fact.arguments.len());
            axioms.push(state(&mut bank, predicate, &fact.arguments).with_place(fact.place));
        }
        axioms
            .extend(same.into_iter().map(|sides| state(&mut bank, qar_core::Symbol::EQUALITY, &<[_; 2]>::from(sides))));
        Self { bank, axioms, queries }
    }

    /// Without a query, the question is why there is no model.
    fn question(&mut self, tuple: &[&str]) -> Question {
        let tuple = tuple.iter().map(|&name| self.bank.constant(Constant::Name(name))).collect();
        if self.queries.is_empty() { Question::inconsistency() } else { Question::answer(self.queries.clone(), tuple) }
    }

    fn explain(&mut self, tuple: &[&str]) -> Option<Explanation> {
        let question = self.question(tuple);
        qar_explain::explain(&mut self.bank, &self.axioms, &question, &Budget::unlimited(), refutes_within).unwrap()
    }
}

/// Whether the axioms contradict each other, or prove the conjecture among them.
fn refutes(bank: &mut TermBank, statements: &[Statement]) -> Result<bool, Error> {
    refutes_within(bank, statements, &Budget::unlimited())
}

fn refutes_within(bank: &mut TermBank, statements: &[Statement], budget: &Budget) -> Result<bool, Error> {
    let mut prover = Prover::new();
    prover.add_statements(bank, statements, budget)?;
    match prover.decide(bank, budget) {
        Outcome::Stopped(stop) => Err(stop.into()),
        outcome => Ok(matches!(outcome, Outcome::Refutation(_))),
    }
}
