//! Each index agrees with a linear scan.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use qar_clause::{
    Clause, ClauseId, ClauseSet, Derivation, LiteralIndex, Occurrence, Redundancy, Rule, Step, Store, Subsumer,
};
use qar_term::{TermBank, Unifier};

pub fn clauses() -> impl Strategy<Value = Vec<String>> {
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
        // Each clause leaves and comes back, and is then inserted once too often.
        for id in derivation.ids() {
            store.remove(&bank, &derivation, id);
            (0..2).for_each(|_| store.insert(&bank, &derivation, id));
        }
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
                _ => prop_assert!(others.all(|other| !subsumes(other, id) && cuts(other, id).is_none())),
            }
        }
    }

    #[test]
    fn the_clause_set_finds_what_a_scan_finds(texts in clauses()) {
        let (mut bank, mut set) = (TermBank::new(), ClauseSet::new());
        let all: Vec<Clause> = texts.iter().map(|text| Clause::parse(&mut bank, text).unwrap()).collect();
        let ids: Vec<ClauseId> = all.iter().map(|clause| set.insert(&bank, clause.clone())).collect();
        let mut members = Vec::new();
        for (mut id, clause) in ids.into_iter().zip(&all) {
            if id.index() % 2 == 1 {
                prop_assert_eq!([set.remove(&bank, id), set.remove(&bank, id)], [Some(clause.clone()), None]);
                if is_removed(&id) {
                    continue;
                }
                id = set.insert(&bank, clause.clone());
            }
            members.push((id, clause));
        }
        members.sort_by_key(|&(id, _)| id);
        prop_assert_eq!((set.len(), &set.iter().collect::<Vec<_>>()), (members.len(), &members));

        let subsumes = |c: &Clause, d: &Clause| Subsumer::new().subsumes(&bank, c.literals(), d.literals());
        for clause in all.iter().chain([&Clause::default()]) {
            let below = members.iter().filter(|(_, other)| subsumes(clause, other)).map(|&(id, _)| id);
            prop_assert_eq!(set.subsumed_by(&bank, clause), below.collect::<Vec<_>>());
            match set.find_subsuming(&bank, clause) {
                Some(id) => prop_assert!(subsumes(&set[id], clause)),
                None => prop_assert!(members.iter().all(|(_, other)| !subsumes(other, clause))),
            }
            for &literal in clause.literals() {
                let mut scanned = Vec::new();
                for &(id, other) in &members {
                    for (index, other) in other.literals().iter().enumerate() {
                        let unifies = Unifier::new().unify(&bank, literal.atom().in_scope(0), other.atom().in_scope(1));
                        if unifies && other.is_positive() == literal.is_positive() {
                            scanned.push(Occurrence::new(id, index, other.atom()));
                        }
                    }
                }
                prop_assert_eq!(set.unifiable(&bank, literal), scanned);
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
