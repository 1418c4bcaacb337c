//! The naive twin: every structure with one or two elements, tried on random clauses.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_budget::Budget;
use qar_chase::{Chase, Model, Outcome, Status};

use crate::text::try_run;

#[derive(Clone, Debug)]
enum Term {
    Variable(usize),
    Constant(usize),
    /// The one function, on a variable or a constant.
    Apply(Box<Term>),
}

const CONSTANTS: [&str; 2] = ["a", "b"];
const PREDICATES: [(&str, usize); 4] = [("p", 1), ("q", 1), ("r", 2), ("=", 2)];
const VARIABLES: usize = 3;

/// A sign, a place in [`PREDICATES`], and two terms, of which a unary predicate takes the first.
type Literal = (bool, usize, [Term; 2]);

fn term() -> impl Strategy<Value = Term> {
    let plain =
        || prop_oneof![3 => (0..VARIABLES).prop_map(Term::Variable), 2 => (0..2_usize).prop_map(Term::Constant)];
    prop_oneof![6 => plain(), 1 => plain().prop_map(|inner| Term::Apply(Box::new(inner)))]
}

fn clauses() -> impl Strategy<Value = Vec<Vec<Literal>>> {
    let literal = (any::<bool>(), 0..PREDICATES.len(), [term(), term()]);
    prop::collection::vec(prop::collection::vec(literal, 1..4), 3..9)
}

fn show_term(term: &Term) -> String {
    match term {
        Term::Variable(number) => format!("X{number}"),
        Term::Constant(number) => CONSTANTS[*number].to_owned(),
        Term::Apply(inner) => format!("f({})", show_term(inner)),
    }
}

fn show(clauses: &[Vec<Literal>]) -> String {
    let literal = |(positive, predicate, terms): &Literal| {
        let ((name, arity), terms) = (PREDICATES[*predicate], terms.each_ref().map(show_term));
        match name {
            "=" => terms.join(if *positive { " = " } else { " != " }),
            _ => format!("{}{name}({})", if *positive { "" } else { "~" }, terms[..arity].join(",")),
        }
    };
    let clause =
        |clause: &Vec<Literal>| format!("cnf(c, axiom, {}).\n", Vec::from_iter(clause.iter().map(literal)).join(" | "));
    // Both constants are there even if no clause has them.
    String::from_iter(clauses.iter().map(clause)) + "cnf(names, axiom, named(a,b)).\n"
}

struct Structure {
    size: usize,
    constants: [usize; 2],
    function: Vec<usize>,
    /// A predicate's place, and its row.
    atoms: Vec<(usize, Vec<usize>)>,
}

impl Structure {
    fn value(&self, term: &Term, variables: &[usize]) -> usize {
        match term {
            Term::Variable(number) => variables[*number],
            Term::Constant(number) => self.constants[*number],
            Term::Apply(inner) => self.function[self.value(inner, variables)],
        }
    }

    fn is_true(&self, (positive, predicate, terms): &Literal, variables: &[usize]) -> bool {
        let ((name, arity), row) = (PREDICATES[*predicate], terms.each_ref().map(|term| self.value(term, variables)));
        let holds =
            if name == "=" { row[0] == row[1] } else { self.atoms.contains(&(*predicate, row[..arity].to_vec())) };
        holds == *positive
    }

    fn satisfies(&self, clauses: &[Vec<Literal>], unique_names: bool) -> bool {
        let holds = |code: usize| {
            let variables = [0, 1, 2].map(|place| code / self.size.pow(place) % self.size);
            clauses.iter().all(|clause| clause.iter().any(|literal| self.is_true(literal, &variables)))
        };
        !(unique_names && self.constants[0] == self.constants[1]) && (0..self.size.pow(VARIABLES as u32)).all(holds)
    }

    fn has_p(&self, constant: usize) -> bool {
        self.atoms.contains(&(0, vec![self.constants[constant]]))
    }

    fn of(model: &Model) -> Self {
        let elements: HashMap<&str, u32> = model.constants.iter().map(|(it, element)| (it.text(), *element)).collect();
        let mut function = vec![0; model.size];
        model.functions.iter().flat_map(|it| &it.rows).for_each(|row| function[row[0] as usize] = row[1] as usize);
        let mut atoms = Vec::new();
        for relation in &model.predicates {
            let Some(place) = PREDICATES.iter().position(|(name, _)| *name == relation.name) else { continue };
            atoms.extend(relation.rows.iter().map(|row| (place, row.iter().map(|&it| it as usize).collect())));
        }
        Self { size: model.size, constants: CONSTANTS.map(|name| elements[name] as usize), function, atoms }
    }
}

fn small_structures() -> impl Iterator<Item = Structure> {
    [1_usize, 2].into_iter().flat_map(|size| {
        let unary = (0..2).flat_map(|predicate| (0..size).map(move |element| (predicate, vec![element])));
        let all = Vec::from_iter(unary.chain((0..size * size).map(|code| (2, vec![code / size, code % size]))));
        (0..size.pow(4) << all.len()).map(move |code| {
            let digit = |place: usize| (code >> all.len()) / size.pow(place as u32) % size;
            let atoms = all.iter().enumerate().filter(|(bit, _)| code >> bit & 1 == 1).map(|(_, atom)| atom.clone());
            let function = (0..size).map(|element| digit(2 + element)).collect();
            Structure { size, constants: [digit(0), digit(1)], function, atoms: atoms.collect() }
        })
    })
}

fn chase(text: &str, unique_names: bool, model: bool) -> Outcome {
    let chase = Chase::new().with_unique_names(unique_names).with_model(model);
    try_run(chase, text, &Budget::unlimited().with_checks(5000)).unwrap()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_refutation_has_a_small_model_and_each_model_is_one(clauses in clauses(), unique_names in any::<bool>()) {
        let text = show(&clauses);
        let has_small_model = small_structures().any(|structure| structure.satisfies(&clauses, unique_names));
        let (plain, with_model) = (chase(&text, unique_names, false), chase(&text, unique_names, true));
        prop_assert_eq!(plain.status(), with_model.status(), "{}", text);
        prop_assert!(!has_small_model || plain.status() == Status::Consistent, "{}", text);
        prop_assert_eq!(with_model.model().is_some(), with_model.status() == Status::Consistent);
        prop_assert!(with_model.model().is_none_or(|it| Structure::of(it).satisfies(&clauses, unique_names)), "{}", text);
    }

    #[test]
    fn an_answer_is_in_each_small_model_and_any_other_row_has_a_countermodel(
        clauses in clauses(),
        unique_names in any::<bool>(),
    ) {
        let text = show(&clauses);
        let outcome = chase(&format!("{text}fof(q, question, ?[X]: p(X))."), unique_names, false);
        let answers = outcome.answers().next().unwrap();
        let models = Vec::from_iter(small_structures().filter(|structure| structure.satisfies(&clauses, unique_names)));
        for (constant, name) in CONSTANTS.iter().enumerate().filter(|_| outcome.status() == Status::Consistent) {
            if answers.rows().any(|row| row.get(0).unwrap().text() == *name) {
                prop_assert!(models.iter().all(|model| model.has_p(constant)), "{} in {}", name, text);
            } else {
                let denied = chase(&format!("{text}cnf(no, axiom, ~p({name}))."), unique_names, true);
                let model = Structure::of(denied.model().expect(&text));
                prop_assert!(model.satisfies(&clauses, unique_names) && !model.has_p(constant), "{} in {}", name, text);
            }
        }
    }
}
