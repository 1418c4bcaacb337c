//! The questions that a problem poses, and what the judges have said of each.

use std::fmt;

use super::problem::{Argument, Atom, Problem, Query, constants, query_name};
use super::runner::Fault;
use super::tally::Tally;
use super::text::joined;

/// Something that follows from the rules and facts, or does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    Contradiction,
    /// The position of a query, and a row for it.
    Row(usize, Vec<Argument>),
}

impl Question {
    /// The contradiction, and then each row that could be an answer.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let mut questions = vec![Self::Contradiction];
        for (number, query) in problem.queries.iter().enumerate() {
            // An answer has no constant that only another query has.
            let constants = constants(problem.stated_atoms().chain(&query.atoms));
            questions.extend(tuples(&constants, query.answer.len()).into_iter().map(|row| Self::Row(number, row)));
        }
        questions
    }

    /// The atoms that would have a match in every model.
    pub fn atoms(&self, problem: &Problem) -> Option<Vec<Atom>> {
        let Self::Row(query, row) = self else { return None };
        Some(problem.queries[*query].atoms_for(row))
    }

    /// The problem that asks only this: with one Boolean query, or with none.
    pub fn alone(&self, problem: &Problem) -> Problem {
        let query = self.atoms(problem).map(|atoms| Query { atoms, answer: Vec::new() });
        Problem { queries: query.into_iter().collect(), ..problem.clone() }
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Contradiction => f.write_str("a contradiction"),
            Self::Row(query, row) => write!(f, "{}({})", query_name(*query), joined(row, ", ", "")),
        }
    }
}

/// All lists of this length.
pub fn tuples<T: Clone>(values: &[T], length: usize) -> Vec<Vec<T>> {
    let mut tuples = vec![Vec::new()];
    for _ in 0..length {
        let mut longer = Vec::new();
        for tuple in &tuples {
            longer.extend(values.iter().map(|value| [tuple, std::slice::from_ref(value)].concat()));
        }
        tuples = longer;
    }
    tuples
}

/// The judge whose results the others confirm.
pub const CHASE: &str = "the chase";

pub struct Panel {
    /// Each question, with the first judge that knew whether it follows.
    questions: Vec<(Question, Option<(&'static str, bool)>)>,
}

impl Panel {
    pub fn new(problem: &Problem) -> Self {
        Self { questions: Question::all(problem).into_iter().map(|question| (question, None)).collect() }
    }

    /// The questions of which this is known.
    pub fn questions_with(&self, known: Option<bool>) -> Vec<Question> {
        let fitting = self.questions.iter().filter(|(_, first)| first.map(|(_, follows)| follows) == known);
        fitting.map(|(question, _)| question.clone()).collect()
    }

    /// Asks a judge whether each question follows. It need not know, but it must not contradict an earlier judge.
    pub fn hear(
        &mut self,
        judge: &'static str,
        tally: &mut Tally,
        mut opinion: impl FnMut(&Question) -> Option<bool>,
    ) -> Result<(), Fault> {
        let (mut confirms_yes, mut confirms_no) = (false, false);
        for (question, first) in &mut self.questions {
            let Some(follows) = opinion(question) else { continue };
            match *first {
                None => *first = Some((judge, follows)),
                Some((other, theirs)) if theirs != follows => {
                    let (yes, no) = if follows { (judge, other) } else { (other, judge) };
                    return Err(Fault::new(format!("{yes} says yes and {no} says no"), format!("of {question}")));
                }
                Some((CHASE, true)) => confirms_yes = true,
                Some((CHASE, false)) => confirms_no = true,
                Some(_) => {}
            }
        }
        for (answer, is_confirmed) in [("yes", confirms_yes), ("no", confirms_no)] {
            if is_confirmed {
                tally.count(&confirmed(answer, judge), true);
            }
        }
        Ok(())
    }
}

/// What the tally calls the problems on which a judge agrees with a `"yes"`, or a `"no"`, of the chase.
pub fn confirmed(answer: &str, judge: &str) -> String {
    format!("with a {answer} of the chase confirmed by {judge}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_opposite_opinions_are_a_fault() {
        let (mut panel, mut tally) = (Panel::new(&Problem::default()), Tally::default());
        assert!(panel.hear(CHASE, &mut tally, |_| Some(true)).is_ok());
        assert!(panel.hear("unsure", &mut tally, |_| None).is_ok());
        assert!(panel.hear("alike", &mut tally, |_| Some(true)).is_ok());
        assert!(panel.hear("opposed", &mut tally, |_| Some(false)).is_err());
        assert_eq!(["unsure", "alike"].map(|judge| tally.get(&confirmed("yes", judge))), [0, 1]);
    }
}
