//! When to restart, to forget and to look for pigeons.

/// When the solver turns to its dearer methods. No value here bears on a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// After so many conflicts a question counts as hard, and activity leads the decisions.
    hard_from: u64,
    /// The conflicts between restarts are Luby's sequence times this.
    restart_unit: u64,
    /// The conflicts before learned clauses are first forgotten.
    first_forgetting: u64,
    /// The conflicts in a question before the first look for pigeons.
    first_counting: u64,
    /// Whether the formula may have very many parts that hardly meet.
    pub(crate) has_parts: bool,
}

impl Tuning {
    /// For real work.
    pub const DEFAULT: Self =
        Self { hard_from: 16, restart_unit: 128, first_forgetting: 2000, first_counting: 128, has_parts: false };
    /// For tests: every method comes into play on formulas that are small enough for a truth table.
    pub const EAGER: Self =
        Self { hard_from: 1, restart_unit: 2, first_forgetting: 4, first_counting: 1, has_parts: false };

    /// The same for a formula with very many parts that hardly meet, as a rule has on many individuals.
    #[must_use]
    pub const fn in_parts(self) -> Self {
        Self { has_parts: true, ..self }
    }
}

/// With at least this many independent parts, a few conflicts in each are no sign of a hard question.
const MANY_PARTS: usize = 128;
/// How many conflicts each of those parts may have.
const CONFLICTS_PER_PART: u64 = 4;

/// Each wait for forgetting is this many conflicts longer than the last.
const FORGETTING_STEP: u64 = 100;

#[derive(Debug)]
pub(crate) struct Pace {
    tuning: Tuning,
    question: Question,
    since_forgetting: u64,
    forgettings: u64,
}

#[derive(Debug, Default)]
struct Question {
    conflicts: u64,
    /// The further conflicts that are put down to the number of parts.
    excused: u64,
    since_restart: u64,
    /// Knuth's reluctant doubling, which yields Luby's sequence in its second half.
    luby: (u64, u64),
    last_counting: u64,
}

impl Pace {
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, question: Question::default(), since_forgetting: 0, forgettings: 0 }
    }

    /// Counts a conflict in a formula of so many parts.
    pub fn count_conflict(&mut self, parts: usize) {
        if parts >= MANY_PARTS && self.question.excused < parts as u64 * CONFLICTS_PER_PART {
            self.question.excused += 1;
        } else {
            self.question.conflicts += 1;
        }
        self.question.since_restart += 1;
        self.since_forgetting += 1;
    }

    pub fn end_question(&mut self) {
        self.question = Question::default();
    }

    pub fn is_hard(&self) -> bool {
        self.question.conflicts >= self.tuning.hard_from
    }

    pub fn restarts(&mut self) -> bool {
        let Question { since_restart, luby, .. } = &mut self.question;
        let (u, v) = (luby.0.max(1), luby.1.max(1));
        let due = *since_restart >= v * self.tuning.restart_unit;
        if due {
            *since_restart = 0;
            *luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        due
    }

    pub fn forgets(&mut self) -> bool {
        let due = self.since_forgetting >= self.tuning.first_forgetting + self.forgettings * FORGETTING_STEP;
        if due {
            self.since_forgetting = 0;
            self.forgettings += 1;
        }
        due
    }

    pub fn counts(&mut self) -> bool {
        let due = self.question.conflicts >= self.tuning.first_counting.max(8 * self.question.last_counting);
        if due {
            self.question.last_counting = self.question.conflicts;
        }
        due
    }
}
