//! The SAT solver, behind the little that we ask of it.

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, Var, lbool};
use qar_budget::{Budget, Stop};

use super::literal::{atom_of, is_positive};

pub(super) struct Solver<'a> {
    solver: batsat::Solver<Watch<'a>>,
    variables: Vec<Var>,
    buffer: Vec<Lit>,
    budget: &'a Budget,
}

struct Watch<'a>(&'a Budget);

impl Callbacks for Watch<'_> {
    fn stop(&self) -> bool {
        self.0.check().is_err()
    }
}

impl<'a> Solver<'a> {
    pub(super) fn new(atoms: usize, budget: &'a Budget) -> Result<Self, Stop> {
        let (mut solver, mut ticker) = (batsat::Solver::new(SolverOpts::default(), Watch(budget)), budget.ticker());
        let variables =
            (0..atoms).map(|_| ticker.tick().map(|()| solver.new_var_default())).collect::<Result<_, _>>()?;
        Ok(Self { solver, variables, buffer: Vec::new(), budget })
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = u32>) {
        self.fill(clause);
        self.solver.add_clause_reuse(&mut self.buffer);
    }

    /// Whether there is a model in which the assumptions hold.
    pub(super) fn solve(&mut self, assumptions: impl IntoIterator<Item = u32>) -> Result<bool, Stop> {
        self.fill(assumptions);
        loop {
            self.budget.check()?;
            let result = self.solver.solve_limited(&self.buffer);
            if result != lbool::UNDEF {
                return Ok(result == lbool::TRUE);
            }
        }
    }

    /// Whether the atom is true in the model that was just found.
    pub(super) fn is_true(&self, atom: u32) -> bool {
        self.solver.value_var(self.variables[atom as usize]) == lbool::TRUE
    }

    /// Whether the assumption on this atom was needed for the failure just now.
    pub(super) fn is_blamed(&self, atom: u32) -> bool {
        self.solver.unsat_core_contains_var(self.variables[atom as usize])
    }

    fn fill(&mut self, literals: impl IntoIterator<Item = u32>) {
        self.buffer.clear();
        self.buffer.extend(literals.into_iter().map(|it| Lit::new(self.variables[atom_of(it)], is_positive(it))));
    }
}
