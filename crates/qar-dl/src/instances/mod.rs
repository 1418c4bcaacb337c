//! The certain instances of classes and roles.
//!
//! What the graph has without a decision is certain. What else the first model has is a candidate. Each round denies as
//! many candidates as go together, and the model rules those out. Then it denies the rest one at a time, and looks for
//! a clash nearby.

mod paths;
mod read;

use hashbrown::HashMap;
use qar_budget::Stop;

use crate::names::Name;
use crate::tableau::{Doubt, Found, Halt, Reach, Tableau, Task};
use crate::theory::{Kind, Lit};
use crate::{Concept, Reasoner, Role};

/// The steps that the first look at one candidate may take. They grow with each round.
const FIRST_PROBE: u64 = 4000;

/// What to find the instances of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// The members of a class. Each row has its member twice.
    Class(Concept),
    /// The pairs in a role.
    Role(Role),
    /// The pairs of different names for one individual.
    Same,
}

/// The rows of a [`Question`], in order. Where several names are one individual before any decision, the rows use
/// just one of them, except those of [`Question::Same`].
pub type Pairs = Vec<[Name; 2]>;

struct Retrieval<'r, 'a> {
    tableau: &'r mut Tableau<'a>,
    classes: &'r HashMap<Concept, Lit>,
    /// The individuals that the input has, but for those that are merged into another from the start.
    individuals: Vec<Name>,
    /// For some names, an atom that everything else may have.
    others: HashMap<Name, Lit>,
    /// What a path of a role hands to its end.
    goal: Lit,
}

fn is_in(rows: &Pairs, row: &[Name; 2]) -> bool {
    rows.binary_search(row).is_ok()
}

impl Reasoner<'_> {
    /// Finds the certain rows of each question, and says whether there is a model.
    ///
    /// # Errors
    ///
    /// If the budget ends. The rows that were found by then are in `rows`.
    pub fn instances(&mut self, questions: &[Question], rows: &mut Vec<Pairs>) -> Result<bool, Stop> {
        *rows = vec![Pairs::new(); questions.len()];
        if !self.begin()? {
            return Ok(false);
        }
        let tableau = &mut self.tableau;
        let alive = tableau.graph.nodes.iter().filter(|node| node.is_alive() && !node.is_data());
        let mut individuals = Vec::from_iter(alive.filter_map(|node| node.name));
        individuals.sort_unstable();
        let goal = tableau.theory.fresh(Kind::Plain);
        let mut retrieval = Retrieval { tableau, classes: &self.lits, individuals, others: HashMap::new(), goal };
        retrieval.narrow(questions, rows, &mut self.doubt)
    }
}

impl Retrieval<'_, '_> {
    fn narrow(
        &mut self,
        questions: &[Question],
        certain: &mut [Pairs],
        doubt: &mut Option<Doubt>,
    ) -> Result<bool, Stop> {
        for (&question, certain) in questions.iter().zip(&mut *certain) {
            *certain = self.read(question, None, true)?;
        }
        let versions = Vec::from_iter(questions.iter().map(|&question| self.version(question)));
        let (mut probe, mut open) = (FIRST_PROBE, None::<Vec<Pairs>>);
        while open.as_ref().is_none_or(|open| open.iter().any(|rows| !rows.is_empty())) {
            let mut plan = Vec::new();
            for (&question, rows) in questions.iter().zip(open.iter().flatten()) {
                rows.iter().try_for_each(|&row| self.denying(question, row).map(|task| plan.push(task)))?;
            }
            if self.tableau.search(&[], Reach::Certain)? != Found::Model {
                return Ok(false);
            }
            plan.extend(self.tableau.sweep());
            if self.tableau.search(&plan, Reach::Whole)? != Found::Model {
                return Ok(false);
            }
            *doubt = doubt.or(self.tableau.graph.doubt);
            let mut left = Vec::new();
            for (index, &question) in questions.iter().enumerate() {
                let open = open.as_ref().map(|open| &open[index]);
                let is_known = open.is_some_and(Vec::is_empty)
                    || versions[index].is_some() && versions[index] == self.version(question);
                left.push(if is_known { Pairs::new() } else { self.settle(question, &mut certain[index], open)? });
            }
            self.tableau.graph.undo(0, &self.tableau.theory);
            // Most candidates of the first model are false in the second, and need no look of their own.
            let is_first = open.replace(left).is_none();
            for (index, rows) in open.iter_mut().flatten().enumerate().filter(|_| !is_first) {
                if !self.probe(questions[index], &mut certain[index], rows, probe)? {
                    return Ok(false);
                }
            }
            probe = probe.saturating_add(probe / 2);
        }
        Ok(true)
    }

    /// The candidates that are true in the model and not known to be certain. Those that are go to `certain`.
    fn settle(&mut self, question: Question, certain: &mut Pairs, open: Option<&Pairs>) -> Result<Pairs, Stop> {
        let mut left = self.read(question, open, false)?;
        left.retain(|row| !is_in(certain, row) && open.is_none_or(|open| is_in(open, row)));
        if !left.is_empty() {
            let sure = self.read(question, Some(&left), true)?;
            let is_sure = |row: &mut [Name; 2]| is_in(&sure, row) || self.is_proved(question, *row);
            certain.extend(Vec::from_iter(left.extract_if(.., is_sure)));
            certain.sort_unstable();
        }
        Ok(left)
    }

    /// Denies each row alone. Says whether the input may still have a model.
    fn probe(&mut self, question: Question, certain: &mut Pairs, rows: &mut Pairs, steps: u64) -> Result<bool, Stop> {
        for index in (0..rows.len()).rev() {
            let denial = self.denying(question, rows[index])?;
            if self.tableau.search(&[], Reach::Certain)? != Found::Model
                || self.tableau.search(&[denial], Reach::Near(self.tableau.steps + steps))? != Found::Model
            {
                return Ok(false);
            }
            let is_proved = self.is_proved(question, rows[index]);
            self.tableau.graph.undo(0, &self.tableau.theory);
            certain.extend(is_proved.then(|| rows.swap_remove(index)));
        }
        rows.sort_unstable();
        certain.sort_unstable();
        Ok(true)
    }

    /// The task to make the row false. There must be no decision.
    fn denying(&mut self, question: Question, [first, second]: [Name; 2]) -> Result<Task, Stop> {
        let mut prepare = || {
            if !matches!(question, Question::Class(_)) && !self.others.contains_key(&second) {
                let atom = self.tableau.theory.fresh(Kind::Plain);
                self.others.insert(second, atom);
                self.tableau.assert(second, !atom)?;
            }
            // A literal that the last model computed has lost its node.
            self.tableau.node(first)
        };
        match (prepare(), self.denial(question, second)) {
            (Ok(id), Some(denial)) => Ok(Task::Try(id, denial)),
            (Err(Halt::Stopped(stop)), _) => Err(stop),
            // Nothing contradicts a new node or a new atom.
            _ => Err(Stop::Cancelled),
        }
    }

    /// The literal that says of a row's first node that the row is false, if that was prepared.
    fn denial(&mut self, question: Question, second: Name) -> Option<Lit> {
        let theory = &mut self.tableau.theory;
        match question {
            Question::Class(class) => Some(!theory.recognised(self.classes[&class])),
            Question::Same => self.others.get(&second).copied(),
            Question::Role(role) => Some(theory.along(&[theory.roles.canonical(role)], *self.others.get(&second)?)),
        }
    }

    fn is_proved(&mut self, question: Question, [first, second]: [Name; 2]) -> bool {
        self.denial(question, second).is_some_and(|denial| self.has_for_sure(first, !denial))
    }
}
