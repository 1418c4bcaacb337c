//! Rules as facts and clauses for the chase.
//!
//! ```text
//!  A(x) → B(x) ∨ ∃y (C(x, y) ∧ D(y))     becomes     A(x) → B(x) ∨ case(x)
//!                                                    case(x) → C(x, f(x))
//!                                                    case(x) → D(f(x))
//! ```
//!
//! The first clause has the variables of the rule, so each of its instances gives an instance of the rule.

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_chase::{Chase, Error, Outcome};
use qar_clause::{Clause, ClauseId, Derivation, Literal, Rule as Reason, Step};
use qar_eval::Facts;
use qar_term::{Symbol, Term, TermBank};

use super::symbols::{Invention, Symbols};
use crate::rules::{Case, Rule, Rules};

pub(super) struct Clauses {
    /// The chase's own bank, which has all the terms here.
    pub own: TermBank,
    pub symbols: Symbols,
    derivation: Derivation,
    /// The rule of each clause that has a rule's body.
    pub rules: HashMap<ClauseId, usize>,
    /// The first rule that states each fact.
    facts: HashMap<Term, usize>,
    /// Likewise for the equations between constants, which may come back with their sides swapped.
    equations: HashMap<[Term; 2], usize>,
    /// Every statement of a fact, in order, with its rule.
    pub stated: Vec<(Term, usize)>,
    /// The other rules, in the chase's terms.
    pub exported: Vec<Exported>,
}

/// The atoms of a rule that states more than facts. Its existential variables are Skolem terms.
pub(super) struct Exported {
    pub rule: usize,
    pub body: Vec<Term>,
    pub head: Vec<Term>,
}

impl Clauses {
    pub fn new(bank: &TermBank, rules: &Rules, budget: &Budget) -> Result<Self, Stop> {
        let mut clauses = Self::without_constraints(bank, rules, budget)?;
        for (number, rule) in rules.rules.iter().enumerate().filter(|(_, rule)| rule.cases.is_empty()) {
            let body = clauses.export(bank, &rule.body);
            let id = clauses.add(&body, &[]);
            clauses.rules.insert(id, number);
        }
        Ok(clauses)
    }

    /// A rule without cases gets no clause, though it is among the [exported](Self::exported) ones.
    pub fn without_constraints(bank: &TermBank, rules: &Rules, budget: &Budget) -> Result<Self, Stop> {
        let (own, symbols, facts, equations, stated, exported) = Default::default();
        let derivation = Derivation::new(true);
        let mut clauses = Self { own, symbols, derivation, rules: HashMap::new(), facts, equations, stated, exported };
        for (number, rule) in rules.rules.iter().enumerate() {
            budget.check()?;
            clauses.add_rule(bank, number, rule, budget)?;
        }
        Ok(clauses)
    }

    fn add_rule(&mut self, bank: &TermBank, number: usize, rule: &Rule, budget: &Budget) -> Result<(), Stop> {
        let (body, mut head, mut ticker) = (self.export(bank, &rule.body), Vec::new(), budget.ticker());
        match &rule.cases[..] {
            [] => {}
            [case] if case.invents.is_empty() => {
                for atom in self.export(bank, &case.atoms) {
                    ticker.tick()?;
                    if body.is_empty() && self.own.is_ground(atom) && self.own.depth(atom) == 1 {
                        match sorted_sides(&self.own, atom) {
                            Some(sides) => self.equations.entry(sides).or_insert(number),
                            None => self.facts.entry(atom).or_insert(number),
                        };
                        self.stated.push((atom, number));
                    } else {
                        let id = self.add(&body, &[atom]);
                        self.rules.insert(id, number);
                        head.push(atom);
                    }
                }
            }
            cases => {
                let mut disjuncts = Vec::new();
                for (index, case) in cases.iter().enumerate() {
                    ticker.tick()?;
                    disjuncts.push(self.add_case(bank, (number, index), case, &mut head));
                }
                let id = self.add(&body, &disjuncts);
                self.rules.insert(id, number);
            }
        }
        if !head.is_empty() || rule.cases.is_empty() {
            self.exported.push(Exported { rule: number, body, head });
        }
        Ok(())
    }

    /// Gives the atom that stands for a case, and adds the atoms that it implies to `head`.
    fn add_case(&mut self, bank: &TermBank, (rule, index): (usize, usize), case: &Case, head: &mut Vec<Term>) -> Term {
        let atoms = self.export(bank, &case.atoms);
        if let ([], &[only]) = (&case.invents[..], &atoms[..]) {
            head.push(only);
            return only;
        }
        let predicate = self.own.fresh_predicate("case", case.frontier.len());
        let name = self.own.app(predicate, &case.frontier);
        let mut witnesses = HashMap::new();
        for &(variable, _) in &case.invents {
            let invention = Invention { rule, case: index, variable };
            let function = self.symbols.skolem(&mut self.own, invention, case.frontier.len());
            witnesses.insert(variable, self.own.app(function, &case.frontier));
        }
        for atom in atoms {
            let atom = self.own.substitute(atom, |var| witnesses.get(&var).copied().unwrap_or(var.into()));
            self.add(&[name], &[atom]);
            head.push(atom);
        }
        name
    }

    fn export(&mut self, bank: &TermBank, atoms: &[Term]) -> Vec<Term> {
        atoms.iter().map(|&atom| self.symbols.export(bank, &mut self.own, atom)).collect()
    }

    /// The rule that states a fact. `bank` is the one that the chase has made of [`Self::own`].
    pub fn rule_of_fact(&self, bank: &TermBank, fact: Term) -> Option<usize> {
        sorted_sides(bank, fact).map_or_else(|| self.facts.get(&fact), |sides| self.equations.get(&sides)).copied()
    }

    pub fn add(&mut self, body: &[Term], head: &[Term]) -> ClauseId {
        let literals = body.iter().copied().map(Literal::negative).chain(head.iter().copied().map(Literal::positive));
        self.derivation.push(Step::new(Clause::new(literals), Reason::Input, &[]))
    }

    /// Runs the chase, unless it refuses a clause. The clauses are used up.
    pub fn run(&mut self, chase: Chase, budget: &Budget) -> Result<Option<Outcome>, Stop> {
        for definition in std::mem::take(&mut self.symbols.definitions) {
            self.add(&[], &[definition]);
        }
        let (own, mut facts) = (&self.own, Facts::new());
        let predicates = Vec::from_iter(self.stated.iter().filter_map(|&(atom, _)| own.head(atom)));
        for (&(atom, _), &predicate) in self.stated.iter().zip(&predicates) {
            let row = own.args(atom).iter().filter_map(|&argument| own.as_constant(own.head(argument)?));
            match Vec::from_iter(row)[..] {
                [left, right] if predicate == Symbol::EQUALITY => facts.equate(left, right)?,
                ref row => facts.insert(own.name(predicate), row.iter().copied())?,
            }
        }
        let ids = Vec::from_iter(self.derivation.ids());
        let store = (own.clone(), std::mem::take(&mut self.derivation));
        match chase.with_facts(predicates).compile_clauses(store, &ids, budget) {
            Ok(compiled) => compiled.run(facts, budget).map(Some),
            Err(Error::Stopped(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }
}

/// The sides of an atom that is an equation, whichever way round it is written.
fn sorted_sides(bank: &TermBank, atom: Term) -> Option<[Term; 2]> {
    bank.sides(atom).map(|[left, right]| [left.min(right), left.max(right)])
}
