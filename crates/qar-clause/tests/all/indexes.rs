//! Each index agrees with a linear scan.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use qar_clause::{Clause, ClauseId, Derivation, LiteralIndex, Occurrence, Redundancy, Rule, Step, Store, Subsumer};
use qar_term::{TermBank, Unifier};

fn clauses() -> impl Strategy<Value = Vec<String>> {
    let term = || select(&["X", "Y", "X", "a", "f(X)", "g(Y)"][..]);
    let atom = prop_oneof![
        (select(&["p", "q"][..]), term()).prop_map(|(p, t)| format!("{p}({t})")),
        (term(), term()).prop_map(|(s, t)| format!("r({s},{t})"))
    ];
    let literal = (select(&["", "~"][..]), atom).prop_map(|(sign, atom)| format!("{sign}{atom}"));
    prop::collection::vec(prop::collection::vec(literal, 1..5).prop_map(|literals| literals.join(" | ")), 2..14)
}

fn record(texts: &[String]) -> (TermBank, Derivation) {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    for text in texts {
        derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[]));
    }
    (bank, derivation)
}

fn is_removed(id: &ClauseId) -> bool {
    id.index() % 4 == 3
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_store_finds_what_a_scan_finds(texts in clauses()) {
        let ((bank, derivation), mut store) = (record(&texts), Store::new());
        derivation.ids().for_each(|id| store.insert(&bank, &derivation, id));
        derivation.ids().filter(is_removed).for_each(|id| store.remove(&bank, &derivation, id));
        let members: Vec<ClauseId> = derivation.ids().filter(|id| !is_removed(id)).collect();
        prop_assert_eq!(&store.ids().collect::<Vec<_>>(), &members);

        let literals = |id| derivation.clause(id).literals();
        let subsumes = |general, specific| Subsumer::new().subsumes(&bank, literals(general), literals(specific));
        let cuts = |general, specific| Subsumer::new().cuts(&bank, literals(general), literals(specific));
        for id in derivation.ids() {
            let below: Vec<ClauseId> = members.iter().copied().filter(|&other| subsumes(id, other)).collect();
            prop_assert_eq!(store.subsumed_by(&bank, &derivation, literals(id)), below);
            let mut others = members.iter().copied().filter(|&other| other != id);
            match store.find_redundancy(&bank, &derivation, literals(id), Some(id), |_| true) {
                Some(Redundancy::Subsumed(by)) => prop_assert!(others.any(|other| other == by) && subsumes(by, id)),
                Some(Redundancy::Cut(by, at)) => {
                    prop_assert!(cuts(by, id) == Some(at) && !others.any(|other| subsumes(other, id)));
                }
                None => prop_assert!(others.all(|other| !subsumes(other, id) && cuts(other, id).is_none())),
            }
        }
    }

    #[test]
    fn the_literal_index_finds_every_unifiable_literal(texts in clauses()) {
        let ((bank, derivation), mut index) = (record(&texts), LiteralIndex::new());
        let all: Vec<_> = derivation.ids().map(|id| Occurrence::new(id, 0, derivation.clause(id).literals()[0].atom())).collect();
        all.iter().for_each(|&literal| index.insert(&bank, literal));
        all.iter().filter(|literal| is_removed(&literal.clause())).for_each(|&literal| index.remove(&bank, literal));
        for atom in all.iter().map(|literal| literal.atom()) {
            let unifies = |other: &Occurrence| Unifier::new().unify(&bank, atom.in_scope(0), other.atom().in_scope(1));
            let heads = bank.args(atom).iter().map(|&argument| bank.head(argument));
            let mut found = index.candidates(bank.head(atom).unwrap(), heads).concat();
            found.retain(unifies);
            found.sort_by_key(|literal| literal.clause());
            let scanned = all.iter().copied().filter(|literal| !is_removed(&literal.clause())).filter(unifies);
            prop_assert_eq!(found, scanned.collect::<Vec<_>>());
        }
    }
}
