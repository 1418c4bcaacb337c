//! Sets of texts, as Boolean formulas over patterns, lengths and language ranges.

use std::sync::{Arc, LazyLock};

use super::automaton::Automaton;
use super::gather::{Gathered, TooMany};
use super::intervals::{Connective, Truth, negate};
use super::pattern::Pattern;
use crate::value::Value;

/// A larger formula is given up. Definitions that use each other twice can make it exponential.
const MOST_STEPS: usize = 1 << 14;

/// All language tags.
static TAGS: LazyLock<Option<Arc<Pattern>>> =
    LazyLock::new(|| Pattern::new("[a-z]{1,8}(-[a-z0-9]{1,8})*").ok().map(Arc::new));

#[derive(Clone, Debug)]
pub(super) enum Test {
    Matches(Arc<Pattern>),
    AtLeast(usize),
    /// The language tag matches.
    Tag(Arc<Pattern>),
}

#[derive(Clone, Debug)]
enum Step {
    Constant(Truth),
    Test(Test),
    Not,
    Combine(Connective),
}

/// A formula in postfix order, so that nothing recurs on its depth.
#[derive(Clone, Debug)]
pub(super) struct Texts(Vec<Step>);

impl Texts {
    pub(super) fn constant(truth: Truth) -> Self {
        Self(vec![Step::Constant(truth)])
    }

    pub(super) fn passing(test: Test) -> Self {
        Self(vec![Step::Test(test)])
    }

    fn as_constant(&self) -> Option<Truth> {
        if let [Step::Constant(truth)] = self.0[..] { Some(truth) } else { None }
    }

    pub(super) fn not(&self) -> Self {
        match (self.as_constant(), &self.0[..]) {
            (Some(truth), _) => Self::constant(negate(truth)),
            (None, [inner @ .., Step::Not]) => Self(inner.to_vec()),
            (None, steps) => Self([steps, &[Step::Not]].concat()),
        }
    }

    pub(super) fn combine(&self, connective: Connective, other: &Self) -> Self {
        for (one, another) in [(self, other), (other, self)] {
            if let Some(Some(truth)) = one.as_constant() {
                return if truth == connective.dominant() { one.clone() } else { another.clone() };
            }
        }
        if self.0.len() + other.0.len() > MOST_STEPS {
            return Self::constant(None);
        }
        Self([&self.0[..], &other.0, &[Step::Combine(connective)]].concat())
    }

    fn evaluate(&self, passes: impl Fn(&Test) -> bool) -> Truth {
        if let Some(truth) = self.as_constant() {
            return truth;
        }
        let mut stack = Vec::new();
        for step in &self.0 {
            let truth = match step {
                Step::Constant(truth) => *truth,
                Step::Test(test) => Some(passes(test)),
                Step::Not => negate(stack.pop()?),
                Step::Combine(connective) => connective.apply(stack.pop()?, stack.pop()?),
            };
            stack.push(truth);
        }
        stack.pop()?
    }

    pub(super) fn contains(&self, text: &str, tag: &str) -> Truth {
        self.evaluate(|test| match test {
            Test::Matches(pattern) => pattern.matches(text),
            Test::AtLeast(length) => text.chars().count() >= *length,
            Test::Tag(pattern) => pattern.matches(tag),
        })
    }

    fn tests(&self) -> impl Iterator<Item = &Test> {
        self.0.iter().filter_map(|step| if let Step::Test(test) = step { Some(test) } else { None })
    }

    /// Adds the texts, as the values that `value` makes of them.
    pub(super) fn gather(&self, value: fn(String) -> Value, found: &mut Gathered) -> Result<(), TooMany> {
        self.gather_with(&|_| false, value, found)
    }

    /// The same for texts with a language. A tag can always be extended, so there are none or infinitely many.
    pub(super) fn gather_tagged(&self, found: &mut Gathered) -> Result<(), TooMany> {
        if self.as_constant().is_some() {
            return self.gather(|text| Value::Text(0, text), found);
        }
        let ranges = self.tests().filter_map(|test| if let Test::Tag(range) = test { Some(range) } else { None });
        let Some((all, tags)) = TAGS.as_ref().and_then(|all| Some((all, Automaton::new(ranges.chain([all]))?))) else {
            found.doubt();
            return Ok(());
        };
        for state in tags.kinds().filter(|&state| tags.accepts(state, all)) {
            let mut texts = Gathered::new(0);
            self.gather_with(&|range| tags.accepts(state, range), |text| Value::Text(0, text), &mut texts)?;
            found.is_partial |= texts.is_partial;
        }
        Ok(())
    }

    fn gather_with(
        &self,
        has_tag: &dyn Fn(&Arc<Pattern>) -> bool,
        value: fn(String) -> Value,
        found: &mut Gathered,
    ) -> Result<(), TooMany> {
        let patterns = self.tests().filter_map(|test| if let Test::Matches(it) = test { Some(it) } else { None });
        let automaton = match self.as_constant() {
            Some(Some(true)) => return Err(TooMany),
            Some(Some(false)) => return Ok(()),
            Some(None) => None,
            None => Automaton::new(patterns),
        };
        let Some(mut automaton) = automaton else {
            found.doubt();
            return Ok(());
        };
        // From one of these lengths to the next, the formula depends only on the automaton's state.
        let lengths = self.tests().filter_map(|test| if let Test::AtLeast(it) = test { Some(*it) } else { None });
        let mut lengths: Vec<usize> = lengths.chain([0]).collect();
        lengths.sort_unstable();
        lengths.dedup();
        for (index, &least) in lengths.iter().enumerate() {
            let truths = automaton.judge(self.0.len(), |automaton, state| {
                self.evaluate(|test| match test {
                    Test::Matches(pattern) => automaton.accepts(state, pattern),
                    Test::AtLeast(length) => least >= *length,
                    Test::Tag(range) => has_tag(range),
                })
            });
            found.is_partial |= truths.contains(&None);
            automaton.gather(&truths, least, lengths.get(index + 1).copied(), value, found)?;
        }
        Ok(())
    }
}
