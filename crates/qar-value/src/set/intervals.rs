//! Sets of rational numbers as unions of intervals, in Kleene's logic of three values.

use num_rational::BigRational;

/// `None` is "cannot tell".
pub(super) type Truth = Option<bool>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}

impl Connective {
    /// The truth value that settles the result alone.
    pub(super) fn dominant(self) -> bool {
        self == Self::Or
    }

    pub(super) fn apply(self, left: Truth, right: Truth) -> Truth {
        if [left, right].contains(&Some(self.dominant())) { Some(self.dominant()) } else { left.and(right) }
    }
}

pub(super) fn negate(truth: Truth) -> Truth {
    truth.map(|truth| !truth)
}

/// The gap just before or just after a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub(super) at: BigRational,
    pub(super) after: bool,
}

/// What holds at the far left, and from each cut on. The cuts are in order, and each changes the truth.
#[derive(Clone, Debug)]
pub(super) struct Intervals {
    first: Truth,
    cuts: Vec<(Cut, Truth)>,
}

/// An interval. An end that is `None` is infinite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval<'a> {
    pub(super) from: Option<&'a Cut>,
    pub(super) to: Option<&'a Cut>,
    pub(super) truth: Truth,
}

impl Intervals {
    pub(super) fn constant(truth: Truth) -> Self {
        Self { first: truth, cuts: Vec::new() }
    }

    /// All above the cut, or else all below it.
    pub(super) fn ray(cut: Cut, upward: bool) -> Self {
        Self { first: Some(!upward), cuts: vec![(cut, Some(upward))] }
    }

    /// From `least` to `greatest`, with both.
    pub(super) fn closed(least: Option<BigRational>, greatest: Option<BigRational>) -> Self {
        let ray = |end: Option<BigRational>, upward: bool| match end {
            Some(at) => Self::ray(Cut { at, after: !upward }, upward),
            None => Self::constant(Some(true)),
        };
        ray(least, true).combine(Connective::And, &ray(greatest, false))
    }

    pub(super) fn has_cuts(&self) -> bool {
        !self.cuts.is_empty()
    }

    /// Whether it has the number, which is worked out only if it matters.
    pub(super) fn contains(&self, number: impl FnOnce() -> Option<BigRational>) -> Truth {
        if self.cuts.is_empty() {
            return self.first;
        }
        let place = Cut { at: number()?, after: false };
        let passed = self.cuts.partition_point(|(cut, _)| *cut <= place);
        self.cuts[..passed].last().map_or(self.first, |last| last.1)
    }

    pub(super) fn not(&self) -> Self {
        let cuts = self.cuts.iter().map(|(cut, truth)| (cut.clone(), negate(*truth)));
        Self { first: negate(self.first), cuts: cuts.collect() }
    }

    pub(super) fn combine(&self, connective: Connective, other: &Self) -> Self {
        let sides = [self, other].into_iter().enumerate();
        let mut changes: Vec<_> =
            sides.flat_map(|(side, set)| set.cuts.iter().map(move |(cut, truth)| (cut, side, *truth))).collect();
        changes.sort_by_key(|change| change.0);
        let mut truths = [self.first, other.first];
        let mut result = Self::constant(connective.apply(self.first, other.first));
        for together in changes.chunk_by(|left, right| left.0 == right.0) {
            together.iter().for_each(|&(_, side, truth)| truths[side] = truth);
            let truth = connective.apply(truths[0], truths[1]);
            if truth != result.cuts.last().map_or(result.first, |last| last.1) {
                result.cuts.push((together[0].0.clone(), truth));
            }
        }
        result
    }

    /// The intervals that are in the set, or may be.
    pub(super) fn possible(&self) -> impl Iterator<Item = Interval<'_>> {
        let starts = [(None, self.first)].into_iter().chain(self.cuts.iter().map(|(cut, truth)| (Some(cut), *truth)));
        let ends = self.cuts.iter().map(|(cut, _)| Some(cut)).chain([None]);
        let all = starts.zip(ends).map(|((from, truth), to)| Interval { from, to, truth });
        all.filter(|interval| interval.truth != Some(false))
    }
}
