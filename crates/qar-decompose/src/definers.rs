//! The definer table: one predicate for each subquery, up to renaming.
//!
//! A subquery is looked up with the definers in it unfolded, so that it does not matter in which order its variables
//! were eliminated. A hash only narrows the search; a hit is confirmed by finding the renaming.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap};
use qar_clause::{Clause, Derivation, Literal, Meaning, Subsumer, VarSet};
use qar_term::{Symbol, Term, TermBank, Var};

#[derive(Clone, Debug)]
struct Entry {
    definer: Symbol,
    arguments: Vec<Var>,
    marked: Vec<Literal>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    entries: HashMap<u64, Vec<Entry>>,
    hasher: DefaultHashBuilder,
    subsumer: Subsumer,
}

impl Table {
    /// The atom that names a part of a clause. The meaning of a new definer goes to the derivation.
    pub(crate) fn definer(
        &mut self,
        bank: &mut TermBank,
        derivation: &mut Derivation,
        part: &[Literal],
        shared: &VarSet,
        stem: &str,
    ) -> Term {
        let unfolded = unfold(bank, derivation, part);
        let marked = mark(bank, &unfolded, shared);
        let entries = self.entries.entry(fingerprint(&self.hasher, bank, &unfolded, shared)).or_default();
        if let Some(atom) = entries.iter().find_map(|entry| entry.atom_for(bank, &mut self.subsumer, &marked)) {
            return atom;
        }
        let arguments: Vec<Var> = shared.iter().collect();
        let definer = bank.fresh_predicate(stem, arguments.len());
        let atom = bank.app(definer, &Vec::from_iter(shared.iter().map(Term::from)));
        let meaning = Clause::new(unfolded.into_iter().chain([Literal::positive(atom)]));
        derivation.define(definer, Meaning::Subquery(meaning));
        entries.push(Entry { definer, arguments, marked });
        atom
    }
}

impl Entry {
    /// The definer's atom for a subquery, if that is a variant of this one.
    fn atom_for(&self, bank: &mut TermBank, subsumer: &mut Subsumer, marked: &[Literal]) -> Option<Term> {
        if self.marked.len() != marked.len() || subsumer.try_subsumes(bank, &self.marked, marked) != Some(true) {
            return None;
        }
        let own = VarSet::of_literals(bank, self.marked.iter().copied());
        let instance = subsumer.instance(own.iter().last().map_or(0, |var| var.index() + 1));
        let images = own.iter().map(|var| instance[var.index()].as_var()).collect::<Option<VarSet>>()?;
        let arguments: Vec<Term> = self.arguments.iter().map(|var| instance[var.index()]).collect();
        (images.iter().count() == own.iter().count()).then(|| bank.app(self.definer, &arguments))
    }
}

/// The literals, with each negative definer replaced by its subquery.
fn unfold(bank: &mut TermBank, derivation: &Derivation, part: &[Literal]) -> Vec<Literal> {
    let mut unused = VarSet::of_literals(bank, part.iter().copied()).iter().last().map_or(0, |var| var.index() + 1);
    let mut unfolded = Vec::new();
    for &literal in part {
        let meaning = derivation.meaning(literal.predicate(bank)).filter(|_| literal.is_negative());
        let Some((head, body)) = meaning.and_then(subquery) else {
            unfolded.push(literal);
            continue;
        };
        let pairs = bank.args(head.atom()).iter().zip(bank.args(literal.atom()));
        let mut images: HashMap<Term, Term> = pairs.map(|(&parameter, &argument)| (parameter, argument)).collect();
        let mut image = |var: Var| {
            *images.entry(var.into()).or_insert_with(|| {
                unused += 1;
                Term::var(unused - 1)
            })
        };
        unfolded.extend(body.iter().map(|inner| inner.with_atom(bank.substitute(inner.atom(), &mut image))));
    }
    unfolded
}

fn subquery(meaning: &Meaning) -> Option<(&Literal, &[Literal])> {
    if let Meaning::Subquery(clause) = meaning { clause.literals().split_last() } else { None }
}

/// The literals, with `x = x` after the first that holds a shared `x`: a renaming must then keep shared ones shared.
fn mark(bank: &mut TermBank, literals: &[Literal], shared: &VarSet) -> Vec<Literal> {
    let mut marked = Vec::new();
    let mut seen = VarSet::default();
    for &literal in literals {
        marked.push(literal);
        for var in VarSet::of_term(bank, literal.atom()).iter().filter(|&var| shared.contains(var)) {
            if !seen.contains(var) {
                seen.insert(var);
                marked.push(Literal::positive(bank.app(Symbol::EQUALITY, &[var.into(); 2])));
            }
        }
    }
    marked
}

/// A hash that renaming and reordering do not change: a few rounds of colour refinement.
fn fingerprint(hasher: &DefaultHashBuilder, bank: &TermBank, literals: &[Literal], shared: &VarSet) -> u64 {
    let bound = VarSet::of_literals(bank, literals.iter().copied()).iter().last().map_or(0, |var| var.index() + 1);
    let mut colours: Vec<u64> = (0..bound).map(|index| u64::from(shared.contains(Var::new(index)))).collect();
    let mut total = 0u64;
    for _ in 0..4 {
        let mut next = vec![0u64; bound];
        for literal in literals {
            let arguments = bank.args(literal.atom());
            let hash = arguments
                .iter()
                .fold(hasher.hash_one((literal.is_positive(), literal.predicate(bank))), |hash, &term| {
                    hasher.hash_one((hash, bank.head(term), term.as_var().map(|var| colours[var.index()])))
                });
            for (position, var) in arguments.iter().enumerate().filter_map(|(at, term)| Some((at, term.as_var()?))) {
                next[var.index()] = next[var.index()].wrapping_add(hasher.hash_one((hash, position)));
            }
            total = total.wrapping_add(hash);
        }
        colours = next;
    }
    total
}
