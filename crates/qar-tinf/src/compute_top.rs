//! ComputeTop: which variables of a main premise its side premises make deepest.

use std::fmt;

use qar_clause::{Clause, VarSet};
use qar_term::{Term, TermBank};

use crate::{Inferences, SidePremise};

/// The top variables of a main premise, and the literals that hold them. It prints as its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Top {
    variables: VarSet,
    literals: Vec<usize>,
    depth: usize,
}

impl Top {
    /// The top variables.
    pub fn variables(&self) -> &VarSet {
        &self.variables
    }

    /// The indexes of the top-variable literals in the main premise, in ascending order.
    pub fn literals(&self) -> &[usize] {
        &self.literals
    }

    /// Whether no variable meets a compound term. Then all are top, and so is every paired literal.
    pub fn is_flat(&self) -> bool {
        self.depth == 0
    }
}

impl fmt::Display for Top {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.variables.fmt(f)
    }
}

/// ComputeTop: the variables of `main` that get the deepest terms when all the pairs are unified.
///
/// The paper gives a side premise to every negative literal. There is no result unless there is a
/// side premise, each pairs a negative literal with a positive one, and they have a unifier.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{SidePremise, compute_top};
///
/// let mut bank = TermBank::new();
/// let [main, r, s] = ["~r(X,Y) | ~s(Y,Z)", "r(X,f(X)) | ~a(X)", "s(X,g(X)) | ~b(X)"]
///     .map(|text| Clause::parse(&mut bank, text).unwrap());
/// let sides = [SidePremise::new(0, &r, 0), SidePremise::new(1, &s, 0)];
/// // Y becomes f(X), and Z becomes g(f(X)).
/// let top = compute_top(&mut bank, &main, &sides).unwrap();
/// assert_eq!((top.to_string().as_str(), top.literals()), ("{X2}", &[1][..]));
/// ```
pub fn compute_top(bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Top> {
    Inferences::new().compute_top(bank, main, sides)
}

impl Inferences {
    /// See [`compute_top`].
    pub fn compute_top(&mut self, bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Top> {
        self.unify_sides(bank, main, sides)?;
        self.renaming.clear();
        let paired = sides.iter().map(|side| main.literals()[side.main_literal()]);
        let (mut variables, mut depth) = (VarSet::default(), 0);
        for var in VarSet::of_literals(bank, paired).iter() {
            let value = self.unifier.apply(bank, Term::from(var).in_scope(0), &mut self.renaming);
            if bank.depth(value) > depth {
                (variables, depth) = (VarSet::default(), bank.depth(value));
            }
            if bank.depth(value) == depth {
                variables.insert(var);
            }
        }
        let holds_top = |&index: &usize| VarSet::of_term(bank, main.literals()[index].atom()).intersects(&variables);
        let mut literals: Vec<usize> = sides.iter().map(|side| side.main_literal()).collect();
        if depth > 0 {
            literals.retain(holds_top);
        }
        literals.sort_unstable();
        literals.dedup();
        Some(Top { variables, literals, depth })
    }
}
