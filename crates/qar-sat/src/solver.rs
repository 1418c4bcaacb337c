//! The solver's state, and how clauses are added to it.

use std::cmp::Reverse;

use crate::trail::{Reason, Value};
use crate::{Lit, Log, Origin, Tuning, activity, analyze, choices, clauses, counting, pace, trail};

/// A derived clause of negated assumptions.
#[derive(Clone, Debug)]
pub struct Core {
    /// It is empty if the clauses alone have no model.
    pub clause: Vec<Lit>,
    /// How it was derived.
    pub origin: Origin,
}

/// How a call of [`Solver::solve`] ends.
#[derive(Debug)]
pub enum Outcome {
    /// See [`Solver::true_atoms`].
    Model,
    /// No model has all the assumptions.
    Unsatisfiable(Core),
    /// These [lazy](Solver::add_atom) atoms are true for the first time. Add their clauses, and call again.
    Reached(Vec<usize>),
}

/// A growing set of clauses, and the assignment of the last call.
#[derive(Debug)]
pub struct Solver {
    /// Where the clauses came from.
    pub log: Log,
    pub(crate) trail: trail::Trail,
    pub(crate) clauses: clauses::Clauses,
    pub(crate) choices: choices::Choices,
    pub(crate) activity: activity::Activity,
    pub(crate) analysis: analyze::Analysis,
    pub(crate) pace: pace::Pace,
    pub(crate) counting: counting::Counting,
    pub(crate) antecedents: Vec<Origin>,
    pub(crate) lazy: Vec<bool>,
    /// How many of the true atoms have woken their choices.
    pub(crate) woken: usize,
    pub(crate) refuted: Option<Origin>,
}

impl Solver {
    /// A solver without atoms. With `proofs`, its log keeps every derivation.
    pub fn new(proofs: bool, tuning: Tuning) -> Self {
        Self {
            log: Log::new(proofs),
            trail: Default::default(),
            clauses: Default::default(),
            choices: choices::Choices::new(tuning.has_parts),
            activity: Default::default(),
            analysis: Default::default(),
            pace: pace::Pace::new(tuning),
            counting: Default::default(),
            antecedents: Vec::new(),
            lazy: Vec::new(),
            woken: 0,
            refuted: None,
        }
    }

    /// A new atom. If it is `lazy`, the search pauses when it first becomes true.
    pub fn add_atom(&mut self, lazy: bool) -> usize {
        self.clauses.add_atom();
        self.choices.add_atom();
        self.activity.add_atom();
        self.analysis.add_atom();
        self.lazy.push(lazy);
        self.trail.add_atom()
    }

    /// The atoms that are true now.
    pub fn true_atoms(&self) -> &[u32] {
        &self.trail.true_atoms
    }

    /// The literals that are true for good, unless something is decided or assumed just now.
    pub fn facts(&self) -> &[Lit] {
        if self.trail.level() == 0 { &self.trail.literals } else { &[] }
    }

    /// Whether the atom is true now.
    pub fn is_true(&self, atom: usize) -> bool {
        self.trail.value(Lit::new(true, atom)) == Value::True
    }

    /// The clauses that call for a decision now, each without its false literals.
    pub fn choices(&self) -> impl Iterator<Item = Vec<Lit>> {
        let open =
            |clause: &[Lit]| clause.iter().copied().filter(|&lit| self.trail.value(lit) == Value::Open).collect();
        self.choices.unsatisfied(&self.trail).map(move |(clause, _)| open(clause))
    }

    /// Whether the literal is true for good.
    pub fn is_fact(&self, lit: Lit) -> bool {
        self.trail.value(lit) == Value::True && self.trail.level_of(lit) == 0
    }

    /// Whether the empty clause is derived.
    pub fn is_refuted(&self) -> bool {
        self.refuted.is_some()
    }

    /// Adds a clause at any time, undoing no more of the assignment than it must. `clause` is used up.
    pub fn add(&mut self, clause: &mut Vec<Lit>, origin: Origin) {
        let Some(origin) = self.simplify(clause, origin) else { return };
        match clause[..] {
            [] => self.refuted = self.refuted.or(Some(origin)),
            [unit] => {
                self.backtrack(0);
                self.trail.assign(unit, Reason::Unit(origin));
            }
            _ => {
                if clause.iter().filter(|lit| lit.is_positive()).count() > 1 {
                    self.add_choice(clause, origin);
                }
                self.watch(clause, origin);
            }
        }
    }

    /// Drops the literals that are false for good. Gives `None` if the clause is true for good.
    fn simplify(&mut self, clause: &mut Vec<Lit>, origin: Origin) -> Option<Origin> {
        clause.sort_unstable();
        clause.dedup();
        if clause.iter().any(|&lit| self.is_fact(lit)) || clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return None;
        }
        self.antecedents.clear();
        self.antecedents.push(origin);
        clause.retain(|&lit| match (self.trail.value(lit), self.trail.reason(lit)) {
            (Value::False, Reason::Unit(unit)) => {
                self.antecedents.push(unit);
                false
            }
            _ => true,
        });
        Some(if self.antecedents.len() > 1 { self.log.derive(clause, &self.antecedents) } else { origin })
    }

    fn add_choice(&mut self, clause: &[Lit], origin: Origin) {
        let conditions = clause.iter().filter(|lit| lit.is_negative());
        let due = conditions.map(|&lit| self.falsified_on(lit)).max().unwrap_or(0);
        self.backtrack(due);
        self.choices.add(clause, origin, &self.trail);
    }

    fn watch(&mut self, clause: &mut [Lit], origin: Origin) {
        clause.sort_by_key(|&lit| Reverse(self.falsified_on(lit)));
        let (first, second) = (self.falsified_on(clause[0]), self.falsified_on(clause[1]));
        let stored = self.clauses.attach(clause, origin, clauses::PERMANENT);
        if second == u32::MAX {
            return;
        }
        if first == second {
            self.backtrack(second - 1);
        } else if self.trail.value(clause[0]) != Value::True || self.trail.level_of(clause[0]) > second {
            // Implying it on a later level would lose it on the way back, and with it the model's guarantee.
            self.backtrack(second);
            self.imply(clause[0], stored);
        }
    }

    /// The level on which a literal became false, or the greatest number if it is not false.
    fn falsified_on(&self, lit: Lit) -> u32 {
        if self.trail.value(lit) == Value::False { self.trail.level_of(lit) } else { u32::MAX }
    }

    /// Undoes the levels above `level`.
    pub fn backtrack(&mut self, level: u32) {
        if level < self.trail.level() {
            self.trail.undo(level, |atom| self.activity.release(atom));
            self.choices.undo(level);
            self.woken = self.trail.true_atoms.len();
        }
    }
}
