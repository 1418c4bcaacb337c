//! What Q-Trans remembers of its clauses and symbols, for messages, explanations and proofs.

use std::ops::Range;

use hashbrown::HashMap;
use qar_clause::ClauseId;
use qar_term::{Symbol, Term, TermBank, Var};

use super::QTrans;
use super::graph::{Occurrence, Origin, Subformula, SubformulaId};
use super::set::OrderedSet;

/// What the input gives. Statements are named by their index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// An axiom holds.
    Axiom(usize),
    /// A query or a conjecture implies the atom of this answer predicate.
    Query(usize, Symbol),
    /// Not all these groups hold. A group is the disjunction of its statements.
    Negated(Vec<Vec<usize>>),
}

/// One premise of a clause. With each definer read as its subformula, unit propagation on them gives the clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The source has this normal form.
    Given(Source, Occurrence),
    /// If the subformula holds, then so does one of its parts. The terms replace its variables, free and bound.
    Disjuncts(SubformulaId, Vec<Term>),
    /// If the subformula fails, then so does the part with this index. Skolem terms replace its bound variables.
    Conjunct(SubformulaId, Vec<Term>, usize),
}

#[derive(Clone, Debug)]
struct Entry {
    id: ClauseId,
    /// The last reason of its trail.
    trail: Option<u32>,
    variables: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    pub definers: HashMap<Symbol, Occurrence>,
    /// Each reason, with the one before it.
    trails: Vec<(Option<u32>, Reason)>,
    /// In the order of their ids.
    clauses: Vec<Entry>,
    /// The variable as the trail numbers it, and its origin.
    variables: Vec<(Var, Origin)>,
}

impl Record {
    pub fn extend_trail(&mut self, before: Option<u32>, reason: Reason) -> u32 {
        self.trails.push((before, reason));
        self.trails.len() as u32 - 1
    }

    pub fn add_clause(&mut self, id: ClauseId, trail: Option<u32>, variables: impl Iterator<Item = (Var, Origin)>) {
        let start = self.variables.len();
        self.variables.extend(variables);
        self.clauses.push(Entry { id, trail, variables: start..self.variables.len() });
    }

    pub fn lengths(&self) -> [usize; 3] {
        [self.trails.len(), self.clauses.len(), self.variables.len()]
    }

    pub fn truncate(&mut self, [trails, clauses, variables]: [usize; 3]) {
        self.trails.truncate(trails);
        self.clauses.truncate(clauses);
        self.variables.truncate(variables);
    }

    fn entry(&self, id: ClauseId) -> Option<&Entry> {
        self.clauses.binary_search_by_key(&id, |entry| entry.id).ok().map(|index| &self.clauses[index])
    }

    fn variables(&self, id: ClauseId) -> Option<&[(Var, Origin)]> {
        Some(&self.variables[self.entry(id)?.variables.clone()])
    }
}

impl QTrans {
    /// The input's variable behind a variable of one of its clauses.
    #[doc(hidden)]
    pub fn variable_origin(&self, clause: ClauseId, variable: Var) -> Option<Origin> {
        Some(self.record.variables(clause)?.get(variable.index())?.1)
    }

    /// What one of its definers stands for. The arguments are the variables from 0 on.
    #[doc(hidden)]
    pub fn definition(&self, definer: Symbol) -> Option<&Occurrence> {
        self.record.definers.get(&definer)
    }

    /// One of its subformulas.
    #[doc(hidden)]
    pub fn subformula(&self, id: SubformulaId) -> &Subformula {
        &self.graph[id]
    }

    /// Why one of its clauses holds, from the statement or definer down, in the clause's variables and further ones.
    /// It is known only if the derivation [keeps instances](qar_clause::Derivation::keeps_instances).
    #[doc(hidden)]
    pub fn reasons(&self, bank: &mut TermBank, clause: ClauseId) -> Option<Vec<Reason>> {
        let (last, variables) = (self.record.entry(clause)?.trail, self.record.variables(clause)?);
        let mut numbers: OrderedSet<Var> = variables.iter().map(|variable| variable.0).collect();
        let entry = |index: u32| &self.record.trails[index as usize];
        let trail = std::iter::successors(Some(entry(last?)), |(before, _)| before.map(entry));
        let mut reasons: Vec<Reason> = trail.map(|(_, reason)| reason.clone()).collect();
        reasons.reverse();
        for reason in &mut reasons {
            if let Reason::Disjuncts(_, terms) | Reason::Conjunct(_, terms, _) = reason {
                terms.iter_mut().for_each(|term| *term = bank.substitute(*term, |var| Term::var(numbers.insert(var))));
            }
        }
        Some(reasons)
    }
}
