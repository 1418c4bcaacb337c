//! Subformulas in normal form, each stored once up to the names of its variables.
//!
//! There is one connective, `∀ȳ (A₁ ∨ … ∨ Aₙ)`, and negation is a sign on the edges. So a negative occurrence is
//! `∃ȳ (¬A₁ ∧ … ∧ ¬Aₙ)`, negation normal form costs nothing, and `↔` copies nothing.

use std::hash::BuildHasher;
use std::ops::{Index, Not};

use hashbrown::{DefaultHashBuilder, HashTable};
use qar_term::{Term, TermBank, Var};
use smallvec::SmallVec;

use super::set::OrderedSet;

pub(super) type Terms = SmallVec<[Term; 4]>;

/// A [`Subformula`] of one [`QTrans`](crate::QTrans). Parts have smaller ids than the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SubformulaId(u32);

/// A [`Subformula`] or its negation, with terms for its free variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Occurrence {
    pub(super) id: SubformulaId,
    pub(super) positive: bool,
    pub(super) arguments: Terms,
}

impl Occurrence {
    /// The subformula.
    pub fn id(&self) -> SubformulaId {
        self.id
    }

    /// Whether the subformula is not negated.
    pub fn is_positive(&self) -> bool {
        self.positive
    }

    /// The terms for its free variables.
    pub fn arguments(&self) -> &[Term] {
        &self.arguments
    }

    /// ⊥ is the empty disjunction, which every graph has first.
    pub(super) fn truth(value: bool) -> Self {
        Self { id: SubformulaId(0), positive: !value, arguments: Terms::new() }
    }

    /// A dense number for the subformula with its sign.
    pub(super) fn slot(&self) -> usize {
        2 * self.id.0 as usize + usize::from(self.positive)
    }

    /// This part of a subformula, where the whole has this sign and these terms for its variables.
    pub(super) fn within(&self, positive: bool, terms: &[Term]) -> Self {
        let image = |argument: &Term| argument.as_var().map_or(*argument, |var| terms[var.index()]);
        Self { id: self.id, positive: self.positive == positive, arguments: self.arguments.iter().map(image).collect() }
    }
}

impl Not for Occurrence {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// The variable of an input statement that something stems from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub(super) statement: u32,
    pub(super) variable: Var,
}

impl Origin {
    /// The statement's index. Of statements that share a subformula, it is the first.
    pub fn statement(self) -> usize {
        self.statement as usize
    }

    /// The variable, as that statement numbers it.
    pub fn variable(self) -> Var {
        self.variable
    }
}

/// An atom, or `∀ȳ (A₁ ∨ … ∨ Aₙ)`. Its free variables are numbered from 0, and ȳ after them.
#[derive(Clone, Debug)]
pub struct Subformula {
    pub(super) atom: Option<Term>,
    pub(super) free: usize,
    pub(super) parts: Box<[Occurrence]>,
    /// One for each variable, free or bound.
    pub(super) origins: SmallVec<[Origin; 2]>,
}

impl Subformula {
    /// The atom, if it is one.
    pub fn atom(&self) -> Option<Term> {
        self.atom
    }

    /// How many free variables it has.
    pub fn free(&self) -> usize {
        self.free
    }

    /// How many variables it binds.
    pub fn bound(&self) -> usize {
        self.origins.len() - self.free
    }

    /// Its disjuncts. Their arguments are variables.
    pub fn parts(&self) -> &[Occurrence] {
        &self.parts
    }

    fn key(&self) -> (Option<Term>, usize, &[Occurrence]) {
        (self.atom, self.free, &self.parts)
    }
}

/// The top of an [`Occurrence`] in negation normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Literal(Term),
    Or,
    And,
    Forall,
    Exists,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    subformulas: Vec<Subformula>,
    shared: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self { subformulas: Vec::new(), shared: HashTable::new(), hasher: Default::default() };
        graph.share(Subformula { atom: None, free: 0, parts: Box::default(), origins: SmallVec::new() }, Terms::new());
        graph
    }
}

impl Graph {
    /// One more than the greatest [`Occurrence::slot`].
    pub fn slots(&self) -> usize {
        2 * self.subformulas.len()
    }

    /// Drops the subformulas that came after there were so many [slots](Self::slots).
    pub fn truncate(&mut self, slots: usize) {
        self.subformulas.truncate(slots / 2);
        self.shared.retain(|&mut (_, id)| (id as usize) < slots / 2);
    }

    pub fn kind(&self, occurrence: &Occurrence) -> Kind {
        let subformula = &self[occurrence.id];
        match (subformula.atom, subformula.bound(), occurrence.positive) {
            (Some(atom), ..) => Kind::Literal(atom),
            (None, 0, true) => Kind::Or,
            (None, 0, false) => Kind::And,
            (None, _, true) => Kind::Forall,
            (None, _, false) => Kind::Exists,
        }
    }

    /// The disjuncts of an [`Kind::Or`] or the conjuncts of an [`Kind::And`].
    pub fn operands<'a>(&'a self, whole: &'a Occurrence) -> impl DoubleEndedIterator<Item = Occurrence> {
        self[whole.id].parts.iter().map(|part| part.within(whole.positive, &whole.arguments))
    }

    pub fn atom(&mut self, bank: &mut TermBank, atom: Term, origin: impl Fn(Term) -> Origin) -> Occurrence {
        let mut variables = OrderedSet::new();
        let mut in_order = true;
        bank.for_each_var(atom, |var| in_order &= variables.insert(Term::from(var)) == var.index());
        let pattern =
            if in_order { atom } else { bank.substitute(atom, |var| Term::var(variables.insert(var.into()))) };
        let origins = variables.iter().copied().map(origin).collect();
        let subformula = Subformula { atom: Some(pattern), free: variables.len(), parts: Box::default(), origins };
        self.share(subformula, Terms::from_slice(&variables))
    }

    /// `∀ȳ (parts)` just as it is given, where ȳ are the variables that are `bound`.
    pub fn clause(
        &mut self,
        parts: impl IntoIterator<Item = Occurrence>,
        bound: impl Fn(Term) -> bool,
        origin: impl Fn(Term) -> Origin,
    ) -> Occurrence {
        let mut parts: Box<[Occurrence]> = parts.into_iter().collect();
        let arguments = parts.iter().flat_map(|part| &part.arguments).copied();
        let mut variables: OrderedSet<Term> = arguments.filter(|&variable| !bound(variable)).collect();
        let free = Terms::from_slice(&variables);
        for argument in parts.iter_mut().flat_map(|part| &mut part.arguments) {
            *argument = Term::var(variables.insert(*argument));
        }
        let origins = variables.iter().copied().map(origin).collect();
        self.share(Subformula { atom: None, free: free.len(), parts, origins }, free)
    }

    fn share(&mut self, subformula: Subformula, arguments: Terms) -> Occurrence {
        let hash = self.hasher.hash_one(subformula.key());
        let same = |&(other, id): &(u64, u32)| other == hash && self.subformulas[id as usize].key() == subformula.key();
        let id = self.shared.find(hash, same).map(|&(_, id)| id).unwrap_or_else(|| {
            let id = self.subformulas.len() as u32;
            self.subformulas.push(subformula);
            self.shared.insert_unique(hash, (hash, id), |&(hash, _)| hash);
            id
        });
        Occurrence { id: SubformulaId(id), positive: true, arguments }
    }
}

impl Index<SubformulaId> for Graph {
    type Output = Subformula;

    fn index(&self, id: SubformulaId) -> &Subformula {
        &self.subformulas[id.0 as usize]
    }
}
