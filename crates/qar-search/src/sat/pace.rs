//! When to restart, to forget and to look for pigeons.

use crate::tuning::TUNING;

/// Each wait for forgetting is this many conflicts longer than the last.
const FORGETTING_STEP: u64 = 100;

#[derive(Debug, Default)]
pub(super) struct Pace {
    question: Question,
    since_forgetting: u64,
    forgettings: u64,
}

#[derive(Debug, Default)]
struct Question {
    conflicts: u64,
    since_restart: u64,
    /// Knuth's reluctant doubling, which yields Luby's sequence in its second half.
    luby: (u64, u64),
    last_counting: u64,
}

impl Pace {
    pub fn count_conflict(&mut self) {
        self.question.conflicts += 1;
        self.question.since_restart += 1;
        self.since_forgetting += 1;
    }

    pub fn end_question(&mut self) {
        self.question = Question::default();
    }

    pub fn is_hard(&self) -> bool {
        self.question.conflicts >= TUNING.hard_from
    }

    pub fn restarts(&mut self) -> bool {
        let Question { since_restart, luby, .. } = &mut self.question;
        let (u, v) = (luby.0.max(1), luby.1.max(1));
        let due = *since_restart >= v * TUNING.restart_unit;
        if due {
            *since_restart = 0;
            *luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        due
    }

    pub fn forgets(&mut self) -> bool {
        let due = self.since_forgetting >= TUNING.first_forgetting + self.forgettings * FORGETTING_STEP;
        if due {
            self.since_forgetting = 0;
            self.forgettings += 1;
        }
        due
    }

    pub fn counts(&mut self) -> bool {
        let due = self.question.conflicts >= TUNING.first_counting.max(8 * self.question.last_counting);
        if due {
            self.question.last_counting = self.question.conflicts;
        }
        due
    }
}
