//! Unit propagation. A variable in an atom is a fixed, arbitrary value.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};

use crate::logic::Literal;

/// The literals that the clauses force, or nothing if they force a contradiction.
pub(crate) fn propagate(clauses: &[Vec<Literal>], ticker: &mut Ticker) -> Result<Option<Vec<Literal>>, Stop> {
    let mut holders: HashMap<Literal, Vec<usize>> = HashMap::new();
    // For each clause, how many of its distinct literals are not known to be false.
    let mut open = vec![0_usize; clauses.len()];
    for (index, clause) in clauses.iter().enumerate() {
        for &literal in clause {
            ticker.tick()?;
            let holders = holders.entry(literal).or_default();
            if holders.last() != Some(&index) {
                holders.push(index);
                open[index] += 1;
            }
        }
    }
    let mut todo: Vec<usize> = (0..clauses.len()).filter(|&index| open[index] <= 1).collect();
    let (mut known, mut forced) = (HashSet::new(), Vec::new());
    while let Some(index) = todo.pop() {
        ticker.tick()?;
        let Some(&literal) = clauses[index].iter().find(|&&literal| !known.contains(&!literal)) else {
            return Ok(None);
        };
        if known.insert(literal) {
            forced.push(literal);
            for &other in holders.get(&!literal).into_iter().flatten() {
                open[other] -= 1;
                todo.extend((open[other] <= 1).then_some(other));
            }
        }
    }
    Ok(Some(forced))
}
