//! A proof, and what it is built from.

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_clause::{ClauseId, Derivation, Literal, Rule};
use qar_formula::{QTrans, Source};
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::build::Builder;
use crate::equations::Equations;

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// The budget ended first.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The record lacks something that a proof needs, such as the instances of a step.
    #[error("the run cannot be turned into a proof: {0}")]
    Unjustified(String),
}

/// The record of a run. The derivation must [keep instances](Derivation::keeps_instances).
#[derive(Clone, Copy, Debug)]
pub struct Evidence<'a> {
    pub(crate) bank: &'a TermBank,
    pub(crate) derivation: &'a Derivation,
    pub(crate) qtrans: &'a QTrans,
    pub(crate) equations: &'a [[Constant; 2]],
}

impl<'a> Evidence<'a> {
    /// The terms, the clauses, and the transformation that made the first clauses from statements.
    pub fn new(bank: &'a TermBank, derivation: &'a Derivation, qtrans: &'a QTrans) -> Self {
        Self { bank, derivation, qtrans, equations: &[] }
    }

    /// Gives the input's equations between constants, if the run was handed consequences of them in their place.
    #[must_use]
    #[doc(hidden)]
    pub fn with_equations(self, equations: &'a [[Constant; 2]]) -> Self {
        Self { equations, ..self }
    }

    /// A proof of these clauses. Each is empty, or a ground atom of an answer predicate.
    ///
    /// # Errors
    ///
    /// If the budget ends, or if a step does not keep to the contract of its [`Rule`].
    pub fn prove(self, clauses: &[ClauseId], budget: &Budget) -> Result<Proof, ProofError> {
        self.build(self.bank.clone(), clauses, budget)
    }

    pub(crate) fn build(self, mut bank: TermBank, clauses: &[ClauseId], budget: &Budget) -> Result<Proof, ProofError> {
        let sides = |sides: &[Constant; 2]| sides.each_ref().map(|side| bank.constant(side.as_deref()));
        let equations = Equations::new(&self.equations.iter().map(sides).collect::<Vec<_>>());
        Builder::new(bank, self.derivation, self.qtrans, equations, budget).prove(clauses)
    }
}

/// A step's place in a [`Proof`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StepId(pub usize);

/// One of a step's clauses, with terms for its variables.
#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub step: StepId,
    pub clause: usize,
    pub terms: Vec<Term>,
}

impl Premise {
    pub fn new(step: StepId, clause: usize, terms: &[Term]) -> Self {
        let changed = terms.iter().enumerate().rposition(|(index, &term)| term != Term::var(index));
        Self { step, clause, terms: terms[..changed.map_or(0, |last| last + 1)].to_vec() }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// The normal form of something that the input gives.
    Given(Source, Literal),
    /// A fact, or an equation or inequality between two constants.
    Fact(Literal),
    /// `symbol(x̄) ↔ ∀ȳ (parts)`. Its clause 0 unfolds it. Without ȳ, its clause i folds part i, counted from 1.
    Define(Symbol, Vec<Literal>),
    /// The symbols choose a counterexample to the atom. Its clause i folds the i-th of these instances of the parts.
    Witness(Vec<Symbol>, Term, Vec<Literal>),
    Derive(Vec<Literal>, Rule, Vec<Premise>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    Theorem,
    Inconsistent,
    Answer,
}

/// A proof that reaches from the input's statements and facts to a contradiction, or to some answers.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) bank: TermBank,
    pub(crate) steps: Vec<Step>,
    pub(crate) claims: Vec<(Claim, StepId)>,
    /// The label behind each answer predicate.
    pub(crate) labels: HashMap<Symbol, String>,
    /// The step that defines each defined predicate.
    pub(crate) definitions: HashMap<Symbol, StepId>,
}

impl Proof {
    /// How many steps it has.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn push(&mut self, step: Step) -> StepId {
        let id = StepId(self.steps.len());
        if let Step::Define(symbol, _) = step {
            self.definitions.insert(symbol, id);
        }
        self.steps.push(step);
        id
    }

    /// The step that defines the atom's predicate, and the parts of the definition.
    pub(crate) fn definition(&self, atom: Term) -> Option<(StepId, &[Literal])> {
        let id = *self.definitions.get(&self.bank.head(atom)?)?;
        if let Step::Define(_, parts) = &self.steps[id.0] { Some((id, parts)) } else { None }
    }

    /// Introduces symbols for the bound variables of the atom's definition. They take the atom's variables.
    pub(crate) fn witness(&mut self, symbols: Vec<Symbol>, atom: Term) -> StepId {
        let mut terms = self.bank.args(atom).to_vec();
        terms.extend(symbols.iter().map(|&symbol| self.bank.app(symbol, &first_variables(self.bank.arity(symbol)))));
        let parts = self.definition(atom).map_or(Vec::new(), |(_, parts)| parts.to_vec());
        let parts = self.instance(&parts, &terms);
        self.push(Step::Witness(symbols, atom, parts))
    }

    pub(crate) fn variable_bound(&self, literals: &[Literal]) -> usize {
        let mut bound = 0;
        for literal in literals {
            self.bank.for_each_var(literal.atom(), |var| bound = bound.max(var.index() + 1));
        }
        bound
    }

    /// Puts the terms for the variables from 0 on. Further variables stay.
    pub(crate) fn instance(&mut self, literals: &[Literal], terms: &[Term]) -> Vec<Literal> {
        let image = |var: qar_term::Var| terms.get(var.index()).copied().unwrap_or(var.into());
        literals.iter().map(|literal| literal.with_atom(self.bank.substitute(literal.atom(), image))).collect()
    }
}

/// Numbers variables from 0 in the order in which they are met.
#[derive(Default)]
pub(crate) struct Renumbering(HashMap<qar_term::Var, Term>);

impl Renumbering {
    pub fn apply(&mut self, bank: &mut TermBank, term: Term) -> Term {
        bank.substitute(term, |var| {
            let next = Term::var(self.0.len());
            *self.0.entry(var).or_insert(next)
        })
    }
}

pub(crate) fn first_variables(count: usize) -> Vec<Term> {
    (0..count).map(Term::var).collect()
}
