//! A SAT solver whose atoms stand for first-order atoms.

use hashbrown::HashMap;
use qar_clause::ClauseId;
use qar_sat::{Entry, Lit, Origin, Solver};
use qar_term::Term;

use crate::tuning::TUNING;

#[derive(Debug)]
pub(crate) struct Theory {
    pub solver: Solver,
    /// What each of the solver's atoms stands for. A selector stands for none.
    atoms: Vec<Option<Term>>,
    numbers: HashMap<Term, usize>,
    /// With proofs, what each given clause is.
    sources: Vec<Source>,
}

#[derive(Debug)]
pub(crate) enum Source {
    /// A first-order clause with these terms for its variables.
    Instance(ClauseId, Box<[Term]>),
    /// A selector, and a position among the clauses of its demand.
    Demand(usize, usize),
}

impl Theory {
    pub fn new(proofs: bool) -> Self {
        Self {
            solver: Solver::new(proofs, TUNING.solver),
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

    pub fn add_selector(&mut self) -> usize {
        self.atoms.push(None);
        self.solver.add_atom(false)
    }

    pub fn number(&self, atom: Term) -> Option<usize> {
        self.numbers.get(&atom).copied()
    }

    pub fn atom(&self, number: usize) -> Option<Term> {
        self.atoms[number]
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    /// The origin of a clause that is about to be given: its source with proofs, else `blame`.
    pub fn record(&mut self, blame: Origin, source: impl FnOnce() -> Source) -> Origin {
        self.solver.log.record(blame, || {
            self.sources.push(source());
            Entry::Given(self.sources.len() - 1)
        })
    }

    pub fn source(&self, number: usize) -> &Source {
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
pub(crate) struct Premise {
    pub id: Option<ClauseId>,
    pub blame: Origin,
}

impl From<&crate::problem::Source> for Premise {
    fn from(source: &crate::problem::Source) -> Self {
        Self { id: Some(source.id), blame: source.blame }
    }
}
