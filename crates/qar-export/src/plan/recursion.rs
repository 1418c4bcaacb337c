//! Mutual recursion as the recursion of one relation, which is all that `WITH RECURSIVE` offers.
//!
//! ```text
//! even(Y) :- odd(X), next(X,Y).        both('0',Y) :- both('1',X), next(X,Y).
//! odd(Y) :- even(X), next(X,Y).   ⟹    both('1',Y) :- both('0',X), next(X,Y).
//! ```

use crate::datalog::{Atom, Datalog, Rule, Term};

/// Puts each set of mutually recursive relations into one, whose first column tells them apart.
pub(super) fn merge_strata(datalog: &mut Datalog<'_>) {
    let mut strata = vec![Vec::new(); datalog.relations.len()];
    datalog.strata().into_iter().enumerate().for_each(|(relation, stratum)| strata[stratum].push(relation));
    let mut homes: Vec<Option<(usize, Term)>> = vec![None; datalog.relations.len()];
    for members in strata.into_iter().filter(|members| members.len() > 1) {
        let widest = members.iter().map(|&member| datalog.relations[member].arity).max().unwrap_or(0);
        let merged = datalog.add_relation("recursion", 1 + widest);
        for (tag, member) in members.into_iter().enumerate() {
            homes[member] = Some((merged, datalog.values.intern(&tag.to_string())));
        }
    }
    let padding = datalog.values.intern("");
    for atom in datalog.rules.iter_mut().flat_map(Rule::atoms_mut) {
        if let Some((merged, tag)) = homes[atom.relation] {
            let terms = [tag].into_iter().chain(atom.terms.iter().copied()).chain(std::iter::repeat(padding));
            *atom = Atom::new(merged, terms.take(datalog.relations[merged].arity));
        }
    }
}
