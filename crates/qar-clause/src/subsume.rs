//! Subsumption, and the two searches that differ from it in one point.
//!
//! All three are NP-complete, and none is needed for a right answer, so each gives up after a fixed amount of work.
//! Equal clauses are always recognised, which is all that termination needs.

use qar_term::{Mark, Matcher, Term, TermBank, Var};

use crate::Literal;

/// How many pairs of literals one search may try.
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
#[derive(Clone, Debug, Default)]
pub struct Subsumer {
    matcher: Matcher,
    /// For each pattern literal mapped so far: its target, and the matcher before that.
    choices: Vec<(usize, Mark)>,
    used: Vec<bool>,
    effort: usize,
}

impl Subsumer {
    /// A subsumer with empty buffers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether some instance of `general` is a sub-multiset of `specific`: no two literals map onto one.
    pub fn subsumes(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> bool {
        self.start();
        general.len() <= specific.len()
            && (self.search(bank, general, specific, Mode::Injective) || self.identity(bank, general, specific))
    }

    /// Subsumption resolution: the index of a literal of `specific` such that `general` subsumes the clause in which
    /// that literal is complemented. The literal can then be cut.
    pub fn cuts(&mut self, bank: &TermBank, general: &[Literal], specific: &[Literal]) -> Option<usize> {
        self.start();
        (general.len() <= specific.len() && self.search(bank, general, specific, Mode::Cutting))
            .then(|| self.cut(general, specific))?
    }

    /// Condensation: the literals of an instance of `clause` that is a proper subset of it, in their order.
    pub fn condenses(&mut self, bank: &TermBank, clause: &[Literal]) -> Option<Vec<Literal>> {
        self.start();
        let found = (0..clause.len()).any(|index| {
            self.matcher.clear();
            self.search(bank, &clause[index..=index], clause, Mode::Avoiding(index)) && {
                self.matcher.clear();
                self.search(bank, clause, clause, Mode::Avoiding(index))
            }
        });
        found.then(|| clause.iter().zip(&self.used).filter(|(_, used)| **used).map(|(&literal, _)| literal).collect())
    }

    /// What the last successful search put for each variable below `bound`.
    #[doc(hidden)]
    pub fn instance(&self, bound: usize) -> Box<[Term]> {
        (0..bound).map(|index| self.matcher.get(Var::new(index)).unwrap_or(Term::var(index))).collect()
    }

    fn start(&mut self) {
        self.matcher.clear();
        self.effort = EFFORT;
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
        let mut from = 0;
        loop {
            let may_cut = mode == Mode::Cutting && self.cut(pattern, target).is_none();
            let mark = self.matcher.mark();
            let next = match pattern.get(self.choices.len()) {
                Some(&literal) => self.next_target(bank, literal, target, from, mode, may_cut),
                None if may_cut => None,
                None => break,
            };
            if let Some(at) = next {
                self.used[at] = true;
                self.choices.push((at, mark));
                from = 0;
            } else if let Some((at, mark)) = self.choices.pop().filter(|_| self.effort > 0) {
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
        self.effort = self.effort.checked_sub(1)?.saturating_sub(target.len() - from);
        let predicate = literal.predicate(bank);
        (from..target.len()).find(|&at| {
            let free = if let Mode::Avoiding(avoided) = mode { at != avoided } else { !self.used[at] };
            free && (may_cut || target[at].is_positive() == literal.is_positive())
                && target[at].predicate(bank) == predicate
                && self.matcher.matches(bank, literal.atom(), target[at].atom())
        })
    }
}
