//! Making a failing problem small.

use super::problem::{Problem, variables};

/// A problem that still `fails`, from which no one rule, disjunct, atom or answer variable can be dropped.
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
    each(problem.query.len(), &|copy, index| _ = copy.query.remove(index));
    each(problem.answer.len(), &|copy, index| _ = copy.answer.remove(index));
    for (at, rule) in problem.rules.iter().enumerate() {
        each(rule.body.len(), &|copy, index| _ = copy.rules[at].body.remove(index));
        each(rule.head.len(), &|copy, index| _ = copy.rules[at].head.remove(index));
        for (case, disjunct) in rule.head.iter().enumerate() {
            each(disjunct.len(), &|copy, index| _ = copy.rules[at].head[case].remove(index));
        }
    }
    smaller.retain(|copy| copy.answer.iter().all(|answer| variables(&copy.query).contains(answer)));
    smaller
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::generate::generate;

    #[test]
    fn keeps_only_what_the_failure_needs() {
        let small = shrink(generate(1), |problem| problem.query.len() >= 2);
        assert_eq!((small.rules.len(), small.facts.len(), small.query.len(), small.answer.len()), (0, 0, 2, 0));
    }
}
