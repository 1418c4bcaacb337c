//! The search for the side premises of TRes.
//!
//! With the facts present, every negative literal of the main premise needs a side premise, as in the paper. With the
//! facts deferred, only the literals of one closed top-variable set do: the others may be met by facts later.

use qar_budget::{Stop, Ticker};
use qar_clause::{ClauseId, LiteralIndex, Occurrence, VarSet};
use qar_term::{Mark, Symbol, Term, TermBank, Unifier};
use smallvec::SmallVec;

use crate::SideFacts;
use crate::active::Main;

/// Literals of one main premise, each with its side premise.
pub(crate) type Pairs = SmallVec<[(Occurrence, Occurrence); 3]>;

/// One literal of the main premise, and the side premises that are still to be tried for it.
struct Frame<'a> {
    literal: Occurrence,
    candidates: [&'a [Occurrence]; 2],
    before: Mark,
}

/// A backtracking join. The main premise has scope 0, and the side premise of pair i has scope i + 1.
pub(crate) struct Join<'a> {
    pub(crate) bank: &'a TermBank,
    pub(crate) sides: &'a LiteralIndex,
    pub(crate) facts: SideFacts,
    pub(crate) unifier: &'a mut Unifier,
    pub(crate) ticker: Ticker<'a>,
    pub(crate) found: Vec<Pairs>,
}

impl<'a> Join<'a> {
    /// Finds the inferences in which `literal` is the first to be resolved with the clause of `side`.
    pub(crate) fn with_side(&mut self, main: &Main, literal: Occurrence, side: &'a Occurrence) -> Result<(), Stop> {
        self.run(main, &main.pinned, literal, [std::slice::from_ref(side), &[]], Some(side.clause()), None)
    }

    /// Finds all the inferences of a main premise.
    pub(crate) fn with_main(&mut self, main: &Main) -> Result<(), Stop> {
        self.unifier.clear();
        if self.facts == SideFacts::Present {
            let Some((literal, candidates)) = self.next_literal(main, &Pairs::new()) else { return Ok(()) };
            return self.run(main, &main.pinned, literal, candidates, None, None);
        }
        // Each closed set is found from its least variable.
        let mut pinned = main.pinned.clone();
        let all = main.literals.iter().flat_map(|literal| self.bank.args(literal.atom()));
        for var in all.filter_map(|argument| argument.as_var()).collect::<VarSet>().iter() {
            let holders = main.literals.iter().filter(|literal| self.bank.args(literal.atom()).contains(&var.into()));
            let options = holders.map(|&literal| (literal, self.sides.with_predicate(self.predicate(literal))));
            if let Some((literal, sides)) =
                options.min_by_key(|(_, sides)| sides.len()).filter(|_| !pinned.contains(var))
            {
                self.run(main, &pinned, literal, [sides, &[]], None, Some(var.into()))?;
            }
            pinned.insert(var);
        }
        Ok(())
    }

    /// `given` may not serve a literal before `first`, and `top` must be a top variable.
    fn run(
        &mut self,
        main: &Main,
        pinned: &VarSet,
        first: Occurrence,
        candidates: [&'a [Occurrence]; 2],
        given: Option<ClauseId>,
        top: Option<Term>,
    ) -> Result<(), Stop> {
        self.unifier.clear();
        let mut pairs = Pairs::new();
        let mut frames = SmallVec::<[Frame; 4]>::new();
        frames.push(Frame { literal: first, candidates, before: self.unifier.mark() });
        while let (scope, Some(frame)) = (frames.len(), frames.last_mut()) {
            self.ticker.tick()?;
            self.unifier.undo(frame.before);
            pairs.truncate(scope - 1);
            let Some(&side) = frame.candidates.iter_mut().find_map(|list| list.split_off_first()) else {
                frames.pop();
                continue;
            };
            let literal = frame.literal;
            if (Some(side.clause()) == given && literal.index() < first.index())
                || !self.unifier.unify(self.bank, literal.atom().in_scope(0), side.atom().in_scope(scope))
                || !self.is_admissible(pinned, side, scope)
                || top.is_some_and(|var| !self.is_compound(var, 0))
            {
                continue;
            }
            pairs.push((literal, side));
            match self.next_literal(main, &pairs) {
                Some((literal, candidates)) => frames.push(Frame { literal, candidates, before: self.unifier.mark() }),
                None => self.found.push(pairs.clone()),
            }
        }
        Ok(())
    }

    /// No pinned variable is top. Without the facts, no variable is both top and low, so no term is nested.
    fn is_admissible(&self, pinned: &VarSet, side: Occurrence, scope: usize) -> bool {
        let mut variables = self.bank.args(side.atom()).iter().filter(|argument| argument.as_var().is_some());
        !pinned.iter().any(|var| self.is_compound(var.into(), 0))
            && (self.facts == SideFacts::Present || !variables.any(|&var| self.is_compound(var, scope)))
    }

    /// The literal that still needs a side premise and has the fewest candidates.
    fn next_literal(&self, main: &Main, pairs: &Pairs) -> Option<(Occurrence, [&'a [Occurrence]; 2])> {
        let mut done =
            SmallVec::<[bool; 16]>::from_elem(false, main.literals.last().map_or(0, |last| last.index() + 1));
        pairs.iter().for_each(|(literal, _)| done[literal.index()] = true);
        let open = main.literals.iter().filter(|literal| !done[literal.index()]);
        let mut best: Option<(Occurrence, [&[Occurrence]; 2])> = None;
        let size = |lists: [&[Occurrence]; 2]| lists[0].len() + lists[1].len();
        for (literal, candidates) in open.filter_map(|&literal| Some((literal, self.candidates(literal)?))) {
            if best.is_none_or(|(_, fewest)| size(candidates) < size(fewest)) {
                best = Some((literal, candidates));
            }
            if size(candidates) == 0 {
                break;
            }
        }
        best
    }

    /// The side premises that may fit a literal, unless it needs none.
    fn candidates(&self, literal: Occurrence) -> Option<[&'a [Occurrence]; 2]> {
        let predicate = self.predicate(literal);
        let values = self.bank.args(literal.atom()).iter().map(|&argument| self.value(argument, 0));
        if self.facts == SideFacts::Present {
            return Some(self.sides.candidates(predicate, values.map(|value| self.bank.head(value))));
        }
        let (position, top) = values.enumerate().find(|&(_, value)| self.bank.depth(value) > 0)?;
        Some([self.sides.with_argument(predicate, position, self.bank.head(top)), &[]])
    }

    fn predicate(&self, literal: Occurrence) -> Symbol {
        self.bank.head(literal.atom()).unwrap_or(Symbol::EQUALITY)
    }

    fn value(&self, term: Term, scope: usize) -> Term {
        self.unifier.resolve(term.in_scope(scope)).term()
    }

    fn is_compound(&self, term: Term, scope: usize) -> bool {
        self.bank.depth(self.value(term, scope)) > 0
    }
}
