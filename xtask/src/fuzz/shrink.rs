//! Making a failing problem small.

use super::problem::{Problem, Query, variables};

/// A problem that still `fails`, from which no one rule, query, disjunct, atom or answer variable can be dropped.
pub fn shrink(mut problem: Problem, mut fails: impl FnMut(&Problem) -> bool) -> Problem {
    while let Some(smaller) = smaller_problems(&problem).into_iter().find(&mut fails) {
        problem = smaller;
    }
    problem
}

fn smaller_problems(problem: &Problem) -> Vec<Problem> {
    let mut smaller = Vec::new();
    let mut each = |count: usize, drop: &dyn Fn(&mut Problem, usize)| {
        for index in 0..count {
            let mut copy = problem.clone();
            drop(&mut copy, index);
            smaller.push(copy);
        }
    };
    each(problem.rules.len(), &|copy, index| _ = copy.rules.remove(index));
    each(problem.facts.len(), &|copy, index| _ = copy.facts.remove(index));
    each(problem.queries.len(), &|copy, index| _ = copy.queries.remove(index));
    each(usize::from(problem.unique_names), &|copy, _| copy.unique_names = false);
    for (at, query) in problem.queries.iter().enumerate() {
        each(query.atoms.len(), &|copy, index| _ = copy.queries[at].atoms.remove(index));
        each(query.answer.len(), &|copy, index| _ = copy.queries[at].answer.remove(index));
    }
    for (at, rule) in problem.rules.iter().enumerate() {
        each(rule.body.len(), &|copy, index| _ = copy.rules[at].body.remove(index));
        each(rule.head.len(), &|copy, index| _ = copy.rules[at].head.remove(index));
        for (case, disjunct) in rule.head.iter().enumerate() {
            each(disjunct.len(), &|copy, index| _ = copy.rules[at].head[case].remove(index));
        }
    }
    let is_safe = |query: &Query| query.answer.iter().all(|answer| variables(&query.atoms).contains(answer));
    smaller.retain(|copy| copy.queries.iter().all(is_safe));
    smaller
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::generate::generate;

    #[test]
    fn keeps_only_what_the_failure_needs() {
        let small = shrink(generate(1), |problem| problem.queries.iter().any(|query| query.atoms.len() >= 2));
        let query = &small.queries[0];
        assert_eq!((small.rules.len(), small.facts.len(), query.atoms.len(), query.answer.len()), (0, 0, 2, 0));
    }
}
