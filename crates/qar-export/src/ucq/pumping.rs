//! Proving that no finite union exists.
//!
//! Take a derivation of an answer that goes round a cycle of rules: a *top*, `n` *laps* and a *base*. Its leaves are
//! data on which the answer holds. A conjunctive query with fewer than `n` atoms that matches there misses a lap, so
//! it also matches these facts, which have the chain cut and each loose end wound into a loop:
//!
//! ```text
//! top ──lap──▶ u ⟲ lap          lap ⟲ v ──lap──▶ base
//! ```
//!
//! If the answer does not follow from them, every finite union is wrong for some `n`. If it does, nothing is proved.

use std::collections::VecDeque;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};

use super::Rules;
use super::meter::{Halt, Meter};
use super::naive::saturate;
use super::query::Cq;
use crate::datalog::{Atom, Term, Terms, are_distinct_variables};

const STEPS: u64 = 20_000_000;
const LARGEST_PART: usize = 200;
/// A lap that moves its arguments about may put them back when it is repeated.
const MOST_REPEATS: usize = 4;

/// A rule, and the position in its body at which a derivation goes on.
type Edge = (usize, usize);

/// A piece of a derivation: its leaves, with the arguments of the atom that it derives and of the one it leaves open.
struct Part {
    leaves: Cq,
    open: Terms,
}

/// A rule on a cycle that keeps the rows of `goal` from having a finite union, if one is found.
pub(super) fn unbounded_rule(rules: &Rules<'_>, goal: usize, budget: &Budget) -> Result<Option<usize>, Stop> {
    match (Prover { rules, meter: Meter::new(budget, STEPS) }).search(goal) {
        Err(Halt::Budget(stop)) => Err(stop),
        result => Ok(result.unwrap_or(None)),
    }
}

struct Prover<'a> {
    rules: &'a Rules<'a>,
    meter: Meter<'a>,
}

impl Prover<'_> {
    fn search(&mut self, goal: usize) -> Result<Option<usize>, Halt> {
        let rules = self.rules;
        for &index in &rules.growing {
            self.meter.step()?;
            let rule = &rules.datalog.rules[index];
            let relation = rule.head.relation;
            let Some(descent) = self.path(goal, relation)? else { continue };
            let (Some(top), Some(base)) = (self.part(goal, Some(&descent)), self.part(relation, None)) else {
                continue;
            };
            for (position, atom) in rule.body.iter().enumerate() {
                let Some(back) = self.path(atom.relation, relation)? else { continue };
                let cycle = [&[(index, position)], &back[..]].concat();
                let mut laps = (1..=MOST_REPEATS).filter_map(|times| self.part(relation, Some(&cycle.repeat(times))));
                if let Some(lap) = laps.find(can_be_wound)
                    && are_distinct_variables(&base.leaves.answer)
                    && !self.follows(&Atom::new(goal, top.leaves.answer.clone()), cut_chain(&top, &lap, &base))?
                {
                    return Ok(Some(index));
                }
            }
        }
        Ok(None)
    }

    /// A shortest way down the rules from one relation to another.
    fn path(&mut self, from: usize, to: usize) -> Result<Option<Vec<Edge>>, Halt> {
        let rules = self.rules;
        let mut reached_by: HashMap<usize, Option<Edge>> = HashMap::from([(from, None)]);
        let mut todo = VecDeque::from([from]);
        while let Some(relation) = todo.pop_front().filter(|_| !reached_by.contains_key(&to)) {
            for &rule in &rules.definitions[relation] {
                for (position, atom) in rules.datalog.rules[rule].body.iter().enumerate() {
                    self.meter.step()?;
                    if reached_by.try_insert(atom.relation, Some((rule, position))).is_ok() {
                        todo.push_back(atom.relation);
                    }
                }
            }
        }
        Ok(reached_by.get(&to).map(|&last| {
            let earlier = |&(rule, _): &Edge| reached_by[&rules.datalog.rules[rule].head.relation];
            let mut path = Vec::from_iter(std::iter::successors(last, earlier));
            path.reverse();
            path
        }))
    }

    /// Derives `relation` along `path`, leaves the atom at its end open, and unfolds the rest down to stored atoms.
    fn part(&self, relation: usize, path: Option<&[Edge]>) -> Option<Part> {
        const OPEN: usize = usize::MAX;
        let datalog = self.rules.datalog;
        let (mut query, mut at) = (Cq::of(datalog.general(relation)), 0);
        for &(rule, position) in path.unwrap_or_default() {
            query = query.unfold(at, &datalog.rules[rule]).filter(|query| query.atoms.len() <= LARGEST_PART)?;
            at = query.atoms.len() - datalog.rules[rule].body.len() + position;
        }
        if path.is_some() {
            query.atoms[at].relation = OPEN;
        }
        for _ in 0..LARGEST_PART {
            let is_derived = |atom: &Atom| atom.relation != OPEN && datalog.relations[atom.relation].stores.is_none();
            let Some(index) = query.atoms.iter().position(is_derived) else {
                let open =
                    query.atoms.extract_if(.., |atom| atom.relation == OPEN).flat_map(|atom| atom.terms).collect();
                let part = Part { leaves: query, open };
                let is_data =
                    self.rules.is_final(&part.leaves) && !part.open.iter().any(|&term| datalog.values.is_unknown(term));
                return is_data.then_some(part);
            };
            let rule = &datalog.rules[self.rules.first_rules[query.atoms[index].relation]?];
            query = query.unfold(index, rule).filter(|query| query.atoms.len() <= LARGEST_PART)?;
        }
        None
    }

    /// Whether the rules derive the goal from the facts.
    fn follows(&mut self, goal: &Atom, mut facts: Vec<Atom>) -> Result<bool, Halt> {
        saturate(self.rules.datalog.rules.iter(), &mut facts, Some(goal), &mut self.meter)?;
        Ok(facts.contains(goal))
    }
}

/// Whether each argument of the lap either stays where it is or is replaced by a new variable.
fn can_be_wound(lap: &Part) -> bool {
    let entry = &lap.leaves.answer;
    are_distinct_variables(entry)
        && are_distinct_variables(&lap.open)
        && lap.open.iter().zip(entry).all(|(out, into)| out == into || !entry.contains(out))
}

/// The facts in the picture above.
fn cut_chain(top: &Part, lap: &Part, base: &Part) -> Vec<Atom> {
    let mut used = top.leaves.variables as u32;
    let mut fresh = || {
        used += 1;
        Term::Variable(used)
    };
    let [u, v, w]: [Terms; 3] = std::array::from_fn(|_| {
        let stays = lap.open.iter().zip(&lap.leaves.answer).map(|(out, into)| out == into);
        stays.zip(&top.open).map(|(stays, &term)| if stays { term } else { fresh() }).collect()
    });
    let mut facts = top.leaves.atoms.clone();
    for (part, entry, exit) in [(lap, &top.open, &u), (lap, &u, &u), (lap, &v, &v), (lap, &v, &w), (base, &w, &w)] {
        let mut images = Vec::from_iter((0..part.leaves.variables).map(|_| fresh()));
        for (term, &image) in part.leaves.answer.iter().zip(entry).chain(part.open.iter().zip(exit)) {
            term.variable().into_iter().for_each(|variable| images[variable] = image);
        }
        facts.extend(part.leaves.atoms.iter().map(|atom| atom.substitute(|variable| images[variable])));
    }
    facts
}
