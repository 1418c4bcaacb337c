//! The record of every clause, with the rule and the premises that gave it.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Index;

use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::Clause;

/// A clause's place in a [`Derivation`] or a [`ClauseSet`](crate::ClauseSet).
///
/// Premises have smaller ids than their conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(u32);

impl ClauseId {
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Clauses are numbered from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for ClauseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "C{}", self.0 + 1)
    }
}

/// What gave a clause.
///
/// A rule is *propositional* if unit propagation on the step's [instances](Step::instances) refutes the negated
/// conclusion. To *unfold* a clause is to replace each negative literal of a [`Meaning::Subquery`] by its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// The caller handed the clause over.
    Input,
    /// Q-Trans made it from a statement.
    QTrans,
    /// It is its premise with more or fewer negative literals of the domain predicate, or it has a positive one.
    Domain,
    /// It follows from its premises' instances, if any, by the laws of equality and the meanings of its symbols.
    Equality,
    /// It introduces a definer: unfolded, it is subsumed by the [`Meaning::Subquery`] of its last literal.
    Define,
    /// Variable-disjoint parts were named. Unfolded, it is subsumed by its unfolded premise.
    Split,
    /// A part was named. Unfolded, it is subsumed by its unfolded premise.
    Sep,
    /// The smaller query of T-Trans. Unfolded, it is subsumed by its unfolded premise.
    TTrans,
    /// Binary resolution. The main premise comes first. Propositional.
    Res,
    /// Top-variable resolution. The main premise comes first. Propositional.
    TRes,
    /// Positive factoring. Propositional.
    Fact,
    /// Condensation. Propositional.
    Conden,
    /// The second premise cut a literal from the first. Propositional.
    SubsumptionResolution,
    /// A SAT solver learned it. Propositional.
    Sat,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::QTrans => f.write_str("Q-Trans"),
            Self::TTrans => f.write_str("T-Trans"),
            rule => fmt::Debug::fmt(rule, f),
        }
    }
}

/// What a fresh symbol stands for. Those of Q-Trans stand for formulas, and are recorded with them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Meaning {
    /// A predicate, of any arity, that holds of everything.
    Domain,
    /// The unary predicate `is_c`, which holds of what equals this constant.
    Nominal(Term),
    /// The predicate that holds where this one does not.
    Complement(Symbol),
    /// The predicate that holds exactly where this one does.
    Alias(Symbol),
    /// The constant that is short for this ground term.
    Abbreviation(Term),
    /// The definer in the last literal of `C ∨ d(ȳ)`. It holds of ȳ exactly if `C` is false for some values of its
    /// other variables. No other subquery's definer is negative in `C`.
    Subquery(Clause),
    /// The predicate `g(x̄, y)` that holds exactly if `f(x̄) = y`, for this function or constant `f`.
    Graph(Symbol),
}

/// A clause with its justification.
#[derive(Clone, Debug)]
pub struct Step {
    clause: Clause,
    rule: Rule,
    premises: SmallVec<[ClauseId; 4]>,
    instances: Box<[Box<[Term]>]>,
    statement: Option<u32>,
}

impl Step {
    /// A step without instances. It belongs to the statement of its first premise.
    pub fn new(clause: Clause, rule: Rule, premises: &[ClauseId]) -> Self {
        Self { clause, rule, premises: premises.into(), instances: Box::default(), statement: None }
    }

    /// Gives the step its [instances](Self::instances), one for each premise.
    #[must_use]
    pub fn with_instances(mut self, instances: Vec<Box<[Term]>>) -> Self {
        self.instances = instances.into();
        self
    }

    /// Ties the step to the input statement with this index.
    #[must_use]
    pub fn with_statement(mut self, statement: usize) -> Self {
        self.statement = Some(statement as u32);
        self
    }

    /// The conclusion.
    pub fn clause(&self) -> &Clause {
        &self.clause
    }

    /// The rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The premises. One clause may stand here several times, with different instances.
    pub fn premises(&self) -> &[ClauseId] {
        &self.premises
    }

    /// For each premise, the terms that replace its variables, by their numbers. The conclusion is not instantiated.
    /// Propositional rules have them if the derivation [keeps them](Derivation::keeps_instances), and so may
    /// [`Rule::Equality`].
    pub fn instances(&self) -> &[Box<[Term]>] {
        &self.instances
    }

    /// The index of the input statement that the chain of first premises leads to.
    pub fn statement(&self) -> Option<usize> {
        self.statement.map(|statement| statement as usize)
    }
}

/// Every clause of a run, in the order of its making. Index it with a [`ClauseId`].
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    steps: Vec<Step>,
    meanings: BTreeMap<Symbol, Meaning>,
    keeps_instances: bool,
}

impl Derivation {
    /// An empty derivation. Instances cost time and memory, and only proofs need them.
    pub fn new(keeps_instances: bool) -> Self {
        Self { keeps_instances, ..Self::default() }
    }

    /// Whether propositional steps must come with their instances.
    pub fn keeps_instances(&self) -> bool {
        self.keeps_instances
    }

    /// Sets whether the steps to come [keep their instances](Self::keeps_instances).
    pub fn set_keeps_instances(&mut self, keeps_instances: bool) {
        self.keeps_instances = keeps_instances;
    }

    /// Records a step.
    pub fn push(&mut self, mut step: Step) -> ClauseId {
        step.statement = step.statement.or_else(|| self.steps.get(step.premises.first()?.index())?.statement);
        self.steps.push(step);
        ClauseId(self.steps.len() as u32 - 1)
    }

    /// The conclusion of a step.
    ///
    /// # Panics
    ///
    /// If the derivation has no step with this id.
    #[inline]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self[id].clause
    }

    /// Every id so far, in order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = ClauseId> + DoubleEndedIterator + use<> {
        self.ids_from(0)
    }

    /// The ids from the one with this index on, in order.
    pub fn ids_from(&self, first: usize) -> impl ExactSizeIterator<Item = ClauseId> + DoubleEndedIterator + use<> {
        (first..self.steps.len()).map(ClauseId::new)
    }

    /// The steps that `roots` rest on, themselves included, in order.
    ///
    /// # Panics
    ///
    /// If the derivation has no step with the id of a root or a premise.
    pub fn ancestors(&self, roots: impl IntoIterator<Item = ClauseId>) -> Vec<ClauseId> {
        let mut needed = vec![false; self.steps.len()];
        roots.into_iter().for_each(|root| needed[root.index()] = true);
        for id in self.ids().rev() {
            if needed[id.index()] {
                self[id].premises.iter().for_each(|premise| needed[premise.index()] = true);
            }
        }
        self.ids().filter(|id| needed[id.index()]).collect()
    }

    /// Records what a fresh symbol stands for, in place of any earlier meaning.
    pub fn define(&mut self, symbol: Symbol, meaning: Meaning) {
        self.meanings.insert(symbol, meaning);
    }

    /// The steps as text, with a line such as `C3: q(a)  (Res: C1, C2)` for each.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            for (id, step) in self.ids().zip(&self.steps) {
                write!(f, "{id}: {}  ({}", step.clause.display(bank), step.rule)?;
                for (index, premise) in step.premises.iter().enumerate() {
                    write!(f, "{} {premise}", if index == 0 { ":" } else { "," })?;
                }
                writeln!(f, ")")?;
            }
            Ok(())
        })
    }

    /// What a fresh symbol stands for.
    pub fn meaning(&self, symbol: Symbol) -> Option<&Meaning> {
        self.meanings.get(&symbol)
    }
}

impl Index<ClauseId> for Derivation {
    type Output = Step;

    #[inline]
    fn index(&self, id: ClauseId) -> &Step {
        &self.steps[id.index()]
    }
}
