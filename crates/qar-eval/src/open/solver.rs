//! The SAT solver, for literals as they are numbered here.

use qar_budget::{Budget, Stop, Ticker};
use qar_sat::{Lit, Origin, Outcome, Tuning};

use super::literal::{atom_of, is_positive};

pub(super) struct Solver<'a> {
    solver: qar_sat::Solver,
    buffer: Vec<Lit>,
    /// The atoms of the assumptions that the last failure needed, in order.
    blamed: Vec<usize>,
    ticker: Ticker<'a>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(atoms: usize, budget: &'a Budget) -> Result<Self, Stop> {
        let (mut solver, mut ticker) = (qar_sat::Solver::new(false, Tuning::DEFAULT), budget.ticker());
        (0..atoms).try_for_each(|_| ticker.tick().map(|()| _ = solver.add_atom(false)))?;
        Ok(Self { solver, buffer: Vec::new(), blamed: Vec::new(), ticker })
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = u32>) {
        self.fill(clause);
        self.solver.add(&mut self.buffer, Origin::BLAMELESS);
    }

    /// Whether there is a model in which the assumptions hold. They must be on distinct atoms.
    pub(super) fn solve(&mut self, assumptions: impl IntoIterator<Item = u32>) -> Result<bool, Stop> {
        self.fill(assumptions);
        self.solver.backtrack(0);
        self.ticker.tick()?;
        let Outcome::Unsatisfiable(core) = self.solver.solve(&self.buffer, &mut self.ticker)? else { return Ok(true) };
        self.blamed = core.clause.iter().map(|literal| literal.atom()).collect();
        self.blamed.sort_unstable();
        Ok(false)
    }

    /// Whether the atom is true in the model that was just found.
    pub(super) fn is_true(&self, atom: u32) -> bool {
        self.solver.is_true(atom as usize)
    }

    /// Whether the assumption on this atom was needed for the failure just now.
    pub(super) fn is_blamed(&self, atom: u32) -> bool {
        self.blamed.binary_search(&(atom as usize)).is_ok()
    }

    fn fill(&mut self, literals: impl IntoIterator<Item = u32>) {
        self.buffer.clear();
        self.buffer.extend(literals.into_iter().map(|it| Lit::new(is_positive(it), atom_of(it))));
    }
}
