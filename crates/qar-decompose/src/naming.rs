//! Where the rules get their definers.

use qar_clause::{Derivation, Literal, Rule, VarSet};
use qar_term::{Term, TermBank};

use crate::definers::Table;

/// Gives Split, Sep and T-Trans their definers. [`Definers`] is the usual choice.
///
/// ```
/// use qar_decompose::clause::{Clause, Literal, Rule, VarSet};
/// use qar_decompose::term::{Term, TermBank};
/// use qar_decompose::{Naming, split};
///
/// /// As in the paper: each definer is new.
/// struct AlwaysFresh;
///
/// impl Naming for AlwaysFresh {
///     fn definer(&mut self, bank: &mut TermBank, _: Rule, _: &[Literal], shared: &VarSet) -> Term {
///         let arguments: Vec<Term> = shared.iter().map(Term::from).collect();
///         let predicate = bank.fresh_predicate("part", arguments.len());
///         bank.app(predicate, &arguments)
///     }
/// }
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~p(X) | ~q(Y)")?;
/// let parts = split(&mut bank, &clause, &mut AlwaysFresh).unwrap();
/// assert_eq!(parts.display(&bank).to_string(), "~q(X1) | part1\n~p(X0) | ~part1\n");
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
pub trait Naming {
    /// The atom that names a `part` of a clause for `rule`. Its arguments are the variables `shared`.
    ///
    /// Its predicate must be new, or have named only parts that are equivalent to this one.
    fn definer(&mut self, bank: &mut TermBank, rule: Rule, part: &[Literal], shared: &VarSet) -> Term;
}

/// Gives one definer to all the parts that differ only in the names of their variables.
///
/// That is what makes a saturation with query clauses end, so use one table for a whole run, always
/// with the same bank. Split and Sep call their definers `ds1`, `ds2` and so on, and T-Trans `dt1`.
///
/// ```
/// use qar_decompose::clause::{Clause, VarSet};
/// use qar_decompose::term::TermBank;
/// use qar_decompose::{Definers, sep};
///
/// let (mut bank, mut definers) = (TermBank::new(), Definers::new());
/// for text in ["~r(X,Y) | ~s(Y,Z)", "~r(A,B) | ~t(B,C)"] {
///     let query = Clause::parse(&mut bank, text)?;
///     let cut = sep(&mut bank, &query, &VarSet::default(), &mut definers).unwrap();
///     assert_eq!(cut.definitions()[0].clause().display(&bank).to_string(), "~r(X0,X1) | ds1(X1)");
/// }
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Definers {
    table: Table,
    /// It has no steps: it only holds what each definer stands for.
    meanings: Derivation,
}

impl Definers {
    /// A table without definers.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Naming for Definers {
    fn definer(&mut self, bank: &mut TermBank, rule: Rule, part: &[Literal], shared: &VarSet) -> Term {
        Recording { table: &mut self.table, derivation: &mut self.meanings }.definer(bank, rule, part, shared)
    }
}

/// A table that records what its definers stand for in a derivation, where proofs look for that.
pub(crate) struct Recording<'a> {
    pub(crate) table: &'a mut Table,
    pub(crate) derivation: &'a mut Derivation,
}

impl Naming for Recording<'_> {
    fn definer(&mut self, bank: &mut TermBank, rule: Rule, part: &[Literal], shared: &VarSet) -> Term {
        let stem = if rule == Rule::TTrans { "dt" } else { "ds" };
        self.table.definer(bank, self.derivation, part, shared, stem)
    }
}
