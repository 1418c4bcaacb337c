//! Grounds every rule by nested loops, and asks a SAT solver about each atom.

use std::collections::{BTreeMap, BTreeSet};

use batsat::{Callbacks, Lit, Solver, SolverInterface, lbool};
use qar_budget::{Budget, Stop};
use qar_program::{Argument, Atom, Constant, PredicateId, PredicateRole, Program};

use crate::rows::Rows;
use crate::{Fact, Facts, Goal, Instance, Reason, Support, Value};

type Ground = (PredicateId, Vec<u32>);
type Firing = (usize, Vec<u32>);

struct Watch(Budget);

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        self.0.check().is_err()
    }
}

pub(crate) struct Grounding<'a> {
    program: &'a Program,
    facts: &'a Facts,
    budget: Budget,
    given: BTreeSet<Ground>,
    possible: BTreeSet<Ground>,
    firings: Vec<Firing>,
}

impl<'a> Grounding<'a> {
    pub(crate) fn new(program: &'a Program, facts: &'a Facts, budget: &Budget) -> Result<Self, Stop> {
        let (mut given, same) = (BTreeSet::new(), |id: &u32| facts.merges().representative(*id));
        for (id, predicate) in program.predicates() {
            match (predicate.role(), facts.table(predicate.name(), predicate.arity())) {
                (PredicateRole::Domain, _) => given.extend(facts.values().map(|value| (id, vec![same(&value.0)]))),
                (PredicateRole::Input, Some(table)) => {
                    given.extend((0..table.len()).map(|row| {
                        (id, table.cells()[row * table.arity()..][..table.arity()].iter().map(same).collect())
                    }))
                }
                _ => {}
            }
        }
        let mut this = Self { program, facts, budget: budget.clone(), possible: given.clone(), given, firings: vec![] };
        let mut seen = BTreeSet::new();
        loop {
            let before = seen.len();
            for (number, rule) in program.rules().iter().enumerate() {
                let mut partial = vec![vec![u32::MAX; rule.variable_bound()]];
                for atom in rule.body() {
                    partial = this.join(&partial, atom)?;
                }
                for values in partial.into_iter().filter(|values| seen.insert((number, values.clone()))) {
                    this.possible.extend(this.ground(rule.head(), &values));
                    this.firings.push((number, values));
                }
            }
            if seen.len() == before {
                return Ok(this);
            }
        }
    }

    fn value(&self, argument: &Argument, values: &[u32]) -> u32 {
        match *argument {
            Argument::Variable(number) => values[number as usize],
            Argument::Constant(id) => {
                let value = self.facts.value(self.program.constant(id).as_deref());
                value.map_or(0, |value| self.facts.representative(value).0)
            }
        }
    }

    fn ground(&self, atoms: &[Atom], values: &[u32]) -> Vec<Ground> {
        let row = |atom: &Atom| atom.arguments().iter().map(|argument| self.value(argument, values)).collect();
        atoms.iter().map(|atom| (atom.predicate(), row(atom))).collect()
    }

    fn rows(&self, predicate: PredicateId, prefix: Vec<u32>) -> impl Iterator<Item = &Ground> {
        let from = self.possible.range((predicate, prefix.clone())..);
        from.take_while(move |atom| atom.0 == predicate && atom.1.starts_with(&prefix))
    }

    fn join(&self, partial: &[Vec<u32>], atom: &Atom) -> Result<Vec<Vec<u32>>, Stop> {
        let mut joined = Vec::new();
        for values in partial {
            self.budget.check()?;
            let known = atom.arguments().iter().map(|argument| self.value(argument, values));
            for (_, row) in self.rows(atom.predicate(), known.take_while(|&id| id != u32::MAX).collect()) {
                let mut values = values.clone();
                let fits = atom.arguments().iter().zip(row).all(|(argument, &id)| {
                    if let (Argument::Variable(number), u32::MAX) = (*argument, self.value(argument, &values)) {
                        values[number as usize] = id;
                    }
                    self.value(argument, &values) == id
                });
                joined.extend(fits.then_some(values));
            }
        }
        Ok(joined)
    }

    /// Whether the first `count` firings entail each goal.
    fn entails(&self, count: usize, goals: &[Option<&Ground>]) -> Result<Vec<bool>, Stop> {
        let mut solver = Solver::new(Default::default(), Watch(self.budget.clone()));
        let lits: BTreeMap<_, _> =
            self.possible.iter().map(|it| (it, Lit::new(solver.new_var_default(), true))).collect();
        for atom in &self.given {
            solver.add_clause_reuse(&mut vec![lits[atom]]);
        }
        for (rule, values) in &self.firings[..count] {
            let rule = &self.program.rules()[*rule];
            let head = self.ground(rule.head(), values).into_iter().map(|atom| lits[&atom]);
            let body = self.ground(rule.body(), values).into_iter().map(|atom| !lits[&atom]);
            solver.add_clause_reuse(&mut head.chain(body).collect());
        }
        let ask = |goal: &Option<&Ground>| {
            let result = solver.solve_limited(&Vec::from_iter(goal.and_then(|atom| lits.get(atom)).map(|&lit| !lit)));
            self.budget.check().map(|()| result == lbool::FALSE)
        };
        goals.iter().map(ask).collect()
    }

    pub(crate) fn answers(&self) -> Result<Option<Vec<Rows>>, Stop> {
        if self.entails(self.firings.len(), &[None])?[0] {
            return Ok(None);
        }
        let mut all = Vec::new();
        for query in self.program.queries() {
            let goals = Vec::from_iter(self.rows(query.predicate(), vec![]).map(Some));
            let certain = goals.iter().flatten().zip(self.entails(self.firings.len(), &goals)?);
            let mut found = Vec::from_iter(certain.filter(|pair| pair.1).map(|(atom, _)| atom.1.clone()));
            for column in (0..query.variables().len()).filter(|_| !self.facts.merges().is_empty()) {
                for row in found.clone() {
                    let copy = |&other: &u32| [&row[..column], &[other], &row[column + 1..]].concat();
                    found.extend(self.facts.merges().others(row[column]).iter().map(copy));
                }
            }
            found.retain(|row| !self.spell(row).iter().any(|cell| matches!(cell, Constant::Unknown(_))));
            let texts = |row: &[u32]| Vec::from_iter(self.spell(row).iter().map(|cell| cell.text().to_owned()));
            found.sort_by_cached_key(|row| (texts(row), self.spell(row)));
            let mut rows = Rows::new(query.variables().len());
            found.iter().for_each(|row| rows.push(row));
            all.push(rows);
        }
        Ok(Some(all))
    }

    fn spell(&self, row: &[u32]) -> Vec<Constant<&'a str>> {
        row.iter().map(|&id| self.facts.constant(Value(if id == u32::MAX { 0 } else { id }))).collect()
    }

    fn instance(&self, (rule, values): &Firing) -> Instance<'a> {
        Instance { rule: *rule, values: self.spell(values) }
    }

    pub(crate) fn violation(&self) -> Result<Option<Instance<'a>>, Stop> {
        let counts = Vec::from_iter(1..=self.firings.len());
        let last = counts.partition_point(|&count| self.entails(count, &[None]).is_ok_and(|found| !found[0]));
        self.budget.check()?;
        let mut before = self.firings.get(..=last).unwrap_or_default().iter().rev();
        Ok(before.find(|firing| self.program.rules()[firing.0].head().is_empty()).map(|firing| self.instance(firing)))
    }

    pub(crate) fn support(&self, goals: &[Goal]) -> Result<Support<'a>, Stop> {
        let facts =
            self.given.iter().map(|(predicate, row)| Fact { predicate: *predicate, arguments: self.spell(row) });
        let mut support = Support { facts: facts.collect(), ..Support::default() };
        for goal in goals {
            let atom = match goal {
                Goal::Atom(predicate, row) => Some((*predicate, row.iter().map(|value| value.0).collect())),
                Goal::Inconsistency => None,
            };
            support.reasons.push(match self.entails(self.firings.len(), &[atom.as_ref()])?[0] {
                true => Reason::Cases(self.firings.iter().map(|firing| self.instance(firing)).collect()),
                false => Reason::NotEntailed,
            });
        }
        Ok(support)
    }
}
