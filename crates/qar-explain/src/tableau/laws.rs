//! The rules that no statement spells out: what exists, and what equality means.

use std::collections::BTreeSet;

use qar_term::{Symbol, Term, TermBank, Var};

use super::rules::{Case, Origin, Rule, Rules};

impl Rules {
    /// Adds the laws that the rules so far need.
    pub fn add_laws(&mut self, bank: &mut TermBank) {
        let mut symbols = BTreeSet::new();
        for rule in &self.rules {
            for &atom in rule.body.iter().chain(rule.cases.iter().flat_map(|case| &case.atoms)) {
                bank.for_each_subterm(atom, |term| symbols.extend(bank.head(term)));
            }
        }
        let has_equality = symbols.contains(&Symbol::EQUALITY);
        let has_domain = symbols.remove(&self.domain);
        let (predicates, functions): (Vec<_>, Vec<_>) = symbols.iter().partition(|&&symbol| bank.is_predicate(symbol));
        if has_equality {
            self.add_equality(bank, &predicates);
        }
        if has_equality || has_domain {
            self.add_domain(bank, &functions);
        }
    }

    /// Whether some rule asks what exists.
    pub fn needs_domain(&self) -> bool {
        self.rules.iter().any(|rule| rule.origin == Origin::Domain)
    }

    fn add_domain(&mut self, bank: &mut TermBank, functions: &[Symbol]) {
        for &function in functions {
            let arguments = Vec::from_iter((0..bank.arity(function)).map(Term::var));
            let body = arguments.iter().map(|&argument| bank.app(self.domain, &[argument])).collect();
            let value = bank.app(function, &arguments);
            self.add_law(Origin::Domain, body, bank.app(self.domain, &[value]), arguments.len());
        }
        let x = Var::new(0);
        let something = Case { invents: vec![(x, x)], atoms: vec![bank.app(self.domain, &[x.into()])] };
        self.rules.push(Rule { origin: Origin::Domain, body: Vec::new(), cases: vec![something], variables: 1 });
    }

    /// Replacement in both directions, so that a step needs an equation only as it was derived. With reflexivity,
    /// replacement in equations gives symmetry and transitivity.
    fn add_equality(&mut self, bank: &mut TermBank, predicates: &[Symbol]) {
        let x = Term::var(0);
        self.add_law(Origin::Equality, vec![bank.app(self.domain, &[x])], bank.app(Symbol::EQUALITY, &[x, x]), 1);
        for &predicate in predicates {
            if self.subformulas.contains_key(&predicate) {
                continue;
            }
            let before = Vec::from_iter((0..bank.arity(predicate)).map(Term::var));
            let new = Term::var(before.len());
            for (position, &old) in before.iter().enumerate() {
                let mut after = before.clone();
                after[position] = new;
                for sides in [[old, new], [new, old]] {
                    let body = vec![bank.app(predicate, &before), bank.app(Symbol::EQUALITY, &sides)];
                    self.add_law(Origin::Equality, body, bank.app(predicate, &after), before.len() + 1);
                }
            }
        }
    }

    fn add_law(&mut self, origin: Origin, body: Vec<Term>, head: Term, variables: usize) {
        let cases = vec![Case { invents: Vec::new(), atoms: vec![head] }];
        self.rules.push(Rule { origin, body, cases, variables });
    }
}
