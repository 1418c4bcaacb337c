//! The unfolding and the proof against naive evaluation, and against each other, on generated programs.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar_program::{Argument, Constant, PredicateRole};

use super::*;
use crate::datalog::Term;

const ARITIES: [usize; 6] = [1, 1, 2, 2, 2, 0];
/// The first predicate that is a definer.
const DEFINER: usize = 4;

/// A predicate, and numbers from which its arguments are made.
type Seed = (usize, [u32; 2]);

/// The last of `rules` defines the query.
fn program(rules: &[(Seed, Vec<Seed>)]) -> Program {
    let mut program = Program::new();
    let constant = Argument::Constant(program.add_constant(Constant::Name("c".to_owned())));
    let role = |index| if index < DEFINER { PredicateRole::Input } else { PredicateRole::Definer };
    let predicates =
        [0, 1, 2, 3, 4, 5].map(|index| program.add_predicate(format!("p{index}"), ARITIES[index], role(index)));
    for (index, ((predicate, picks), body)) in rules.iter().enumerate() {
        let mut seen = Vec::new();
        let mut argument = |pick: u32| {
            if pick > 0 && !seen.contains(&(pick % 4)) {
                seen.push(pick % 4);
            }
            let number = seen.iter().position(|&variable| pick > 0 && variable == pick % 4);
            number.map_or(constant, |number| Argument::Variable(number as u32))
        };
        let atom = |&(predicate, picks): &Seed| {
            qar_program::Atom::new(predicates[predicate], picks.into_iter().take(ARITIES[predicate]).map(&mut argument))
        };
        let body = Vec::from_iter(body.iter().map(atom));
        let arity = ARITIES[*predicate];
        let is_query = index + 1 == rules.len();
        let head = if is_query { program.add_query("q", vec![String::new(); arity]) } else { predicates[*predicate] };
        let arguments =
            picks[..arity].iter().map(|pick| pick.checked_rem(seen.len() as u32).map_or(constant, Argument::Variable));
        program.add_rule(qar_program::Rule::new(vec![qar_program::Atom::new(head, arguments)], body, "")).unwrap();
    }
    program
}

/// Every instance of `head` whose `body` is among the facts.
fn consequences(head: &Atom, body: &[Atom], facts: &BTreeSet<Atom>) -> Vec<Atom> {
    let mut assignments = vec![[None; 64]];
    for atom in body {
        let extend = |mut assignment: [Option<Term>; 64], fact: &Atom| {
            let mut pairs = atom.terms.iter().zip(&fact.terms);
            let fits = pairs.all(|(&term, &value)| {
                term.variable().map_or(term, |at| *assignment[at].get_or_insert(value)) == value
            });
            (fits && fact.relation == atom.relation).then_some(assignment)
        };
        assignments =
            assignments.iter().flat_map(|&old| facts.iter().filter_map(move |fact| extend(old, fact))).collect();
    }
    assignments.iter().map(|assignment| head.substitute(|at| assignment[at].unwrap())).collect()
}

fn answers(datalog: &Datalog<'_>, mut facts: BTreeSet<Atom>) -> BTreeSet<Atom> {
    loop {
        let before = facts.len();
        datalog.rules.iter().for_each(|rule| facts.extend(consequences(&rule.head, &rule.body, &facts)));
        if facts.len() == before {
            return facts.into_iter().filter(|fact| fact.relation == datalog.answers[0]).collect();
        }
    }
}

/// Each member must follow from the program and from no other, and together they must give every answer on `data`.
fn check_union(datalog: &Datalog<'_>, union: &[Cq], data: &[Vec<Seed>]) {
    let head = |member: &Cq| Atom::new(datalog.answers[0], member.answer.clone());
    for (index, member) in union.iter().enumerate().take(30) {
        let freeze = |atom: &Atom| atom.substitute(|variable| Term::Value(100 + variable as u32));
        let (answer, facts) = (freeze(&head(member)), member.atoms.iter().map(freeze).collect());
        let gives_it = |other: &Cq, facts| consequences(&head(other), &other.atoms, facts).contains(&answer);
        assert_eq!(Vec::from_iter((0..union.len()).filter(|&other| gives_it(&union[other], &facts))), [index]);
        let without = |atom| BTreeSet::from_iter(facts.iter().filter(|&other| other != atom).cloned());
        let parts = Vec::from_iter(facts.iter().map(without));
        assert!(facts.len() == member.atoms.len() && !parts.iter().any(|part| gives_it(member, part)), "not a core");
        assert!(answers(datalog, facts.clone()).contains(&answer));
    }
    for seeds in data {
        let fact = |&(predicate, picks): &Seed| {
            Atom::new(predicate, picks[..ARITIES[predicate]].iter().map(|pick| Term::Value(pick % 4)))
        };
        let facts = seeds.iter().filter(|seed| seed.0 < DEFINER).map(fact).collect();
        let found =
            BTreeSet::from_iter(union.iter().flat_map(|member| consequences(&head(member), &member.atoms, &facts)));
        assert_eq!(found, answers(datalog, facts));
    }
}

#[test]
fn unions_are_right_and_minimal_and_never_proved_endless() {
    let seed = || (0..ARITIES.len(), [0..17_u32, 0..17_u32]);
    let cases = (vec((seed(), vec(seed(), 1..4)), 2..7), vec(vec(seed(), 2..12), 12));
    let counts = std::cell::Cell::new([0; 2]);
    let config = Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&cases, |(mut rules, data)| {
        // Chance alone seldom gives a recursion that the query reads.
        let recursive = rules[0].0.0;
        for index in [0, rules.len() - 1] {
            rules[index].1[0].0 = recursive;
        }
        let (program, budget) = (program(&rules), Budget::unlimited());
        let mut datalog = Datalog::new(&program, |id| id.index() < DEFINER, Facts::InPlace, &budget).unwrap();
        datalog.prune();
        let (rules, [finite, endless]) = (Rules::new(&datalog), counts.get());
        let proof = pumping::unbounded_rule(&rules, datalog.answers[0], &budget).unwrap();
        let union = Unfolding::new(&rules, 50_000, &budget).union(datalog.answers[0]);
        prop_assert!(proof.is_none() || union.is_err(), "{program}");
        union.iter().for_each(|union| check_union(&datalog, union, &data));
        counts.set([
            finite + usize::from(union.is_ok_and(|union| union.len() > 1)),
            endless + usize::from(proof.is_some()),
        ]);
        Ok(())
    });
    outcome.unwrap();
    assert!(counts.get().iter().all(|&count| count >= 50), "too few of a kind: {:?}", counts.get());
}
