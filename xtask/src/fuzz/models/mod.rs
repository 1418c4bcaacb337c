//! A brute-force search for small models. It shares no code with qar.

mod ground;
mod search;

use self::ground::{Grounder, Instance};
use self::search::{OutOfWork, Search};
use super::panel::Question;
use super::problem::{Problem, constants};

/// The most elements of a model. If all constants must differ there is one more, or no value could be invented.
const LARGEST: usize = 3;

#[derive(Default)]
pub struct Refutations {
    /// The questions that are false in some model.
    pub refuted: Vec<Question>,
    /// Whether a search reached its bound on work, so that a small model may have been missed.
    pub is_cut_short: bool,
}

/// Looks for a model of the rules and facts against each question. No two constants differ unless the problem says so.
pub fn refute(problem: &Problem, mut open: Vec<Question>) -> Refutations {
    let mut found = Refutations::default();
    let is_crowded = problem.unique_names && constants(problem.atoms()).len() >= LARGEST;
    for size in 1..=LARGEST + usize::from(is_crowded) {
        if !open.is_empty() {
            refute_at_size(problem, size, &open, &mut found);
            open.retain(|question| !found.refuted.contains(question));
        }
    }
    found
}

fn refute_at_size(problem: &Problem, size: usize, questions: &[Question], found: &mut Refutations) {
    let grounder = Grounder::new(problem, size);
    let theory = grounder.theory(problem);
    let mut model_with = |more: &[Instance], cells| {
        let instances = Vec::from_iter(more.iter().chain(&theory));
        Search::new(&instances, cells).run().unwrap_or_else(|OutOfWork| {
            found.is_cut_short = true;
            None
        })
    };
    let Some(mut model) = model_with(&[], grounder.cells()) else { return };
    for question in questions {
        let denial = question.atoms(problem).map_or(Vec::new(), |atoms| grounder.denial(&atoms));
        // The last model often serves again.
        if denial.iter().any(|instance| model.violates(instance)) {
            let Some(other) = model_with(&denial, grounder.cells()) else { continue };
            model = other;
        }
        found.refuted.push(question.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::problem::{Argument, Atom, EQUALS, Query, Rule};
    use Argument::{Constant, Function, Variable};

    fn refuted(problem: &Problem) -> Vec<String> {
        let found = refute(&problem.with_inequalities(), Question::all(problem));
        assert!(!found.is_cut_short);
        let mut names = Vec::from_iter(found.refuted.iter().map(Question::to_string));
        names.sort();
        names
    }

    #[test]
    fn a_key_merges_two_names_unless_they_are_unique() {
        let body = [1, 2].map(|value| Atom::new("r", [Variable(0), Variable(value)])).into();
        let head = vec![vec![Atom::new(EQUALS, [Variable(1), Variable(2)])]];
        let mut facts = Vec::from([1, 2].map(|value| Atom::new("r", [Constant(0), Constant(value)])));
        facts.push(Atom::new("a", [Constant(1)]));
        let mut problem = Problem {
            rules: vec![Rule { universal: vec![0, 1, 2], body, head }],
            facts,
            queries: vec![Query { atoms: vec![Atom::new("a", [Variable(0)])], answer: vec![0] }],
            ..Problem::default()
        };
        assert_eq!(refuted(&problem), ["a contradiction", "q0(k0)"]);
        problem.unique_names = true;
        assert_eq!(refuted(&problem), [""; 0]);
    }

    #[test]
    fn a_function_has_one_value_for_each_argument() {
        let image = |constant| Atom::new("a", [Function(vec![Constant(constant)])]);
        let problem = Problem {
            facts: vec![image(0), Atom::new(EQUALS, [Constant(0), Constant(1)])],
            queries: [1, 2].map(|constant| Query { atoms: vec![image(constant)], answer: Vec::new() }).into(),
            ..Problem::default()
        };
        assert_eq!(refuted(&problem), ["a contradiction", "q1()"]);
    }
}
