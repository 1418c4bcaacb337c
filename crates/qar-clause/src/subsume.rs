//! Subsumption, and the two searches that differ from it in one point.
//!
//! All three are NP-complete. A prover needs none of them for a right answer, so each has a form
//! that gives up after a fixed amount of work. Equal clauses are always recognised, which is all
//! that termination needs.

use qar_budget::{Budget, Stop};
use qar_term::{Mark, Matcher, Term, TermBank, Var};

use crate::Literal;
use crate::plan::plan;

/// How many pairs of literals a search may try before it gives up, or looks at its budget.
const EFFORT: usize = 200_000;

/// What a literal of the pattern may be mapped to.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// A literal of its own, as clauses are multisets.
    Injective,
    /// The same, or once the complement of a literal that is then cut.
    Cutting,
    /// Any literal but this one.
    Avoiding(usize),
}

/// Searches for substitutions that map one clause into another. It keeps its buffers between calls.
///
/// ```
/// use qar_clause::term::TermBank;
/// use qar_clause::{Clause, Subsumer};
///
/// let (mut bank, mut subsumer) = (TermBank::new(), Subsumer::new());
/// let general = Clause::parse(&mut bank, "~r(X,Y) | p(Y)")?;
/// let specific = Clause::parse(&mut bank, "~r(a,b) | ~r(b,c) | p(c)")?;
/// assert!(subsumer.subsumes(&bank, general.literals(), specific.literals()));
/// let images = subsumer.instance(2).into_iter().map(|term| bank.display(term).to_string());
/// assert_eq!(images.collect::<Vec<_>>(), ["b", "c"]);
/// # Ok::<(), qar_clause::term::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Subsumer {
    matcher: Matcher,
    /// For each pattern literal mapped so far: its target, and the matcher before that.
    choices: Vec<(usize, Mark)>,
    used: Vec<bool>,
    /// The first target that a search which gave up has not tried for its next literal.
    from: usize,
    effort: usize,
    gave_up: bool,
}

impl Subsumer {
    /// A subsumer with empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether some instance of `general` is a sub-multiset of `specific`: no two literals map onto one.
    ///
    /// The answer is exact, and may take exponential time. [`Self::subsumes_within`] and
    /// [`Self::try_subsumes`] limit that.
    pub fn subsumes(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> bool {
        self.try_subsumes(bank, general, specific)
            .unwrap_or_else(|| self.search_by_plan(bank, general, specific, &Budget::unlimited()) == Ok(true))
    }

    /// [`Self::subsumes`], within a budget.
    ///
    /// # Errors
    ///
    /// If the budget ends before the answer is known.
    pub fn subsumes_within(
        &mut self,
        bank: &TermBank,
        general: &[Literal],
        specific: &[Literal],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        match self.try_subsumes(bank, general, specific) {
            Some(answer) => Ok(answer),
            None => self.search_by_plan(bank, general, specific, budget),
        }
    }

    /// [`Self::subsumes`], or `None` if that takes more than a fixed amount of work, which is about
    /// a millisecond's. It never gives up on two equal clauses.
    pub fn try_subsumes(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> Option<bool> {
        self.start();
        let found = general.len() <= specific.len()
            && (self.search(bank, general, specific, Mode::Injective) || self.identity(bank, general, specific));
        self.gave_up &= !found;
        (!self.gave_up).then_some(found)
    }

    /// Subsumption resolution: the index of a literal of `specific` such that `general` subsumes the clause in which
    /// that literal is complemented. The literal can then be cut.
    ///
    /// It may [give up](Self::gave_up).
    pub fn cuts(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> Option<usize> {
        self.start();
        (general.len() <= specific.len() && self.search(bank, general, specific, Mode::Cutting))
            .then(|| self.cut(general, specific))?
    }

    /// Condensation: the literals of an instance of `clause` that is a proper subset of it, in their order.
    ///
    /// It may [give up](Self::gave_up).
    pub fn condenses(&mut self, bank: &TermBank, clause: &[Literal]) -> Option<Vec<Literal>> {
        self.start();
        let found = (0..clause.len()).any(|index| {
            self.matcher.clear();
            !self.gave_up && self.search(bank, &clause[index..=index], clause, Mode::Avoiding(index)) && {
                self.matcher.clear();
                self.search(bank, clause, clause, Mode::Avoiding(index))
            }
        });
        found.then(|| clause.iter().zip(&self.used).filter(|(_, used)| **used).map(|(&literal, _)| literal).collect())
    }

    /// Whether the last call ended for lack of time, so that its `None` is not a "no".
    pub fn gave_up(&self) -> bool {
        self.gave_up
    }

    /// What the last successful search put for each variable below `bound`.
    pub fn instance(&self, bound: usize) -> Box<[Term]> {
        (0..bound).map(|index| self.matcher.get(Var::new(index)).unwrap_or(Term::var(index))).collect()
    }

    fn start(&mut self) {
        self.matcher.clear();
        self.effort = EFFORT;
        self.gave_up = false;
    }

    fn search_by_plan(
        &mut self,
        bank: &TermBank,
        general: &[Literal],
        specific: &[Literal],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let order = plan(bank, general, specific, &mut budget.ticker())?;
        self.start();
        let Some(order) = order else { return Ok(false) };
        let mut found = self.search(bank, &order, specific, Mode::Injective);
        while self.gave_up {
            budget.check()?;
            (self.effort, self.gave_up) = (EFFORT, false);
            found = self.resume(bank, &order, specific, Mode::Injective);
        }
        Ok(found)
    }

    fn identity(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> bool {
        self.matcher.clear();
        general == specific && general.iter().all(|literal| self.matcher.matches(bank, literal.atom(), literal.atom()))
    }

    fn cut(&self, pattern: &[Literal], target: &[Literal]) -> Option<usize> {
        let mut pairs = pattern.iter().zip(&self.choices);
        pairs.find(|(literal, (at, _))| literal.is_positive() != target[*at].is_positive()).map(|(_, &(at, _))| at)
    }

    fn search(&mut self, bank: &TermBank, pattern: &[Literal], target: &[Literal], mode: Mode) -> bool {
        self.choices.clear();
        self.used.clear();
        self.used.resize(target.len(), false);
        self.from = 0;
        self.resume(bank, pattern, target, mode)
    }

    /// Backtracks until it has mapped every literal, has tried everything, or has used up its effort.
    fn resume(&mut self, bank: &TermBank, pattern: &[Literal], target: &[Literal], mode: Mode) -> bool {
        let mut from = self.from;
        loop {
            let may_cut = mode == Mode::Cutting && self.cut(pattern, target).is_none();
            let mark = self.matcher.mark();
            let next = match pattern.get(self.choices.len()) {
                Some(_) if self.effort == 0 => {
                    (self.from, self.gave_up) = (from, true);
                    return false;
                }
                Some(&literal) => self.next_target(bank, literal, target, from, mode, may_cut),
                None if may_cut => None,
                None => break,
            };
            if let Some(at) = next {
                self.used[at] = true;
                self.choices.push((at, mark));
                from = 0;
            } else if let Some((at, mark)) = self.choices.pop() {
                self.used[at] = false;
                self.matcher.undo(mark);
                from = at + 1;
            } else {
                return false;
            }
        }
        // Backtracking may have unmarked a target that two literals share.
        self.choices.iter().for_each(|&(at, _)| self.used[at] = true);
        true
    }

    #[inline]
    fn next_target(
        &mut self,
        bank: &TermBank,
        literal: Literal,
        target: &[Literal],
        from: usize,
        mode: Mode,
        may_cut: bool,
    ) -> Option<usize> {
        self.effort = self.effort.saturating_sub(1 + target.len() - from);
        let predicate = literal.predicate(bank);
        (from..target.len()).find(|&at| {
            let free = if let Mode::Avoiding(avoided) = mode { at != avoided } else { !self.used[at] };
            free && (may_cut || target[at].is_positive() == literal.is_positive())
                && target[at].predicate(bank) == predicate
                && self.matcher.matches(bank, literal.atom(), target[at].atom())
        })
    }
}
