//! Unit propagation with the laws of equality.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_term::{Symbol, Term};

use crate::logic::{Literal, Logic};
use crate::propagate::propagate;

/// Classes of equal terms, and of equivalent atoms.
#[derive(Default)]
struct Classes {
    parents: HashMap<Term, Term>,
}

impl Classes {
    fn find(&mut self, mut term: Term) -> Term {
        while let Some(&parent) = self.parents.get(&term) {
            let grandparent = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(term, grandparent);
            term = grandparent;
        }
        term
    }

    /// Whether the two were apart.
    fn merge(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        left != right && self.parents.insert(left, right).is_none()
    }
}

impl Logic<'_> {
    /// Whether the clauses force a contradiction, when atoms that the forced equations make alike count as one.
    pub fn refutes_with_equality(&mut self, mut clauses: Vec<Vec<Literal>>) -> Result<bool, Stop> {
        // Every equation between equal terms joins this one's class.
        let reflexive = self.bank.app(Symbol::EQUALITY, &[Term::var(0); 2]);
        clauses.push(vec![Literal::of(reflexive)]);
        let (mut seen, mut terms) = (HashSet::new(), Vec::new());
        for literal in clauses.iter().flatten() {
            self.ticker.tick()?;
            self.bank.for_each_subterm(literal.atom, |term| terms.extend(seen.insert(term).then_some(term)));
        }
        terms.sort_by_key(|&term| self.bank.depth(term));
        let mut classes = Classes::default();
        loop {
            while self.merge_alike(&terms, &mut classes)? {}
            let mut merged = |literal: &Literal| Literal { atom: classes.find(literal.atom), ..*literal };
            let merged: Vec<Vec<Literal>> =
                clauses.iter().map(|clause| clause.iter().map(&mut merged).collect()).collect();
            let Some(forced) = propagate(&merged, &mut self.ticker)? else { return Ok(true) };
            let mut news = false;
            for literal in forced.into_iter().filter(|literal| literal.positive) {
                if let (Some(Symbol::EQUALITY), &[left, right]) =
                    (self.bank.head(literal.atom), self.bank.args(literal.atom))
                {
                    news |= classes.merge(left, right);
                }
            }
            if !news {
                return Ok(false);
            }
        }
    }

    /// Merges the terms that have one symbol and equal arguments. Whether any were apart.
    fn merge_alike(&mut self, terms: &[Term], classes: &mut Classes) -> Result<bool, Stop> {
        let mut first_of: HashMap<(Symbol, Vec<Term>), Term> = HashMap::new();
        let mut news = false;
        for &term in terms {
            self.ticker.tick()?;
            let Some(symbol) = self.bank.head(term) else { continue };
            let mut arguments: Vec<Term> =
                self.bank.args(term).iter().map(|&argument| classes.find(argument)).collect();
            if symbol == Symbol::EQUALITY {
                arguments.sort_unstable();
                if arguments.first() == arguments.last() {
                    arguments.clear();
                }
            }
            news |= classes.merge(term, *first_of.entry((symbol, arguments)).or_insert(term));
        }
        Ok(news)
    }
}
