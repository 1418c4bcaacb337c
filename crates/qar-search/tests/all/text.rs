//! Clauses as text: `~p(X) | r(X,f(X))`. The predicate `dom` is the domain.

use qar_budget::Budget;
use qar_clause::{Clause, ClauseId, Derivation, Literal, Meaning, Rule, Step};
use qar_search::{Verdict, search};
use qar_term::{Term, TermBank};

pub struct Input {
    pub bank: TermBank,
    pub derivation: Derivation,
}

impl Input {
    pub fn new(proofs: bool) -> Self {
        let (mut bank, mut derivation) = (TermBank::new(), Derivation::new(proofs));
        derivation.define(bank.predicate("dom", 1), Meaning::Domain);
        Self { bank, derivation }
    }

    pub fn clause(&mut self, text: &str) -> Clause {
        let literals = text.split('|').map(str::trim).filter(|literal| !literal.is_empty());
        Clause::new(literals.map(|literal| {
            let atom = self.term(&mut literal.trim_start_matches('~'), true);
            Literal::new(!literal.starts_with('~'), atom)
        }))
    }

    pub fn add(&mut self, clauses: &[impl AsRef<str>]) -> Vec<ClauseId> {
        let clauses: Vec<Clause> = clauses.iter().map(|text| self.clause(text.as_ref())).collect();
        (0..)
            .zip(clauses)
            .map(|(n, clause)| self.derivation.push(Step::new(clause, Rule::Input, &[]).with_statement(n)))
            .collect()
    }

    fn term(&mut self, text: &mut &str, is_atom: bool) -> Term {
        let name;
        (name, *text) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let mut arguments = Vec::new();
        if text.starts_with('(') {
            while !text.starts_with(')') {
                *text = &text[1..];
                arguments.push(self.term(text, false));
            }
            *text = &text[1..];
        }
        if let Some(variable) = ["X", "Y", "Z", "W"].iter().position(|&variable| variable == name) {
            return Term::var(variable);
        }
        let make = if is_atom { TermBank::predicate } else { TermBank::function };
        let symbol = make(&mut self.bank, name, arguments.len());
        self.bank.app(symbol, &arguments)
    }
}

/// Whether the clauses are satisfiable, if the search applies. It runs without and with proofs, which are replayed.
pub fn decide_with(clauses: &[impl AsRef<str>], on_constants: &[&str]) -> Option<bool> {
    let [plain, proved] = [false, true].map(|proofs| {
        let mut input = Input::new(proofs);
        let (clauses, on_constants) = (input.add(clauses), input.add(on_constants));
        match search(&mut input.bank, &mut input.derivation, &clauses, &on_constants, &Budget::unlimited()).unwrap() {
            Verdict::Refutation(id) => {
                assert!(input.derivation.clause(id).is_empty());
                if proofs {
                    super::replay::check(&mut input, id);
                }
                Some(false)
            }
            Verdict::Satisfiable => Some(true),
            Verdict::Inapplicable => None,
        }
    });
    assert_eq!(plain, proved);
    plain
}

pub fn decide(clauses: &[impl AsRef<str>]) -> Option<bool> {
    decide_with(clauses, &[])
}
