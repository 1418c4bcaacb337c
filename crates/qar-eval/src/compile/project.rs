//! Names the selections and narrow projections of body atoms, so that each is computed once.
//!
//! `takes(X, _)` becomes a set of bits that any number of rules can test, and `takes(X, logic)` a small relation
//! whose size the planner knows.

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use smallvec::SmallVec;

use super::{Atom, Compiled, Rule, Term};

/// An atom with its variables numbered in order, and those of them that are needed elsewhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Projection {
    atom: Atom,
    kept: SmallVec<[Term; 2]>,
}

pub(super) fn share_projections(compiled: &mut Compiled, budget: &Budget) -> Result<(), Stop> {
    let (mut uses, mut ticker) = (Vec::new(), budget.ticker());
    let mut gains: HashMap<Projection, usize> = HashMap::new();
    for (number, rule) in compiled.rules.iter().enumerate() {
        let occurrences = rule.occurrences();
        for (position, atom) in rule.body.iter().enumerate().filter(|(_, atom)| atom.terms.len() > 1) {
            if let Some((projection, arguments)) = projection(atom, &occurrences) {
                // A rule with no other atom is itself the projection, so only a second use gains.
                *gains.entry(projection.clone()).or_default() += rule.body.len();
                uses.push((number, position, projection, arguments));
            }
            ticker.tick()?;
        }
    }
    let mut relations = HashMap::new();
    for (number, position, projection, terms) in uses {
        if gains.get(&projection) > Some(&1) {
            let relation = *relations.entry(projection).or_insert_with_key(|Projection { atom, kept }| {
                let relation = compiled.add_relation(kept.len());
                compiled.rules.push(Rule::definition(Atom { relation, terms: kept.clone() }, atom.clone()));
                relation
            });
            compiled.rules[number].body[position] = Atom { relation, terms };
        }
        ticker.tick()?;
    }
    Ok(())
}

/// The projection that serves for the atom, with its arguments, if it is likely to be much smaller.
fn projection(atom: &Atom, occurrences: &[u32]) -> Option<(Projection, SmallVec<[Term; 2]>)> {
    let (places, mut numbered) = (atom.places(), atom.clone());
    let (mut needed, mut variables) = (SmallVec::<[u32; 4]>::new(), 0);
    for places in places.chunk_by(|left, right| left.0 == right.0) {
        let (variable, first) = places[0];
        places.iter().for_each(|&(_, column)| numbered.terms[column as usize] = Term::Variable(first));
        needed.extend((occurrences[variable] as usize > places.len()).then_some(first));
        variables += 1;
    }
    needed.sort_unstable();
    let selects = variables < atom.terms.len();
    (selects || needed.len() <= 1).then(|| {
        let kept = needed.iter().copied().map(Term::Variable).collect();
        (Projection { atom: numbered, kept }, needed.iter().map(|&column| atom.terms[column as usize]).collect())
    })
}
