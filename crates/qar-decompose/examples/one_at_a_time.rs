//! Split, GYO, Sep and T-Trans on one query, and then the loop with a T-Trans that prints its calls.

use std::error::Error;

use qar_decompose::clause::{Clause, ClauseId, Context, Derivation, Rule, Step, VarSet};
use qar_decompose::term::{TermBank, Var};
use qar_decompose::tinf::{Progress, Refinement, Renamed, Saturation, SideFacts, TTrans};
use qar_decompose::{Budget, Decomposer, Definers, Stop, gyo, sep, split, t_trans};

/// It leaves the work to the crate's own. The documentation of `t_trans` has one that does not.
struct Printing(Decomposer);

impl TTrans for Printing {
    fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop> {
        let renamed = self.0.t_trans(context, query, top)?;
        for piece in renamed.pieces() {
            let definition = context.derivation.clause(piece.definition());
            println!("for {top}, the loop resolves {}", definition.display(context.bank));
        }
        Ok(renamed)
    }
}

const SQUARE: &str = "~r(X,Y) | ~s(Y,Z) | ~t(Z,W) | ~t(W,X)";

fn main() -> Result<(), Box<dyn Error>> {
    let (mut bank, mut definers) = (TermBank::new(), Definers::new());
    let query = Clause::parse(&mut bank, &format!("{SQUARE} | ~tail(W,V) | ~apart(U)"))?;
    let connected = split(&mut bank, &query, &mut definers).ok_or("Split must apply")?;
    print!("Split:\n{}", connected.display(&bank));

    let tree = gyo(&bank, connected.rest());
    println!("the join tree: {tree}");
    assert_eq!(tree.roots().count(), 4);

    let cut = sep(&mut bank, connected.rest(), &VarSet::default(), &mut definers).ok_or("Sep must apply")?;
    print!("Sep:\n{}", cut.display(&bank));

    let top = VarSet::from_iter([Var::new(1)]);
    let renamed = t_trans(&mut bank, cut.rest(), &top, &mut definers).ok_or("T-Trans must apply")?;
    print!("T-Trans on {top}:\n{}", renamed.display(&bank));

    let (mut derivation, budget) = (Derivation::default(), Budget::unlimited());
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &budget };
    let mut saturation = Saturation::new(Refinement::new(SideFacts::Present));
    for text in [SQUARE, "~g(X) | r(X,f(X))", "~g(X) | s(f(X),X)", "g(a)", "t(a,a)"] {
        let id = context.derivation.push(Step::new(Clause::parse(context.bank, text)?, Rule::Input, &[]));
        saturation.try_add(context, id)?;
    }
    let end = saturation.run(context, &mut Printing(Decomposer::new()))?;
    println!("{end}");
    assert!(matches!(end, Progress::Refuted(_)));
    Ok(())
}
