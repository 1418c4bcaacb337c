//! Collects the values of a set, and stops as soon as they are too many.

use qar_term::Constant;

use crate::value::Value;

/// We count more values than this, but do not list them.
const MOST_LISTED: usize = 1 << 20;

/// There are surely more values than were wanted.
#[derive(Debug)]
pub(super) struct TooMany;

#[derive(Debug)]
pub(super) struct Gathered {
    pub(super) values: Vec<Constant>,
    /// Whether there may be others.
    pub(super) is_partial: bool,
    /// How many more may come.
    pub(super) room: usize,
    most_listed: usize,
}

impl Gathered {
    pub(super) fn new(room: usize) -> Self {
        Self { values: Vec::new(), is_partial: false, room, most_listed: MOST_LISTED }
    }

    /// One that only counts.
    pub(super) fn counting(room: usize) -> Self {
        Self { most_listed: 0, ..Self::new(room) }
    }

    pub(super) fn doubt(&mut self) {
        self.is_partial = true;
    }

    /// Counts values that we cannot list.
    pub(super) fn add_unlisted(&mut self, count: usize) -> Result<(), TooMany> {
        self.doubt();
        self.room = self.room.checked_sub(count).ok_or(TooMany)?;
        Ok(())
    }

    /// Adds `count` new values, which `value` gives by their index.
    pub(super) fn add(&mut self, count: usize, mut value: impl FnMut(usize) -> Option<Value>) -> Result<(), TooMany> {
        if count > self.most_listed - self.values.len() {
            return self.add_unlisted(count);
        }
        self.room = self.room.checked_sub(count).ok_or(TooMany)?;
        for index in 0..count {
            match value(index).and_then(Value::into_literal) {
                Some(literal) => self.values.push(literal),
                None => self.doubt(),
            }
        }
        Ok(())
    }
}
