//! Conjunctive queries, and unfolding one of their atoms by a rule.

use crate::datalog::{Atom, Rule, Term, Terms};

/// A conjunctive query. Its variables are numbered densely in the order of their first use, and its atoms stand in the
/// order of their making. An answer variable that no atom has ranges over the domain.
#[derive(Clone, Debug)]
pub(super) struct Cq {
    pub answer: Terms,
    pub atoms: Vec<Atom>,
    pub variables: usize,
}

impl Cq {
    /// The query for the rows of an atom whose arguments are `X0, X1, …`.
    pub fn of(atom: Atom) -> Self {
        Self { answer: atom.terms.clone(), variables: atom.terms.len(), atoms: vec![atom] }
    }

    /// Renumbers variables that are below `bound`.
    fn numbered(mut answer: Terms, mut atoms: Vec<Atom>, bound: usize) -> Self {
        let (mut numbers, mut variables) = (vec![None; bound], 0);
        for term in answer.iter_mut().chain(atoms.iter_mut().flat_map(|atom| &mut atom.terms)) {
            if let Some(old) = term.variable() {
                *term = *numbers[old].get_or_insert_with(|| {
                    variables += 1;
                    Term::Variable(variables as u32 - 1)
                });
            }
        }
        Self { answer, atoms, variables }
    }

    /// The answer variables that no atom has.
    pub fn unbound(&self) -> impl Iterator<Item = usize> {
        let mut is_bound = vec![false; self.variables];
        self.atoms.iter().flat_map(Atom::variables).for_each(|variable| is_bound[variable] = true);
        (0..self.variables).filter(move |&variable| !is_bound[variable])
    }

    /// The query with only the atoms at these indexes.
    pub fn restrict(&self, mut kept: Vec<usize>) -> Self {
        kept.sort_unstable();
        kept.dedup();
        Self::numbered(
            self.answer.clone(),
            kept.into_iter().map(|index| self.atoms[index].clone()).collect(),
            self.variables,
        )
    }

    /// Takes out the atom at `index` and appends the body of a rule that derives it, if the rule's head fits.
    pub fn unfold(&self, index: usize, rule: &Rule<'_>) -> Option<Self> {
        let apart = |atom: &Atom| atom.substitute(|variable| Term::Variable((self.variables + variable) as u32));
        let mut unifier = Unifier(vec![None; self.variables + rule.variable_bound()]);
        for (&ours, theirs) in self.atoms[index].terms.iter().zip(apart(&rule.head).terms) {
            match (unifier.resolve(ours), unifier.resolve(theirs)) {
                (left, right) if left == right => {}
                (term, Term::Variable(variable)) | (Term::Variable(variable), term) => {
                    unifier.0[variable as usize] = Some(term)
                }
                _ => return None,
            }
        }
        let others = self.atoms[..index].iter().chain(&self.atoms[index + 1..]).cloned();
        let atoms = others.chain(rule.body.iter().map(apart));
        let atoms =
            atoms.map(|atom| atom.substitute(|variable| unifier.resolve(Term::Variable(variable as u32)))).collect();
        Some(Self::numbered(self.answer.iter().map(|&term| unifier.resolve(term)).collect(), atoms, unifier.0.len()))
    }
}

/// What each variable is bound to.
struct Unifier(Vec<Option<Term>>);

impl Unifier {
    fn resolve(&self, mut term: Term) -> Term {
        while let Some(next) = term.variable().and_then(|variable| self.0[variable]) {
            term = next;
        }
        term
    }
}
