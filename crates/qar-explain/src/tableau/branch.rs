//! The atoms that hold on the current branch, and the search for matches among them.

use hashbrown::HashMap;
use qar_term::{Mark, Matcher, Symbol, Term, TermBank};

use super::proof::InferenceId;
use super::{Effort, Halt};

/// A predicate, or a predicate with the value at one position.
type Key = (Option<Symbol>, Option<(usize, Term)>);

/// Ground atoms in the order of their derivation. The newest can be taken back.
#[derive(Debug, Default)]
pub(super) struct Branch {
    atoms: Vec<Term>,
    reasons: HashMap<Term, InferenceId>,
    /// Places in `atoms`, in ascending order.
    index: HashMap<Key, Vec<usize>>,
}

fn keys(bank: &TermBank, atom: Term) -> impl Iterator<Item = Key> {
    let places = bank.args(atom).iter().copied().enumerate().map(Some);
    places.chain([None]).map(move |place| (bank.head(atom), place))
}

/// One pattern of a join, with the atoms that it has yet to try.
struct Choice<'a> {
    pattern: Term,
    candidates: &'a [usize],
    mark: Mark,
}

impl Branch {
    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    /// Why the atom holds, if it does.
    pub fn reason(&self, atom: Term) -> Option<InferenceId> {
        self.reasons.get(&atom).copied()
    }

    /// Adds an atom that does not hold yet.
    pub fn push(&mut self, bank: &TermBank, atom: Term, reason: InferenceId) {
        keys(bank, atom).for_each(|key| self.index.entry(key).or_default().push(self.atoms.len()));
        self.reasons.insert(atom, reason);
        self.atoms.push(atom);
    }

    pub fn truncate(&mut self, bank: &TermBank, length: usize) {
        for atom in self.atoms.drain(length..) {
            keys(bank, atom).for_each(|key| _ = self.index.get_mut(&key).and_then(Vec::pop));
            self.reasons.remove(&atom);
        }
    }

    /// Calls `found` on each extension of `matcher` that turns all `patterns` into some of the first `horizon` atoms,
    /// until it returns true. Says whether it did.
    pub fn join(
        &self,
        bank: &TermBank,
        mut patterns: Vec<Term>,
        horizon: usize,
        matcher: &mut Matcher,
        effort: &mut Effort<'_>,
        mut found: impl FnMut(&Matcher, &mut Effort<'_>) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let mut choices: Vec<Choice<'_>> = Vec::new();
        loop {
            effort.spend(patterns.len())?;
            let options = patterns.iter().map(|&pattern| self.candidates(bank, pattern, matcher)).enumerate();
            match options.min_by_key(|(_, candidates)| candidates.len()) {
                Some((place, candidates)) => {
                    choices.push(Choice { pattern: patterns.swap_remove(place), candidates, mark: matcher.mark() });
                }
                None if found(matcher, effort)? => return Ok(true),
                None => {}
            }
            loop {
                effort.spend(1)?;
                let Some(choice) = choices.last_mut() else { return Ok(false) };
                matcher.undo(choice.mark);
                match choice.candidates.split_off_first().filter(|&&place| place < horizon) {
                    Some(&place) if matcher.matches(bank, choice.pattern, self.atoms[place]) => break,
                    Some(_) => {}
                    None => patterns.extend(choices.pop().map(|choice| choice.pattern)),
                }
            }
        }
    }

    /// The shortest list of the index that has every match of the pattern.
    fn candidates(&self, bank: &TermBank, pattern: Term, matcher: &Matcher) -> &[usize] {
        let value = |term: Term| term.as_var().map_or(bank.is_ground(term).then_some(term), |var| matcher.get(var));
        let known = keys(bank, pattern).filter_map(|(predicate, place)| match place {
            Some((position, term)) => Some((predicate, Some((position, value(term)?)))),
            None => Some((predicate, None)),
        });
        let lists = known.map(|key| self.index.get(&key).map_or(&[][..], Vec::as_slice));
        lists.min_by_key(|list| list.len()).unwrap_or_default()
    }
}
