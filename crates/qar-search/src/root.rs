//! The root problem: the function-free clauses on the constants.
//!
//! A clause is instantiated only when all its conditions have been true. Until then the instance holds, since an atom
//! that the solver has not made true is false.

use std::ops::ControlFlow;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_sat::{Core, Lit, Outcome};
use qar_term::{Symbol, Term, TermBank};

use crate::join::Index;
use crate::problem::{Problem, Source, for_each_assignment, instantiate};
use crate::theory::Theory;

#[derive(Debug)]
struct Rule<'a> {
    source: &'a Source,
    conditions: Vec<Term>,
    /// The variables in no condition, which range over all constants.
    unguarded: Vec<usize>,
}

/// Where a predicate is a condition.
#[derive(Debug, Default)]
struct Uses {
    /// A rule and the position among its conditions.
    places: Vec<(usize, usize)>,
    is_joined: bool,
}

#[derive(Debug)]
pub(crate) struct Root<'a> {
    pub ground: Ground<'a>,
    rules: Vec<Rule<'a>>,
    uses: HashMap<Symbol, Uses>,
    reached: Index,
    /// For each predicate, the rules `A → B` with it in `B`, and that `B`, which has all variables of the rule.
    reversible: HashMap<Symbol, Vec<(usize, Term)>>,
    /// How many of the solver's facts were looked at for a step backwards.
    retreated: usize,
}

/// The instances so far.
#[derive(Debug)]
pub(crate) struct Ground<'a> {
    pub theory: Theory,
    constants: &'a [Term],
    literals: Vec<Lit>,
}

impl<'a> Root<'a> {
    pub fn new(bank: &mut TermBank, problem: &'a Problem, proofs: bool, ticker: &mut Ticker<'_>) -> Result<Self, Stop> {
        let mut ground = Ground { theory: Theory::new(proofs), constants: &problem.constants, literals: Vec::new() };
        let (mut rules, mut uses) = (Vec::new(), HashMap::<Symbol, Uses>::new());
        let mut reversible = HashMap::<Symbol, Vec<_>>::new();
        for source in problem.sources.iter().filter(|source| source.skolem.is_none()) {
            ticker.tick()?;
            let conditions: Vec<Term> = source.conditions().collect();
            let mut guarded = vec![false; source.width];
            conditions.iter().for_each(|&atom| bank.for_each_var(atom, |variable| guarded[variable.index()] = true));
            let unguarded = source.variables.iter().copied().filter(|&variable| !guarded[variable]).collect();
            let rule = Rule { source, conditions, unguarded };
            if source.variables.is_empty() || rule.conditions.is_empty() {
                ground.add(bank, &rule, &vec![None; source.width], ticker)?;
                continue;
            }
            for (position, predicate) in rule.conditions.iter().filter_map(|&atom| bank.head(atom)).enumerate() {
                let uses = uses.entry(predicate).or_default();
                uses.places.push((rules.len(), position));
                uses.is_joined |= rule.conditions.len() > 1;
            }
            if let ([_], [_, _], Some(head)) = (
                &rule.conditions[..],
                &source.literals[..],
                source.literals.iter().find(|literal| literal.is_positive()),
            ) && rule.unguarded.is_empty()
                && source.variables.iter().all(|&variable| bank.args(head.atom()).contains(&Term::var(variable)))
            {
                reversible.entry(head.predicate(bank)).or_default().push((rules.len(), head.atom()));
            }
            rules.push(rule);
        }
        Ok(Self { ground, rules, uses, reached: Index::default(), reversible, retreated: 0 })
    }

    /// Finds a model, or gives the empty clause.
    pub fn refute(&mut self, bank: &mut TermBank, ticker: &mut Ticker<'_>) -> Result<Option<Core>, Stop> {
        loop {
            match self.ground.theory.solver.solve(&[], ticker)? {
                Outcome::Model => return Ok(None),
                Outcome::Unsatisfiable(core) => return Ok(Some(core)),
                Outcome::Reached(atoms) => {
                    for atom in atoms {
                        self.reach(bank, atom, ticker)?;
                        self.retreat(bank, ticker)?;
                    }
                }
            }
        }
    }

    /// Takes one step back from an atom that is false for good. With one such step for each step forward, a path between
    /// a fact and a goal is found from both ends, in the square root of the time.
    fn retreat(&mut self, bank: &mut TermBank, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        while let Some(&fact) = self.ground.theory.solver.facts().get(self.retreated) {
            self.retreated += 1;
            let Some(atom) = self.ground.theory.atom(fact.atom()).filter(|_| fact.is_negative()) else { continue };
            let Some(rules) = bank.head(atom).and_then(|predicate| self.reversible.get(&predicate)) else { continue };
            return rules.iter().try_for_each(|&(rule, head)| {
                self.ground.add_matches(bank, &self.rules[rule], (&mut [head], atom), &self.reached, ticker)
            });
        }
        Ok(())
    }

    /// Adds the instances that waited for this atom alone.
    fn reach(&mut self, bank: &mut TermBank, number: usize, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let Some(atom) = self.ground.theory.atom(number) else { return Ok(()) };
        let Some((&predicate, uses)) = bank.head(atom).and_then(|head| self.uses.get_key_value(&head)) else {
            return Ok(());
        };
        if uses.is_joined {
            self.reached.insert(bank, predicate, atom);
        }
        let mut conditions = Vec::new();
        for &(rule, position) in &uses.places {
            let rule = &self.rules[rule];
            conditions.clone_from(&rule.conditions);
            conditions.swap(0, position);
            self.ground.add_matches(bank, rule, (&mut conditions, atom), &self.reached, ticker)?;
        }
        Ok(())
    }
}

impl Ground<'_> {
    /// Adds the instances in which the first pattern is `seed`, and the others are reached.
    fn add_matches(
        &mut self,
        bank: &mut TermBank,
        rule: &Rule<'_>,
        (patterns, seed): (&mut [Term], Term),
        reached: &Index,
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        if self.theory.solver.is_refuted() {
            return Ok(());
        }
        reached.join(bank, (patterns, rule.source.width), seed, ticker, |bank, values, ticker| {
            self.add(bank, rule, values, ticker)?;
            Ok(if self.theory.solver.is_refuted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }

    fn add(
        &mut self,
        bank: &mut TermBank,
        rule: &Rule<'_>,
        matched: &[Option<Term>],
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        let mut values: smallvec::SmallVec<[Term; 8]> =
            matched.iter().map(|value| value.unwrap_or(self.constants[0])).collect();
        for_each_assignment(&mut values, &rule.unguarded, self.constants, |values| {
            self.literals.clear();
            for literal in &rule.source.literals {
                ticker.tick()?;
                let atom = self.theory.intern(instantiate(bank, literal.atom(), values), true);
                self.literals.push(Lit::new(literal.is_positive(), atom));
            }
            self.theory.add_instance(&mut self.literals, rule.source.into(), values);
            Ok(())
        })
    }
}
