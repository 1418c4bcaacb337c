//! Flat clauses, and the search for a model of them.
//!
//! A clause is instantiated only when all its conditions (its negated atoms) have been true. Until then the instance
//! holds, since an atom that the solver has not made true is false.

use std::ops::ControlFlow;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_clause::{Literal, Rule};
use qar_sat::{Core, Lit, Outcome, Tuning};
use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::join::Index;
use crate::{Instances, Premise, Source, for_each_assignment, instantiate};

/// A flat clause, ready to be instantiated.
#[derive(Debug)]
struct Pattern {
    literals: Vec<Literal>,
    premise: Premise,
    /// The length of a substitution for it.
    width: usize,
    conditions: Vec<Term>,
    /// The variables in no condition, which range over the universe.
    unguarded: Vec<usize>,
}

/// Where a predicate is a condition.
#[derive(Debug, Default)]
struct Uses {
    /// A rule and the position among its conditions.
    places: Vec<(usize, usize)>,
    is_joined: bool,
}

/// How a call of [`Grounder::solve`] ends.
#[derive(Debug)]
pub enum Progress {
    /// The solver's true atoms, with the certain ones, are a model.
    Model,
    /// No model has all the assumptions.
    Unsatisfiable(Core),
    /// These atoms of [watched](Grounder::watch) predicates are true for the first time. Add their clauses, and call
    /// again.
    Reached(Vec<Term>),
}

/// Flat clauses with those of their instances that a search has needed so far.
#[derive(Debug)]
pub struct Grounder {
    /// The instances.
    pub instances: Instances,
    universe: Vec<Term>,
    rules: Vec<Pattern>,
    uses: HashMap<Symbol, Uses>,
    watched: HashSet<Symbol>,
    reached: Index,
    /// For each predicate, the rules `A → B` with it in `B`, and that `B`, which has all variables of the rule.
    reversible: HashMap<Symbol, Vec<(usize, Term)>>,
    /// How many of the solver's facts were looked at for a step backwards.
    retreated: usize,
}

impl Grounder {
    /// A grounder without clauses. A variable that is in no condition ranges over the `universe`.
    pub fn new(proofs: bool, tuning: Tuning, universe: Vec<Term>) -> Self {
        let (rules, uses, watched, reached, reversible) = Default::default();
        Self {
            instances: Instances::new(proofs, tuning),
            universe,
            rules,
            uses,
            watched,
            reached,
            reversible,
            retreated: 0,
        }
    }

    /// Has [`Self::solve`] pause at the new atoms of this predicate.
    pub fn watch(&mut self, predicate: Symbol) {
        self.watched.insert(predicate);
    }

    /// Adds a flat clause whose variables are numbered below `width`. All clauses come before the first search.
    pub fn add_clause(
        &mut self,
        bank: &mut TermBank,
        literals: &[Literal],
        width: usize,
        premise: Premise,
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        let conditions = Vec::from_iter(literals.iter().filter(|it| it.is_negative()).map(|it| it.atom()));
        let (mut occurs, mut guarded) = (vec![false; width], vec![false; width]);
        literals.iter().for_each(|literal| bank.for_each_var(literal.atom(), |var| occurs[var.index()] = true));
        conditions.iter().for_each(|&atom| bank.for_each_var(atom, |var| guarded[var.index()] = true));
        let unguarded = (0..width).filter(|&variable| occurs[variable] && !guarded[variable]).collect();
        let rule = Pattern { literals: literals.to_vec(), premise, width, conditions, unguarded };
        if rule.conditions.is_empty() || !occurs.contains(&true) {
            return rule.instantiate(bank, &vec![None; width], &self.universe, &mut self.instances, ticker);
        }
        for (position, predicate) in rule.conditions.iter().filter_map(|&atom| bank.head(atom)).enumerate() {
            let uses = self.uses.entry(predicate).or_default();
            uses.places.push((self.rules.len(), position));
            uses.is_joined |= rule.conditions.len() > 1;
        }
        let head = literals.iter().find(|literal| literal.is_positive());
        if let ([_], [_, _], Some(head)) = (&rule.conditions[..], literals, head)
            && rule.unguarded.is_empty()
            && (0..width).all(|variable| !occurs[variable] || bank.args(head.atom()).contains(&Term::var(variable)))
        {
            self.reversible.entry(head.predicate(bank)).or_default().push((self.rules.len(), head.atom()));
        }
        let (is_disjunction, mut conditions) = (literals.len() > rule.conditions.len() + 1, rule.conditions.clone());
        self.rules.push(rule);
        if is_disjunction {
            // So far only certain atoms are reached.
            let rarest = (0..conditions.len()).min_by_key(|&at| self.reached.like(bank, conditions[at]).len());
            conditions.swap(0, rarest.unwrap_or(0));
            let seeds = self.reached.like(bank, conditions[0]).to_vec();
            self.add_matches(bank, self.rules.len() - 1, &mut conditions, &seeds, ticker)?;
        }
        Ok(())
    }

    /// Takes an atom that is true for good, and keeps it from the solver. Do so before any clause, and not with proofs.
    ///
    /// The instances of Horn clauses whose conditions are all certain must hold already, and are not made.
    pub fn add_certain(&mut self, bank: &TermBank, atom: Term) {
        if let Some(predicate) = bank.head(atom).filter(|_| self.instances.add_certain(bank, atom)) {
            self.reached.insert(bank, predicate, atom);
        }
    }

    /// Makes an atom true for good during a search, and adds its instances. Unlike a unit clause, that undoes no decision.
    pub fn add_truth(
        &mut self,
        bank: &mut TermBank,
        atom: Term,
        rule: Rule,
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        let theory = &self.instances.theory;
        if theory.solver.log.has_proofs() || theory.number(atom).is_some() {
            self.instances.add_axiom(bank, &[Literal::positive(atom)], rule, None);
        } else if self.instances.note_certain(atom) && self.instances.reach(bank, atom, ticker)? {
            self.reach(bank, atom, ticker)?;
        }
        Ok(())
    }

    /// Looks for a model in which the assumptions hold. With other assumptions than in the last call, the solver must
    /// be on level 0.
    pub fn solve(&mut self, bank: &mut TermBank, assumed: &[Lit], ticker: &mut Ticker<'_>) -> Result<Progress, Stop> {
        self.run(bank, assumed, true, ticker)
    }

    /// As [`Self::solve`] without decisions, so [`Progress::Model`] only says that propagation meets no conflict.
    pub fn propagate_under(
        &mut self,
        bank: &mut TermBank,
        assumed: &[Lit],
        ticker: &mut Ticker<'_>,
    ) -> Result<Progress, Stop> {
        self.run(bank, assumed, false, ticker)
    }

    fn run(
        &mut self,
        bank: &mut TermBank,
        assumptions: &[Lit],
        decides: bool,
        ticker: &mut Ticker<'_>,
    ) -> Result<Progress, Stop> {
        let mut watched = Vec::new();
        while watched.is_empty() {
            let solver = &mut self.instances.theory.solver;
            let outcome =
                if decides { solver.solve(assumptions, ticker) } else { solver.propagate_under(assumptions, ticker) };
            let numbers = match outcome? {
                Outcome::Model => return Ok(Progress::Model),
                Outcome::Unsatisfiable(core) => return Ok(Progress::Unsatisfiable(core)),
                Outcome::Reached(numbers) => numbers,
            };
            for number in numbers {
                let Some(atom) = self.instances.theory.atom(number) else { continue };
                if self.instances.reach(bank, atom, ticker)? {
                    watched.extend(bank.head(atom).is_some_and(|it| self.watched.contains(&it)).then_some(atom));
                    self.reach(bank, atom, ticker)?;
                }
                self.retreat(bank, ticker)?;
            }
        }
        Ok(Progress::Reached(watched))
    }

    /// Takes one step back from an atom that is false for good. With one such step for each step forward, a path between
    /// a fact and a goal is found from both ends, in the square root of the time.
    fn retreat(&mut self, bank: &mut TermBank, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        while let Some(&fact) = self.instances.theory.solver.facts().get(self.retreated) {
            self.retreated += 1;
            let Some(atom) = self.instances.theory.atom(fact.atom()).filter(|_| fact.is_negative()) else { continue };
            let Some(rules) = bank.head(atom).and_then(|predicate| self.reversible.get(&predicate)) else { continue };
            for (rule, head) in SmallVec::<[_; 4]>::from_slice(rules) {
                self.add_matches(bank, rule, &mut [head], &[atom], ticker)?;
            }
            break;
        }
        Ok(())
    }

    /// Adds the instances that waited for this atom alone.
    fn reach(&mut self, bank: &mut TermBank, atom: Term, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let Some((&predicate, uses)) = bank.head(atom).and_then(|head| self.uses.get_key_value(&head)) else {
            return Ok(());
        };
        if uses.is_joined {
            self.reached.insert(bank, predicate, atom);
        }
        let mut conditions = Vec::new();
        for (rule, position) in SmallVec::<[_; 8]>::from_slice(&uses.places) {
            conditions.clone_from(&self.rules[rule].conditions);
            conditions.swap(0, position);
            self.add_matches(bank, rule, &mut conditions, &[atom], ticker)?;
        }
        Ok(())
    }

    /// Adds the instances of a rule in which the first pattern is one of the seeds, and the others are reached.
    fn add_matches(
        &mut self,
        bank: &mut TermBank,
        rule: usize,
        patterns: &mut [Term],
        seeds: &[Term],
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        let (rule, instances) = (&self.rules[rule], &mut self.instances);
        if instances.theory.solver.is_refuted() {
            return Ok(());
        }
        self.reached.join(bank, (patterns, rule.width), seeds, ticker, |bank, values, ticker| {
            if !values.iter().flatten().any(|&value| instances.is_replaced(value)) {
                rule.instantiate(bank, values, &self.universe, instances, ticker)?;
            }
            // Once a key has merged a value of the one seed, its other matches would all be passed over.
            let is_spent = matches!(seeds, &[seed] if bank.args(seed).iter().any(|&it| instances.is_replaced(it)));
            let is_done = is_spent || instances.theory.solver.is_refuted();
            Ok(if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }
}

impl Pattern {
    /// Adds its instances with the `matched` values, and any from the universe for the other variables.
    fn instantiate(
        &self,
        bank: &mut TermBank,
        matched: &[Option<Term>],
        universe: &[Term],
        instances: &mut Instances,
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        if universe.is_empty() && !self.unguarded.is_empty() {
            return Ok(());
        }
        let any = universe.first().copied().unwrap_or(Term::var(0));
        let mut values: SmallVec<[Term; 8]> = matched.iter().map(|value| value.unwrap_or(any)).collect();
        let mut ground = SmallVec::<[Literal; 8]>::new();
        for_each_assignment(&mut values, &self.unguarded, universe, |values| {
            ground.clear();
            for literal in &self.literals {
                ticker.tick()?;
                ground.push(literal.with_atom(instantiate(bank, literal.atom(), values)));
            }
            let source = || self.premise.id.map(|id| Source::Instance(id, values.into()));
            instances.add(bank, &ground, None, self.premise.blame, source);
            Ok(())
        })
    }
}
