//! The product of several patterns' automata, and the texts that lead to some of its states.
//!
//! Its letters are the classes of characters that no pattern tells apart, so it is small even for `\p{L}`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::gather::{Gathered, TooMany};
use super::intervals::Truth;
use super::pattern::{Pattern, SIZE_LIMIT};
use crate::value::Value;

/// The steps that one automaton may take to be built and searched.
const MOST_WORK: usize = 1 << 21;
const MOST_PATTERNS: usize = 64;

#[derive(Debug)]
pub(super) struct Automaton {
    patterns: Vec<Arc<Pattern>>,
    letters: Vec<Letter>,
    /// For each state, where each letter leads. The start is state 0.
    next: Vec<Vec<usize>>,
    /// For each state, a bit for each pattern that matches there.
    matched: Vec<u64>,
    work: usize,
}

/// Characters that all patterns treat alike.
#[derive(Debug)]
struct Letter {
    class: ClassUnicode,
    size: usize,
}

impl Letter {
    fn characters(&self) -> impl Iterator<Item = char> {
        self.class.iter().flat_map(|range| range.start()..=range.end())
    }
}

/// The coarsest partition of the characters that respects each class and literal of the patterns.
fn letters(patterns: &[Arc<Pattern>]) -> Option<Vec<Letter>> {
    let (mut classes, mut open) = (BTreeSet::new(), patterns.iter().map(|pattern| &pattern.hir).collect::<Vec<_>>());
    while let Some(hir) = open.pop() {
        open.extend(hir.kind().subs());
        let single = |character| vec![ClassUnicodeRange::new(character, character)];
        match hir.kind() {
            HirKind::Literal(literal) => classes.extend(str::from_utf8(&literal.0).ok()?.chars().map(single)),
            HirKind::Class(Class::Unicode(class)) => classes.extend([class.ranges().to_vec()]),
            HirKind::Class(Class::Bytes(class)) => classes.extend([class.to_unicode_class()?.ranges().to_vec()]),
            _ => {}
        }
    }
    if classes.len().saturating_mul(classes.len()) > MOST_WORK {
        return None;
    }
    let mut parts = vec![ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)])];
    for class in classes.into_iter().map(ClassUnicode::new) {
        let split = |mut inside: ClassUnicode| {
            let mut outside = inside.clone();
            inside.intersect(&class);
            outside.difference(&class);
            [inside, outside]
        };
        parts = parts.into_iter().flat_map(split).filter(|part| !part.ranges().is_empty()).collect();
    }
    let size = |class: &ClassUnicode| class.iter().map(|range| (range.start()..=range.end()).count()).sum();
    Some(parts.into_iter().map(|class| Letter { size: size(&class), class }).collect())
}

/// A pattern's own automaton over bytes, whose states are made as they are visited.
struct Factor(DFA, Cache);

impl Factor {
    fn new(pattern: &Pattern) -> Option<Self> {
        let config = Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(SIZE_LIMIT));
        let nfa = Compiler::new().configure(config).build_from_hir(&pattern.hir).ok()?;
        // To clear a full cache would renumber the states, so that must fail instead.
        let config = DFA::config().match_kind(MatchKind::All).minimum_cache_clear_count(Some(0));
        let dfa = DFA::builder().configure(config.cache_capacity(SIZE_LIMIT)).build_from_nfa(nfa).ok()?;
        let cache = dfa.create_cache();
        Some(Self(dfa, cache))
    }

    fn start(&mut self) -> Option<LazyStateID> {
        self.0.start_state_forward(&mut self.1, &Input::new("").anchored(Anchored::Yes)).ok()
    }

    fn read(&mut self, state: LazyStateID, character: char) -> Option<LazyStateID> {
        let mut buffer = [0; 4];
        let mut bytes = character.encode_utf8(&mut buffer).bytes();
        bytes.try_fold(state, |state, byte| self.0.next_state(&mut self.1, state, byte).ok())
    }

    fn accepts(&mut self, state: LazyStateID) -> Option<bool> {
        Some(self.0.next_eoi_state(&mut self.1, state).ok()?.is_match())
    }
}

impl Automaton {
    /// The product, unless it is too large.
    pub(super) fn new<'a>(all: impl Iterator<Item = &'a Arc<Pattern>>) -> Option<Self> {
        let mut patterns: Vec<Arc<Pattern>> = Vec::new();
        for pattern in all {
            if !patterns.iter().any(|known| Arc::ptr_eq(known, pattern)) {
                (patterns.len() < MOST_PATTERNS).then(|| patterns.push(pattern.clone()))?;
            }
        }
        let letters = letters(&patterns)?;
        let mut factors: Vec<Factor> = patterns.iter().map(|pattern| Factor::new(pattern)).collect::<Option<_>>()?;
        let start: Vec<LazyStateID> = factors.iter_mut().map(Factor::start).collect::<Option<_>>()?;
        let (mut states, mut numbers) = (vec![start.clone()], HashMap::<_, _>::from([(start, 0)]));
        let mut product = Self { patterns, letters, next: Vec::new(), matched: Vec::new(), work: MOST_WORK };
        while let Some(state) = states.get(product.next.len()).cloned() {
            product.work = product.work.checked_sub(product.letters.len() * factors.len())?;
            let mut row = Vec::new();
            for letter in &product.letters {
                let character = letter.characters().next()?;
                let parts = factors.iter_mut().zip(&state).map(|(factor, &own)| factor.read(own, character));
                let target: Vec<LazyStateID> = parts.collect::<Option<_>>()?;
                row.push(*numbers.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    states.len() - 1
                }));
            }
            let mut matched = 0;
            for (index, factor) in factors.iter_mut().enumerate() {
                matched |= u64::from(factor.accepts(state[index])?) << index;
            }
            product.next.push(row);
            product.matched.push(matched);
        }
        Some(product)
    }

    /// Whether the texts that lead to the state match the pattern.
    pub(super) fn accepts(&self, state: usize, pattern: &Arc<Pattern>) -> bool {
        let index = self.patterns.iter().position(|known| Arc::ptr_eq(known, pattern));
        index.is_some_and(|index| self.matched[state] >> index & 1 == 1)
    }

    /// One state for each set of patterns that some text matches.
    pub(super) fn kinds(&self) -> impl Iterator<Item = usize> + use<> {
        self.matched.iter().copied().zip(0..).collect::<BTreeMap<u64, usize>>().into_values()
    }

    /// The truth of each state. `truth` depends only on which patterns match, and takes `cost` steps.
    pub(super) fn judge(&mut self, cost: usize, truth: impl Fn(&Self, usize) -> Truth) -> Vec<Truth> {
        let mut known = BTreeMap::new();
        for state in self.kinds() {
            let is_affordable = self.spend(cost);
            known.insert(self.matched[state], is_affordable.then(|| truth(self, state)).flatten());
        }
        self.matched.iter().map(|matched| known[matched]).collect()
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.work = self.work.saturating_sub(steps);
        self.work > 0
    }

    /// Adds the texts that lead to a true state, and whose length is at least `least` and below `end`.
    pub(super) fn gather(
        &mut self,
        truths: &[Truth],
        least: usize,
        end: Option<usize>,
        value: fn(String) -> Value,
        found: &mut Gathered,
    ) -> Result<(), TooMany> {
        // `counts[n][state]` is how many texts of length n lead from the state to a true one, up to `enough`.
        let enough = found.room.saturating_add(1);
        let mut counts: Vec<Vec<usize>> = vec![truths.iter().map(|&truth| usize::from(truth == Some(true))).collect()];
        for length in (0..).take_while(|&length| end.is_none_or(|end| length < end)) {
            let last = &counts[length];
            if length >= least {
                found.add(last[0], |index| self.text(&counts, index).map(value))?;
            }
            let longer: Vec<usize> = self.next.iter().map(|row| self.count(row, last).min(enough)).collect();
            if longer == *last {
                // All longer lengths have as many.
                let lengths = end.map_or(usize::MAX, |end| end.saturating_sub(least.max(length + 1)));
                let count = last[0].checked_mul(lengths).ok_or(TooMany)?;
                if count == 0 {
                    break;
                } else if count > found.room {
                    return Err(TooMany);
                }
            }
            if !self.spend(self.next.len() * self.letters.len()) {
                found.doubt();
                break;
            }
            counts.push(longer);
        }
        Ok(())
    }

    fn count(&self, row: &[usize], counts: &[usize]) -> usize {
        let each = row.iter().zip(&self.letters).map(|(&target, letter)| counts[target].saturating_mul(letter.size));
        each.fold(0, usize::saturating_add)
    }

    /// The text with this index among those that the last row of `counts` counts for the start.
    fn text(&self, counts: &[Vec<usize>], mut index: usize) -> Option<String> {
        let (mut state, mut text) = (0, String::new());
        for counts in counts.iter().rev().skip(1) {
            for (&target, letter) in self.next[state].iter().zip(&self.letters) {
                let through = counts[target].saturating_mul(letter.size);
                if index < through {
                    text.push(letter.characters().nth(index / counts[target])?);
                    (state, index) = (target, index % counts[target]);
                    break;
                }
                index -= through;
            }
        }
        Some(text)
    }
}
