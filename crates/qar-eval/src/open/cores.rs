//! Small sets of clauses that entail an atom, or have no model.

use qar_budget::{Budget, Stop};

use super::literal::{is_positive, negative, positive};
use super::parts::Formula;
use super::propagator::Propagator;
use super::solver::Solver;

/// Answers questions about one formula. Propagation's own reasons serve where they can.
pub(crate) struct Cores<'a> {
    propagator: Propagator<'a>,
    /// Whether the unit clauses alone give a conflict.
    is_refuted: bool,
    solver: Option<Switched<'a>>,
    budget: &'a Budget,
}

impl<'a> Cores<'a> {
    pub(crate) fn new(formula: &'a Formula, budget: &'a Budget) -> Result<Self, Stop> {
        let mut propagator = Propagator::new(formula, budget)?;
        Ok(Self { is_refuted: !propagator.start()?, propagator, solver: None, budget })
    }

    /// Clauses that have no model in which the atom is false, or no model at all if no atom is given.
    pub(crate) fn core(&mut self, atom: Option<u32>) -> Result<Option<Vec<u32>>, Stop> {
        if let Some(core) = self.by_propagation(atom)? {
            return Ok(Some(core));
        }
        let formula = self.propagator.formula;
        let all = Vec::from_iter(0..formula.clauses.len() as u32);
        let solver = match &mut self.solver {
            Some(solver) => solver,
            absent => absent.insert(Switched::new(formula, &all, |_| true, self.budget)?),
        };
        let Some(core) = solver.refute(&all, atom)? else { return Ok(None) };
        // What was learnt makes a second proof quick, and it often needs less.
        solver.refute(&core, atom)
    }

    /// A constraint that belongs to a minimal set of clauses without a model, if the formula has none.
    pub(crate) fn culprit(&mut self) -> Result<Option<u32>, Stop> {
        let formula = self.propagator.formula;
        let clauses = self.by_propagation(None)?.unwrap_or_else(|| (0..formula.clauses.len() as u32).collect());
        let is_constraint = |clause: u32| !formula.clauses.get(clause as usize).iter().any(|&it| is_positive(it));
        let mut solver = Switched::new(formula, &clauses, is_constraint, self.budget)?;
        let constraints = Vec::from_iter(clauses.into_iter().filter(|&clause| is_constraint(clause)));
        let (mut core, mut culprit) = (solver.refute(&constraints, None)?, None);
        while let Some((&last, others)) = core.as_deref().and_then(<[u32]>::split_last) {
            (culprit, core) = (Some(last), solver.refute(others, None)?);
        }
        Ok(culprit)
    }

    fn by_propagation(&mut self, atom: Option<u32>) -> Result<Option<Vec<u32>>, Stop> {
        let propagator = &mut self.propagator;
        Ok(match atom {
            _ if self.is_refuted => Some(propagator.explain_conflict()),
            Some(atom) if propagator.holds(positive(atom)) => Some(propagator.explain(positive(atom))),
            Some(atom) if propagator.is_free(positive(atom)) => {
                let mark = propagator.trail().len();
                let core = (!propagator.assume(negative(atom))?).then(|| propagator.explain_conflict());
                propagator.undo(mark);
                core
            }
            _ => None,
        })
    }
}

/// A solver in which clauses count only while an atom of their own is assumed.
struct Switched<'a> {
    solver: Solver<'a>,
    first_switch: u32,
}

impl<'a> Switched<'a> {
    fn new(
        formula: &Formula,
        clauses: &[u32],
        has_switch: impl Fn(u32) -> bool,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let atoms = i32::try_from(formula.atoms + formula.clauses.len()).map_err(|_| Stop::MemoryOut)?;
        let (mut solver, mut ticker) = (Solver::new(atoms as usize, budget)?, budget.ticker());
        let first_switch = formula.atoms as u32;
        for &clause in clauses {
            let switch = has_switch(clause).then(|| negative(first_switch + clause));
            solver.add(formula.clauses.get(clause as usize).iter().copied().chain(switch));
            ticker.tick()?;
        }
        Ok(Self { solver, first_switch })
    }

    /// Those of the clauses that are needed to show that they have no model in which the atom is false.
    fn refute(&mut self, clauses: &[u32], atom: Option<u32>) -> Result<Option<Vec<u32>>, Stop> {
        let switches = clauses.iter().map(|clause| positive(self.first_switch + clause));
        if self.solver.solve(atom.map(negative).into_iter().chain(switches))? {
            return Ok(None);
        }
        Ok(Some(clauses.iter().copied().filter(|clause| self.solver.is_blamed(self.first_switch + clause)).collect()))
    }
}
