//! The ordering lifted to literals, and its multiset extension to clauses.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use qar_term::{Term, TermBank};

use crate::Lpo;

impl Lpo {
    /// Compares two literals: atoms decide, and `¬A ≻ A`.
    ///
    /// A literal is a pair of whether it is positive and its atom, or a `Literal` of `qar-clause`.
    pub fn compare_literals<L: Into<(bool, Term)>>(&self, bank: &TermBank, left: L, right: L) -> Option<Ordering> {
        let (left, right) = (left.into(), right.into());
        if left == right {
            Some(Ordering::Equal)
        } else if self.literal_greater(bank, left, right) {
            Some(Ordering::Greater)
        } else {
            self.literal_greater(bank, right, left).then_some(Ordering::Less)
        }
    }

    /// Compares two clauses as multisets of [literals](Self::compare_literals).
    ///
    /// Once the literals that they share are taken out, a clause is the greater if it is above each
    /// literal of the other with one of its own. A variable is the same one in both clauses.
    ///
    /// ```
    /// use std::cmp::Ordering;
    /// use qar_order::Lpo;
    /// use qar_order::term::{TermBank, VariableNames};
    ///
    /// let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    /// let small = (true, bank.parse_atom("p(X)", &mut names)?);
    /// let large = (true, bank.parse_atom("p(f(X))", &mut names)?);
    /// let order = Lpo::default().compare_clauses(&bank, &[large], &[small, small]);
    /// assert_eq!(order, Some(Ordering::Greater));
    /// # Ok::<(), qar_order::term::ParseError>(())
    /// ```
    pub fn compare_clauses<L>(&self, bank: &TermBank, left: &[L], right: &[L]) -> Option<Ordering>
    where
        L: Copy + Into<(bool, Term)>,
    {
        let mut surplus: BTreeMap<(bool, Term), isize> = BTreeMap::new();
        for (clause, weight) in [(left, 1), (right, -1)] {
            for &literal in clause {
                *surplus.entry(literal.into()).or_default() += weight;
            }
        }
        let with_sign = |sign| surplus.iter().filter(move |(_, count)| count.signum() == sign);
        let [left, right]: [Vec<_>; 2] = [1, -1].map(|sign| with_sign(sign).map(|(&literal, _)| literal).collect());
        if left.is_empty() && right.is_empty() {
            Some(Ordering::Equal)
        } else if self.dominates(bank, &left, &right) {
            Some(Ordering::Greater)
        } else {
            self.dominates(bank, &right, &left).then_some(Ordering::Less)
        }
    }

    /// Whether each literal of `lower` is below one of `upper`.
    fn dominates(&self, bank: &TermBank, upper: &[(bool, Term)], lower: &[(bool, Term)]) -> bool {
        lower.iter().all(|&low| upper.iter().any(|&high| self.literal_greater(bank, high, low)))
    }
}
