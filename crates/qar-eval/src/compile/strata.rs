//! Orders relations so that each comes after those that it is derived from, but for recursion.

use qar_budget::{Budget, Stop};

use super::Compiled;
use crate::lists::Lists;

const NONE: u32 = u32::MAX;

/// The stratum of each relation: the number of its strongly connected component, by Tarjan's algorithm.
///
/// Constraints come first, and each goal right after what it needs, so that little is held at once.
pub(crate) fn strata(compiled: &Compiled, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let needs = dependencies(compiled, budget)?;
    let (mut strata, mut entered, mut lowest) =
        (vec![NONE; needs.len()], vec![NONE; needs.len()], vec![0; needs.len()]);
    let (mut clock, mut stratum, mut pending, mut path) = (0, 0, Vec::new(), Vec::new());
    let mut ticker = budget.ticker();
    let goals = (0..needs.len()).filter(|&relation| compiled.is_goal[relation]);
    for root in goals.chain(0..needs.len()) {
        if entered[root] == NONE {
            path.push((root, needs.get(root).iter()));
        }
        while let Some((relation, rest)) = path.last_mut() {
            let relation = *relation;
            if entered[relation] == NONE {
                (entered[relation], lowest[relation]) = (clock, clock);
                clock += 1;
                pending.push(relation);
            }
            match rest.next().map(|&next| next as usize) {
                Some(next) if entered[next] == NONE => path.push((next, needs.get(next).iter())),
                Some(next) if strata[next] == NONE => lowest[relation] = lowest[relation].min(entered[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[relation] == entered[relation] {
                        while let Some(member) = pending.pop_if(|member| entered[*member] >= entered[relation]) {
                            strata[member] = stratum;
                        }
                        stratum += 1;
                    } else if let Some(&(parent, _)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[relation]);
                    }
                }
            }
            ticker.tick()?;
        }
    }
    Ok(strata)
}

/// A rule's first head needs its body, and its other heads need the first.
fn dependencies(compiled: &Compiled, budget: &Budget) -> Result<Lists, Stop> {
    let pairs = compiled.rules.iter().flat_map(|rule| {
        let first = rule.head[0].relation;
        let body = rule.body.iter().map(move |atom| (first, atom.relation as u32));
        body.chain(rule.head[1..].iter().map(move |atom| (atom.relation, first as u32)))
    });
    Lists::group(compiled.arities.len(), pairs, budget)
}
