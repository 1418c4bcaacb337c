//! T-Trans: split the resolvent of a query clause into guarded clauses and a smaller query.

use qar_clause::{Clause, Rule, VarSet};
use qar_term::TermBank;

use crate::{Decomposition, Hypergraph, Naming};

/// T-Trans: names the pieces of a query clause that hold its `top` variables, unless it has none.
///
/// ```text
///           P₁ ∨ … ∨ Pₜ ∨ R                     Pᵢ: the literals that hold a variable of the
///  ─────────────────────────────────────────        closed top-variable set i;
///  Pᵢ ∨ dᵢ(ȳᵢ)     R ∨ ¬d₁(ȳ₁) ∨ … ∨ ¬dₜ(ȳₜ)     ȳᵢ: the variables that Pᵢ shares with the others
/// ```
///
/// Resolve all of Pᵢ in each definition, which gives a guarded clause, and keep that and the rest,
/// which is the smaller query. Unlike the paper's, it is not instantiated. So every query is made of
/// pieces of the first, and there are finitely many.
///
/// ```
/// use qar_decompose::clause::Clause;
/// use qar_decompose::term::TermBank;
/// use qar_decompose::tinf::{SidePremise, compute_top, hyper_res};
/// use qar_decompose::{Definers, t_trans};
///
/// let mut bank = TermBank::new();
/// let square = Clause::parse(&mut bank, "~r(X,Y) | ~s(Y,Z) | ~t(Z,W) | ~u(W,X)")?;
/// let premises = ["r(X,f(X,Z)) | ~g(X,Z)", "s(f(X,Z),Z) | ~g(X,Z)", "t(a,b)", "u(b,c)"]
///     .map(|text| Clause::parse(&mut bank, text).unwrap());
/// let sides = [0, 1, 2, 3].map(|index| SidePremise::new(index, &premises[index], 0));
///
/// let top = compute_top(&mut bank, &square, &sides).unwrap();
/// let renamed = t_trans(&mut bank, &square, top.variables(), &mut Definers::new()).unwrap();
/// let piece = &renamed.definitions()[0];
/// let guarded = hyper_res(&mut bank, piece.clause(), &piece.sides(&sides)).unwrap();
/// assert_eq!(guarded.clause().display(&bank).to_string(), "~g(X0,X1) | dt1(X0,X1)");
/// assert_eq!(renamed.rest().display(&bank).to_string(), "~t(X2,X3) | ~u(X3,X0) | ~dt1(X0,X2)");
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
///
/// # In the given-clause loop
///
/// [`Decomposer`](crate::Decomposer) gives this rule to the loop of `qar-tinf`. So can a type of
/// your own:
///
/// ```
/// use qar_decompose::clause::{Clause, ClauseId, Context, Derivation, Rule, Step, VarSet};
/// use qar_decompose::term::TermBank;
/// use qar_decompose::tinf::{Piece, Progress, Refinement, Renamed, Saturation, SideFacts, TTrans};
/// use qar_decompose::{Budget, Definers, Stop, t_trans};
///
/// struct Mine(Definers);
///
/// impl TTrans for Mine {
///     fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop> {
///         let Context { bank, derivation, .. } = context;
///         let Some(renamed) = t_trans(bank, derivation.clause(query), top, &mut self.0) else {
///             return Ok(Renamed::default());
///         };
///         let mut pieces = Vec::new();
///         for definition in renamed.definitions() {
///             let id = derivation.push(Step::new(definition.clause().clone(), Rule::Define, &[]));
///             pieces.push(Piece::new(definition.literals().to_vec(), id));
///         }
///         let smaller = derivation.push(Step::new(renamed.rest().clone(), Rule::TTrans, &[query]));
///         Ok(Renamed::new(pieces, vec![smaller]))
///     }
/// }
///
/// let (mut bank, mut derivation, budget) = (TermBank::new(), Derivation::default(), Budget::unlimited());
/// let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &budget };
/// let mut saturation = Saturation::new(Refinement::new(SideFacts::Present));
/// let square = "~r(X,Y) | ~s(Y,Z) | ~t(Z,W) | ~t(W,X)";
/// for text in [square, "~g(X) | r(X,f(X))", "~g(X) | s(f(X),X)", "g(a)", "t(a,a)"] {
///     let id = context.derivation.push(Step::new(Clause::parse(context.bank, text)?, Rule::Input, &[]));
///     saturation.try_add(context, id)?;
/// }
/// assert!(matches!(saturation.run(context, &mut Mine(Definers::new()))?, Progress::Refuted(_)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn t_trans(bank: &mut TermBank, query: &Clause, top: &VarSet, naming: &mut impl Naming) -> Option<Decomposition> {
    let graph = Hypergraph::new(bank, query.literals());
    let sets = graph.closed_top_variable_sets(top);
    let pieces = sets.iter().map(|set| {
        let literals = graph.touching(set);
        let shared = graph.shared(&literals);
        (literals, shared)
    });
    (!sets.is_empty()).then(|| Decomposition::new(bank, Rule::TTrans, query, pieces, naming))
}
