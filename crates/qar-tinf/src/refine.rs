//! T-Refine (the paper's Algorithm 1): which literals of a clause may be resolved on.

use qar_clause::{Clause, Literal, Positions, VarSet};
use qar_order::{Lpo, Precedence};
use qar_term::{Symbol, TermBank};

/// Whether the facts take part in the saturation. This is the one difference between the two engines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SideFacts {
    /// They are clauses like any other, as in the paper.
    Present,
    /// They come later. Only literals with compound terms are resolved on, and the flat clauses are the result.
    Deferred,
}

/// The eligible literals of a clause, by their indexes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Eligible {
    /// Nothing is selected: the literals that are not smaller than another.
    Max(Vec<usize>),
    /// A negative literal with a compound term.
    SelectNC(usize),
    /// A guard.
    SelectG(usize),
    /// The top-variable literals, which depend on the side premises.
    SelectT,
}

impl Eligible {
    /// The indexes of the literals that Res and Fact may use. Under [`Self::SelectT`] there are none:
    /// the clause is a main premise of TRes only.
    pub fn indexes(&self) -> &[usize] {
        match self {
            Self::Max(indexes) => indexes,
            Self::SelectNC(index) | Self::SelectG(index) => std::slice::from_ref(index),
            Self::SelectT => &[],
        }
    }
}

/// The ordering, the selection, and what the caller knows about some predicates.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{Eligible, Refinement, SideFacts};
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~g(X) | p(X) | q(f(X))")?;
/// let eligible = Refinement::new(SideFacts::Present).t_refine(&bank, &clause);
/// assert_eq!(eligible, Eligible::Max(vec![2]));
/// # Ok::<(), qar_tinf::term::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Refinement {
    lpo: Lpo,
    facts: SideFacts,
    answers: Vec<bool>,
    on_constants: Positions,
    domain: Option<Symbol>,
}

impl Refinement {
    /// T-Refine with the default precedence.
    pub fn new(facts: SideFacts) -> Self {
        Self { lpo: Lpo::default(), facts, answers: Vec::new(), on_constants: Positions::default(), domain: None }
    }

    /// T-Refine with this precedence.
    ///
    /// T-Inf only decides if functions are above constants, and constants above predicates. So the
    /// precedence is taken [by kind](Precedence::by_kind).
    #[must_use]
    pub fn with_precedence(self, precedence: Precedence) -> Self {
        Self { lpo: Lpo::new(precedence.by_kind()), ..self }
    }

    /// Declares an answer predicate. It occurs only positively, its literals are below all others, and only those
    /// that hold alone are of interest.
    pub fn declare_answer(&mut self, predicate: Symbol) {
        self.answers.resize(self.answers.len().max(predicate.index() + 1), false);
        self.answers[predicate.index()] = true;
    }

    /// Declares the positions where an atom with a compound term is of no use, such as those of an answer predicate.
    /// A variable that stands there in a positive literal is never top.
    ///
    /// They replace those that were declared before. No refutation may depend on such an atom.
    pub fn declare_on_constants(&mut self, positions: Positions) {
        self.on_constants = positions;
    }

    /// The positions that were [declared](Self::declare_on_constants), to add more.
    pub fn on_constants_mut(&mut self) -> &mut Positions {
        &mut self.on_constants
    }

    /// Declares the predicate that holds of everything.
    pub fn declare_domain(&mut self, predicate: Symbol) {
        self.domain = Some(predicate);
    }

    /// The eligible literals of a ground, (loosely) guarded or query clause.
    pub fn t_refine(&self, bank: &TermBank, clause: &Clause) -> Eligible {
        let literals = clause.literals();
        let (flat, ground) = (clause.is_flat(bank), clause.is_ground(bank));
        if flat && self.facts == SideFacts::Deferred {
            if ground { Eligible::Max(Vec::new()) } else { Eligible::SelectT }
        } else if ground {
            Eligible::Max(self.max(bank, literals))
        } else if let Some(index) = literals.iter().position(|literal| literal.is_negative() && !literal.is_flat(bank))
        {
            Eligible::SelectNC(index)
        } else if !flat {
            Eligible::Max(self.max(bank, literals))
        } else {
            clause.guards(bank).next().map_or(Eligible::SelectT, Eligible::SelectG)
        }
    }

    fn max(&self, bank: &TermBank, literals: &[Literal]) -> Vec<usize> {
        let signed = |index: usize| (literals[index].is_positive(), literals[index].atom());
        let greater = |left, right| self.lpo.literal_greater(bank, signed(left), signed(right));
        // In a covering clause, a literal with a compound term is above every flat one.
        let depth = literals.iter().map(|literal| bank.depth(literal.atom())).max().filter(|&depth| depth > 1);
        let mut max = Vec::new();
        for (index, &literal) in literals.iter().enumerate() {
            let competes = depth.is_none_or(|_| !literal.is_flat(bank)) && !self.is_answer(bank, literal);
            if competes && !max.iter().any(|&other| greater(other, index)) {
                max.retain(|&other| !greater(index, other));
                max.push(index);
            }
        }
        max
    }

    pub(crate) fn facts(&self) -> SideFacts {
        self.facts
    }

    pub(crate) fn is_answer(&self, bank: &TermBank, literal: Literal) -> bool {
        self.answers.get(literal.predicate(bank).index()) == Some(&true)
    }

    pub(crate) fn is_domain(&self, bank: &TermBank, literal: Literal) -> bool {
        Some(literal.predicate(bank)) == self.domain
    }

    /// Whether a positive literal has a compound term where [only constants](Self::declare_on_constants) matter.
    pub fn is_useless(&self, bank: &TermBank, clause: &Clause) -> bool {
        let compound = clause.positive().filter(|literal| !literal.is_flat(bank));
        compound.flat_map(|literal| self.on_constants.arguments_of(bank, literal)).any(|term| bank.depth(term) > 0)
    }

    /// The variables of a flat clause that are never top. In a query clause these are all that a positive literal
    /// has: they are answer variables, or no compound term can reach them.
    pub(crate) fn pinned(&self, bank: &TermBank, clause: &Clause, is_query: bool) -> VarSet {
        if is_query {
            return VarSet::of_literals(bank, clause.positive());
        }
        let arguments = clause.positive().flat_map(|literal| self.on_constants.arguments_of(bank, literal));
        arguments.filter_map(|argument| argument.as_var()).collect()
    }
}
