//! Clausifies the paper's F7, `∀x (p(x) → ∃y (r(x,y) ∧ ∀z (r(y,z) → p(z))))`.

use qar_budget::{Budget, Stop};
use qar_clause::Derivation;
use qar_formula::{FormulaBuilder, Goal, Node, QTrans, Role, Statement};
use qar_term::{Term, TermBank, Var};

fn main() -> Result<(), Stop> {
    let mut bank = TermBank::new();
    let (p, r) = (bank.predicate("p", 1), bank.predicate("r", 2));
    let [x, y, z] = [0, 1, 2].map(Term::var);
    let atoms = [bank.app(p, &[x]), bank.app(r, &[x, y]), bank.app(r, &[y, z]), bank.app(p, &[z])];

    let mut formula = FormulaBuilder::new();
    let [px, rxy, ryz, pz] = atoms.map(|atom| formula.add(Node::Atom(atom)));
    let inner = formula.add(Node::Implies(ryz, pz));
    let always = formula.add(Node::Forall(vec![Var::new(2)], inner));
    let successor = formula.add(Node::And(vec![rxy, always]));
    let sometimes = formula.add(Node::Exists(vec![Var::new(1)], successor));
    let outer = formula.add(Node::Implies(px, sometimes));
    let root = formula.add(Node::Forall(vec![Var::new(0)], outer));
    let statements = [Statement::new("f7", Role::Axiom, formula.finish(root))];

    let mut derivation = Derivation::new(false);
    for id in QTrans::new().translate(&mut bank, &statements, 0, Goal::Refute, &mut derivation, &Budget::unlimited())? {
        println!("{}", derivation.clause(id).display(&bank));
    }
    Ok(())
}
