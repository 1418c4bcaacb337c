//! A SAT solver whose atoms stand for first-order atoms.

use hashbrown::HashMap;
use qar_clause::{Clause, ClauseId, Rule};
use qar_sat::{Entry, Lit, Origin, Solver, Tuning};
use qar_term::Term;

/// A solver, with the first-order atom behind each of its own.
#[derive(Debug)]
pub struct Theory {
    /// The solver.
    pub solver: Solver,
    /// Whether an equation of an instance may have its sides swapped in the solver.
    pub(crate) orients_equations: bool,
    /// What each of the solver's atoms stands for. A selector stands for none.
    atoms: Vec<Option<Term>>,
    numbers: HashMap<Term, usize>,
    /// With proofs, what each given clause is.
    sources: Vec<Source>,
}

/// What a clause is that the solver was given.
#[derive(Debug)]
pub enum Source {
    /// A first-order clause with these terms for its variables.
    Instance(ClauseId, Box<[Term]>),
    /// A ground clause that holds by this rule, without a premise.
    Axiom(Rule, Clause),
    /// A selector, and a position among the clauses of its demand.
    Demand(usize, usize),
}

impl Theory {
    /// A theory without atoms.
    pub fn new(proofs: bool, tuning: Tuning) -> Self {
        Self {
            solver: Solver::new(proofs, tuning),
            orients_equations: false,
            atoms: Vec::new(),
            numbers: HashMap::new(),
            sources: Vec::new(),
        }
    }

    /// The atom's number. A new atom is made `lazy` or not.
    pub fn intern(&mut self, atom: Term, lazy: bool) -> usize {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(Some(atom));
            self.solver.add_atom(lazy)
        })
    }

    /// A new atom that stands for none, and is meant to be assumed.
    pub fn add_selector(&mut self) -> usize {
        self.atoms.push(None);
        self.solver.add_atom(false)
    }

    /// The atom's number, if it has one.
    pub fn number(&self, atom: Term) -> Option<usize> {
        self.numbers.get(&atom).copied()
    }

    /// What the solver's atom stands for.
    pub fn atom(&self, number: usize) -> Option<Term> {
        self.atoms[number]
    }

    /// The first-order atoms that are true in the solver's assignment.
    pub fn true_atoms(&self) -> impl Iterator<Item = Term> {
        self.solver.true_atoms().iter().filter_map(|&number| self.atom(number as usize))
    }

    /// How many atoms the solver has.
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// The origin of a clause that is about to be given: its source with proofs, else `blame`.
    pub fn record(&mut self, blame: Origin, source: impl FnOnce() -> Source) -> Origin {
        self.solver.log.record(blame, || {
            self.sources.push(source());
            Entry::Given(self.sources.len() - 1)
        })
    }

    pub(crate) fn source(&self, number: usize) -> &Source {
        &self.sources[number]
    }

    /// Adds `literals`, which are the instance of a clause for these `values`. They are used up.
    pub fn add_instance(&mut self, literals: &mut Vec<Lit>, clause: Premise, values: &[Term]) {
        let origin = match clause.id {
            Some(id) => self.record(clause.blame, || Source::Instance(id, values.into())),
            None => clause.blame,
        };
        self.solver.add(literals, origin);
    }
}

/// A first-order clause. A lemma has an id only with proofs.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    /// Its place in the derivation.
    pub id: Option<ClauseId>,
    /// What a refutation without proofs says of it.
    pub blame: Origin,
}

impl Premise {
    /// Of a clause that no proof and no message will cite.
    pub const NONE: Self = Self { id: None, blame: Origin::BLAMELESS };
}
