//! The rules around the invented values of a group: when none is needed, and what need not be matched again.

use hashbrown::{HashMap, HashSet};
use qar_program::{Argument, Atom, PredicateId};

use super::plan::Draft;

/// The predicates of a group of functions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    /// The arguments that need values.
    pub need: PredicateId,
    /// The arguments that have values, or for which known values do all that new ones would.
    pub served: PredicateId,
    /// The arguments, followed by a value for each function.
    pub graph: PredicateId,
    pub arity: usize,
    /// How many functions there are.
    pub count: usize,
}

/// Adds the check of the restricted chase to each group of Skolem functions that only rules assert something of, and
/// drops the conditions that a row of its graph implies.
///
/// `stored` are the predicates that facts may be about, and `constants` the graphs of constants.
pub(super) fn simplify(
    drafts: &mut Vec<Draft>,
    witnesses: &[Witness],
    are_skolem: &[bool],
    [stored, constants]: [&HashSet<PredicateId>; 2],
) {
    let (mut readers, mut writers) = (HashMap::<_, Vec<usize>>::new(), HashMap::<_, Vec<usize>>::new());
    for (number, draft) in drafts.iter().enumerate() {
        draft.body.iter().for_each(|atom| readers.entry(atom.predicate()).or_default().push(number));
        draft.head.iter().for_each(|atom| writers.entry(atom.predicate()).or_default().push(number));
    }
    let graphs: HashSet<PredicateId> = witnesses.iter().map(|witness| witness.graph).collect();
    // Beside a disjunction, a graph gets rows for needs that are only possible, and then implies nothing.
    let is_horn = drafts.iter().all(|draft| draft.head.len() <= 1);
    for (witness, _) in witnesses.iter().zip(are_skolem).filter(|(_, is_skolem)| **is_skolem) {
        let numbers = readers.get(&witness.graph).map_or(&[][..], Vec::as_slice);
        let claims = numbers.iter().map(|&number| claim(&drafts[number], witness, &graphs, constants));
        let Some(claims) = claims.collect::<Option<Vec<Claim>>>() else { continue };
        if is_horn && writers.get(&witness.need).is_some_and(|needs| needs.len() == 1) {
            for (&number, claim) in numbers.iter().zip(&claims) {
                drafts[number] = Draft { statement: drafts[number].statement, ..claim.as_rule(witness) };
            }
        }
        // If only this rule makes such atoms, the check would find little but what the rule itself has made.
        let has_other_source = |claim: &Claim| {
            stored.contains(&claim.atom.predicate())
                || writers.get(&claim.atom.predicate()).is_some_and(|it| it.len() > 1)
        };
        if claims.iter().all(has_other_source) {
            drafts.push(served(witness, &claims));
        }
    }
}

/// What one rule says of the invented values. The first variables are the columns of the graph.
struct Claim {
    atom: Atom,
    /// For each of its further variables, the condition that it is some constant.
    constants: Vec<Atom>,
}

/// The rule's one head atom on the invented values, unless it has another such atom or cannot be stated alone.
fn claim(
    draft: &Draft,
    witness: &Witness,
    graphs: &HashSet<PredicateId>,
    constants: &HashSet<PredicateId>,
) -> Option<Claim> {
    let (own, others): (Vec<&Atom>, Vec<&Atom>) = draft.body.iter().partition(|it| graphs.contains(&it.predicate()));
    let [graph] = own[..] else { return None };
    let mut numbers: HashMap<u32, u32> = graph.variables().zip(0..).collect();
    let values = Vec::from_iter(graph.variables().skip(witness.arity));
    let has_value = |atom: &&Atom| atom.variables().any(|variable| values.contains(&variable));
    let [atom] = Vec::from_iter(draft.head.iter().filter(has_value))[..] else { return None };
    if numbers.len() < witness.arity + witness.count || others.iter().any(has_value) {
        return None;
    }
    let (mut row, mut conditions) = (Vec::new(), Vec::new());
    for variable in atom.variables() {
        let next = numbers.len() as u32;
        if *numbers.entry(variable).or_insert(next) == next {
            let binds = |it: &&&Atom| constants.contains(&it.predicate()) && it.variables().eq([variable]);
            conditions.push(Atom::new(others.iter().find(binds)?.predicate(), [Argument::Variable(next)]));
        }
        row.push(Argument::Variable(numbers[&variable]));
    }
    Some(Claim { atom: Atom::new(atom.predicate(), row), constants: conditions })
}

fn general(predicate: PredicateId, arity: usize) -> Atom {
    Atom::new(predicate, (0..arity as u32).map(Argument::Variable))
}

impl Claim {
    /// The rule that says it of every row of the graph.
    fn as_rule(&self, witness: &Witness) -> Draft {
        let graph = general(witness.graph, witness.arity + witness.count);
        let body = [graph].into_iter().chain(self.constants.iter().cloned()).collect();
        Draft { head: vec![self.atom.clone()], body, statement: None }
    }
}

/// The rule that a need is served if all the claims hold of some values.
fn served(witness: &Witness, claims: &[Claim]) -> Draft {
    let columns = (witness.arity + witness.count) as u32;
    let (mut body, mut offset) = (vec![general(witness.need, witness.arity)], 0);
    for claim in claims {
        let apart = |variable: u32| Argument::Variable(if variable < columns { variable } else { variable + offset });
        let atoms = [&claim.atom].into_iter().chain(&claim.constants);
        body.extend(atoms.map(|atom| Atom::new(atom.predicate(), atom.variables().map(apart))));
        offset += claim.constants.len() as u32;
    }
    Draft { head: vec![general(witness.served, witness.arity)], body, statement: None }
}
