//! On generated clauses: the rules keep satisfiability in small models, and give clauses of the class.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use qar_decompose::clause::{Class, Clause, Literal, VarSet};
use qar_decompose::term::{Symbol, TermBank, Var};
use qar_decompose::tinf::{SidePremise, compute_top, hyper_res};
use qar_decompose::{Budget, Decomposition, Definers, Hypergraph, gyo, sep, sep_all, separate, split, t_trans};

/// A model on {0, 1} of function-free clauses: its true atoms, each with its arguments as bits.
/// Every constant is 0.
struct Model(HashSet<(Symbol, u32)>);

impl Model {
    /// Each bit of `tables` decides one atom of the predicates that the bank has now.
    fn new(bank: &TermBank, mut tables: u64) -> Self {
        let predicates = bank.symbols().filter(|&symbol| bank.is_predicate(symbol));
        let atoms = predicates.flat_map(|symbol| (0..1 << bank.arity(symbol)).map(move |bits| (symbol, bits)));
        let mut next_bit = || {
            tables = tables.rotate_right(1);
            tables & 1 == 1
        };
        Self(atoms.filter(|_| next_bit()).collect())
    }

    fn atom(bank: &TermBank, literal: Literal, values: u32) -> (Symbol, u32) {
        let arguments = bank.args(literal.atom()).iter();
        let bits = arguments.map(|argument| argument.as_var().map_or(0, |var| values >> var.index() & 1));
        (literal.predicate(bank), bits.fold(0, |all, bit| all << 1 | bit))
    }

    /// Values for the variables, as bits, under which the clause is false.
    fn counterexample(&self, bank: &TermBank, clause: &Clause) -> Option<u32> {
        let fails =
            |literal: Literal, values| self.0.contains(&Self::atom(bank, literal, values)) != literal.is_positive();
        (0..1 << clause.variable_bound(bank))
            .find(|&values| clause.literals().iter().all(|&literal| fails(literal, values)))
    }

    /// Makes as few definers true as the definitions need. The rests only deny definers, so if they
    /// hold in any extension of the model, they hold in this one.
    fn extend(&mut self, bank: &TermBank, steps: &[Decomposition]) {
        let definitions = || steps.iter().flat_map(Decomposition::definitions).map(|definition| definition.clause());
        while let Some((clause, values)) =
            definitions().find_map(|clause| Some((clause, self.counterexample(bank, clause)?)))
        {
            self.0.insert(Self::atom(bank, clause.literals()[clause.len() - 1], values));
        }
    }
}

fn atom() -> impl Strategy<Value = String> {
    let term = select(&["U", "V", "W", "X", "Y", "Z", "U", "V", "W", "a"][..]);
    (select(&[("p", 1), ("r", 2), ("r", 2), ("s", 2), ("t", 3)][..]), prop::array::uniform3(term))
        .prop_map(|((name, arity), terms)| format!("{name}({})", terms[..arity].join(",")))
}

fn clause(signs: &'static [&'static str]) -> impl Strategy<Value = String> {
    let literal = (select(signs), atom()).prop_map(|(sign, atom)| format!("{sign}{atom}"));
    prop::collection::vec(literal, 2..7).prop_map(|literals| literals.join(" | "))
}

fn variables(bits: u8) -> VarSet {
    (0..6).filter(|index| bits >> index & 1 == 1).map(Var::new).collect()
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Several clauses share one table of definers, and each takes the rules in some order.
    #[test]
    fn a_model_extends_to_the_parts_exactly_if_it_satisfies_the_clause(
        texts in prop::collection::vec(clause(&["~", "~", "~", ""]), 1..4),
        choices in prop::collection::vec((0..4, any::<u8>()), 1..6),
        tables in any::<[u64; 6]>(),
    ) {
        let (mut bank, mut definers) = (TermBank::new(), Definers::new());
        let clauses: Vec<Clause> = texts.iter().map(|text| Clause::parse(&mut bank, text).unwrap()).collect();
        let models = tables.map(|tables| Model::new(&bank, tables));
        let (mut steps, mut rests) = (Vec::new(), clauses.clone());
        for rest in &mut rests {
            for &(rule, bits) in &choices {
                let step = match rule {
                    0 => split(&mut bank, rest, &mut definers),
                    1 => sep(&mut bank, rest, &variables(bits & bits >> 2), &mut definers),
                    2 => t_trans(&mut bank, rest, &variables(bits), &mut definers),
                    _ => Some(separate(&mut bank, rest, |index| bits >> (index % 8) & 1 == 1, &mut definers)),
                };
                if let Some(step) = step {
                    *rest = step.rest().clone();
                    steps.push(step);
                }
            }
        }
        for mut model in models {
            model.extend(&bank, &steps);
            for (clause, rest) in clauses.iter().zip(&rests) {
                prop_assert_eq!(model.counterexample(&bank, clause).is_some(), model.counterexample(&bank, rest).is_some());
            }
        }
    }

    #[test]
    fn sep_leaves_guarded_clauses_and_at_most_one_chained_only_query(text in clause(&["~"]), tables: u64) {
        let (mut bank, mut definers, none) = (TermBank::new(), Definers::new(), VarSet::default());
        let query = Clause::parse(&mut bank, &text).unwrap();
        let mut model = Model::new(&bank, tables);
        let steps = sep_all(&mut bank, &query, &none, &mut definers, &Budget::unlimited()).unwrap();
        prop_assert_eq!(steps.first().cloned(), sep(&mut bank, &query, &none, &mut definers));
        for definition in steps.iter().flat_map(Decomposition::definitions) {
            prop_assert_eq!(definition.clause().class(&bank), Some(Class::Guarded));
        }
        let rest = steps.last().map_or(&query, Decomposition::rest);
        let is_guarded = matches!(rest.class(&bank), Some(Class::Guarded | Class::Ground));
        prop_assert_eq!(is_guarded, gyo(&bank, &query).is_acyclic());
        prop_assert!(is_guarded || Hypergraph::new(&bank, rest.literals()).isolated_variables().is_empty());
        model.extend(&bank, &steps);
        prop_assert_eq!(model.counterexample(&bank, &query).is_some(), model.counterexample(&bank, rest).is_some());
    }

    #[test]
    fn split_leaves_connected_clauses(text in clause(&["~", "~", ""])) {
        let (mut bank, mut definers) = (TermBank::new(), Definers::new());
        let clause = Clause::parse(&mut bank, &text).unwrap();
        let parts = split(&mut bank, &clause, &mut definers).map_or(vec![clause], |step| step.into_clauses().collect());
        for part in parts {
            let graph = Hypergraph::new(&bank, part.literals());
            prop_assert!(graph.closed_top_variable_sets(&part.variables(&bank)).len() <= 1);
        }
    }

    #[test]
    fn a_subtree_shares_with_the_rest_only_what_its_parent_has(text in clause(&["~", "~", "~", "~", ""])) {
        let mut bank = TermBank::new();
        let clause = Clause::parse(&mut bank, &text).unwrap();
        let tree = gyo(&bank, &clause);
        let of = |index: usize| VarSet::of_term(&bank, clause.literals()[index].atom());
        let path = |index| std::iter::successors(Some(index), |&below| tree.parent(below)).take(clause.len() + 1);
        prop_assert!(!tree.is_acyclic() || tree.roots().count() == 1);
        for child in 0..clause.len() {
            prop_assert!(path(child).count() <= clause.len());
            let Some(parent) = tree.parent(child) else { continue };
            prop_assert!(tree.children(parent).any(|other| other == child));
            let (below, others): (Vec<_>, Vec<_>) = (0..clause.len()).partition(|&index| path(index).any(|up| up == child));
            for var in below.into_iter().flat_map(|index| of(index).iter().collect::<Vec<_>>()) {
                let is_shared = others.iter().any(|&index| of(index).contains(var));
                prop_assert!(!is_shared || (of(child).contains(var) && of(parent).contains(var)));
            }
        }
    }
}

/// Every way to give the edges of a cycle of five these side premises.
#[test]
fn t_trans_gives_guarded_resolvents_and_a_smaller_query() {
    let (mut bank, mut definers) = (TermBank::new(), Definers::new());
    let query = Clause::parse(&mut bank, "~r(V,W) | ~r(W,X) | ~r(X,Y) | ~r(Y,Z) | ~r(Z,V)").unwrap();
    let premises = ["r(X,f(X,Y)) | ~g(X,Y)", "r(f(X,Y),Y) | ~g(X,Y)", "r(h(X),h(X)) | ~p(X)", "r(X,h(X)) | ~p(X)"];
    let mut premises = premises.map(|text| Clause::parse(&mut bank, text).unwrap()).to_vec();
    premises.extend(["r(h(X),X) | ~p(X)", "r(a,a)"].map(|text| Clause::parse(&mut bank, text).unwrap()));
    let mut renamings = 0;
    for choice in 0..6usize.pow(5) {
        let side = |edge: usize| SidePremise::new(edge, &premises[choice / 6usize.pow(edge as u32) % 6], 0);
        let sides: Vec<SidePremise> = (0..5).map(side).collect();
        let Some(top) = compute_top(&mut bank, &query, &sides).filter(|top| !top.is_flat()) else { continue };
        let renamed = t_trans(&mut bank, &query, top.variables(), &mut definers).unwrap();
        for piece in renamed.definitions() {
            let resolvent = hyper_res(&mut bank, piece.clause(), &piece.sides(&sides)).unwrap();
            assert!(resolvent.clause().is_loosely_guarded(&bank), "{}", resolvent.display(&bank));
        }
        let smaller = renamed.rest();
        assert!(smaller.class(&bank).is_some() && !smaller.variables(&bank).intersects(top.variables()));
        renamings += 1;
    }
    assert!(renamings > 100, "{renamings}");
}
