//! Sets of the literals of one datatype that OWL 2 does not define. Dates and times can still be bounded.

use num_traits::ToPrimitive;

use super::gather::{Gathered, TooMany};
use super::intervals::{Connective, Interval, Intervals, Truth, negate};
use crate::time::{Calendar, FARTHEST_ZONE};

#[derive(Clone, Debug)]
pub(super) struct Opaque {
    /// The times without a zone, and those with one.
    pub(super) times: [Intervals; 2],
    /// The literals that are no times. They are infinitely many.
    pub(super) rest: Truth,
}

impl Opaque {
    pub(super) fn constant(truth: Truth) -> Self {
        Self { times: [(); 2].map(|()| Intervals::constant(truth)), rest: truth }
    }

    pub(super) fn not(&self) -> Self {
        Self { times: self.times.each_ref().map(Intervals::not), rest: negate(self.rest) }
    }

    pub(super) fn combine(&self, connective: Connective, other: &Self) -> Self {
        let times = [0, 1].map(|index| self.times[index].combine(connective, &other.times[index]));
        Self { times, rest: connective.apply(self.rest, other.rest) }
    }

    pub(super) fn contains(&self, lexical: &str, datatype: &str) -> Truth {
        match Calendar::named(datatype).and_then(|calendar| calendar.instant(lexical)) {
            Some(instant) => self.times[usize::from(instant.zoned)].contains(|| Some(instant.seconds)),
            // Whoever wrote a date in another way still meant a day, and we do not know which.
            None if self.times.iter().any(Intervals::has_cuts) => None,
            None => self.rest,
        }
    }

    /// The literals are compared as written, and a day has many spellings. So we only count, from below.
    pub(super) fn gather(&self, datatype: &str, found: &mut Gathered) -> Result<(), TooMany> {
        match self.rest {
            Some(true) => return Err(TooMany),
            Some(false) => {}
            None => found.doubt(),
        }
        let Some(calendar) = Calendar::named(datatype) else { return Ok(()) };
        for (zoned, times) in [false, true].into_iter().zip(&self.times) {
            for interval in times.possible() {
                let count = if interval.truth.is_some() { at_least(calendar, zoned, interval)? } else { 0 };
                found.add_unlisted(count)?;
            }
        }
        Ok(())
    }
}

/// A number of values that the interval surely has.
fn at_least(calendar: Calendar, zoned: bool, interval: Interval<'_>) -> Result<usize, TooMany> {
    const DAY: f64 = 86_400.0;
    let [from, to] = [interval.from, interval.to].map(|end| end.and_then(|cut| cut.at.to_f64()));
    let longest = match calendar {
        Calendar::Date => DAY,
        Calendar::Month => 31.0 * DAY,
        Calendar::Year => 366.0 * DAY,
        // Times of day are dense, but end with the day.
        Calendar::Time if from.unwrap_or(0.0).max(0.0) < to.unwrap_or(DAY).min(DAY) => return Err(TooMany),
        Calendar::Time => return Ok(0),
    };
    let (from, to) = from.zip(to).ok_or(TooMany)?;
    let zones = if zoned { 2 * usize::from(FARTHEST_ZONE.unsigned_abs()) + 1 } else { 1 };
    (((to - from) / longest - 1.0) as usize).checked_mul(zones).ok_or(TooMany)
}
