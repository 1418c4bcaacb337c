//! Which of a prover's admitted clauses it saturates, and which it sets aside.

use std::ops::Range;

use qar_budget::Stop;
use qar_class::{Admitted, Relevance};
use qar_clause::{ClauseId, Context, Literal};
use qar_formula::AnswerPredicate;
use qar_term::{Symbol, TermBank};

use crate::relevance::Relevant;

/// Sets a clause aside until the clauses so far let it take part in a refutation or an answer.
#[derive(Debug)]
pub(crate) struct Selection {
    /// Without it, every clause is taken.
    relevance: Option<Relevance>,
    offered: Vec<Offer>,
    /// The [signed predicate](signed_predicate) of each literal of each offered clause.
    signed: Vec<usize>,
    /// How many of the queries were declared.
    queries: usize,
    domain: Option<Symbol>,
    pub(crate) taken: Relevant,
}

#[derive(Debug)]
struct Offer {
    id: ClauseId,
    on_constants: bool,
    taken: bool,
    literals: Range<usize>,
}

impl Selection {
    pub(crate) fn new(takes_all: bool) -> Self {
        let relevance = (!takes_all).then(Relevance::default);
        let (offered, signed, taken) = Default::default();
        Self { relevance, offered, signed, queries: 0, domain: None, taken }
    }

    /// Offers more clauses. Those that are now of use, new or not, go to the ends of `taken`'s lists.
    pub(crate) fn offer(
        &mut self,
        context: &Context,
        admitted: &Admitted,
        queries: &[AnswerPredicate],
    ) -> Result<(), Stop> {
        let first = self.offered.len();
        for (clauses, on_constants) in [(admitted.clauses(), false), (admitted.on_constants(), true)] {
            for &id in clauses {
                let (start, literals) = (self.signed.len(), context.derivation.clause(id).literals());
                self.signed.extend(literals.iter().map(|&literal| signed_predicate(context.bank, literal)));
                self.offered.push(Offer { id, on_constants, taken: false, literals: start..self.signed.len() });
            }
        }
        self.domain = admitted.domain();
        let new_queries = &queries[std::mem::replace(&mut self.queries, queries.len())..];
        let chosen = match &mut self.relevance {
            Some(relevance) => {
                self.domain.into_iter().for_each(|domain| relevance.declare_stored(domain));
                new_queries.iter().for_each(|query| relevance.declare_answer(query.symbol()));
                let chosen = relevance.add(context, self.offered[first..].iter().map(|offer| offer.id));
                chosen.inspect_err(|_| self.offered.truncate(first))?
            }
            None => (first..self.offered.len()).collect(),
        };
        for index in chosen {
            let offer = &mut self.offered[index];
            offer.taken = true;
            if offer.on_constants { &mut self.taken.on_constants } else { &mut self.taken.clauses }.push(offer.id);
        }
        Ok(())
    }

    /// The clauses that are set aside, but for those with a literal whose predicate has one sign only.
    pub(crate) fn set_aside(&self) -> impl Iterator<Item = ClauseId> {
        let domain_facts = self.domain.map(|domain| 2 * domain.index() + 1);
        let occurring: hashbrown::HashSet<usize> = self.signed.iter().copied().chain(domain_facts).collect();
        let is_mixed = move |offer: &Offer| {
            self.signed[offer.literals.clone()].iter().all(|signed| occurring.contains(&(signed ^ 1)))
        };
        self.offered.iter().filter(move |offer| !offer.taken && is_mixed(offer)).map(|offer| offer.id)
    }
}

/// Twice the number of the literal's predicate, plus one if it is positive.
fn signed_predicate(bank: &TermBank, literal: Literal) -> usize {
    2 * literal.predicate(bank).index() + usize::from(literal.is_positive())
}
