//! Statements that are built in code, and programs that are written by hand.

use qar::build::{Atom, Statement, Term};
use qar::explanation::Finding;
use qar::program::{PredicateRole, Program};
use qar::{Constant, Engine, Error, Facts, Input, Loader, Options, Problem, ProofFormat, Purpose, Reasoner, Verdict};

use crate::sessions::printed;

/// A word with a capital is a variable.
fn atom(text: &str) -> Atom {
    let term = |word: &str| if word.starts_with(char::is_uppercase) { Term::var(word) } else { Term::name(word) };
    let words = Vec::from_iter(text.split(' '));
    match words[..] {
        [left, "=", right] => Atom::equation(term(left), term(right)),
        _ => Atom::new(words[0], words[1..].iter().copied().map(term)),
    }
}

fn atoms(text: &str) -> Vec<Atom> {
    text.split(", ").map(atom).collect()
}

fn load(inputs: impl IntoIterator<Item = Input>) -> Result<Problem, Error> {
    inputs.into_iter().fold(Loader::new(), Loader::input).load(&Options::new())
}

fn zoo() -> Vec<Statement> {
    let x = || Term::var("X");
    vec![
        Statement::facts(atoms("animal rex, feeds U rex, keeper U")),
        Statement::fact(atom("rex = king")),
        Statement::fact(Atom::new("legs", [Term::name("New York \"cat\""), Term::integer(4)])),
        Statement::disjunctive_rule([atoms("day X"), atoms("night X, lamp X L")], atoms("animal X")),
        Statement::rule(atoms("lamp X L, sun L"), atoms("day X")).with_label("sun"),
        Statement::constraint(atoms("day X, night X")),
        Statement::query("lit", [x()], atoms("lamp X L")),
        Statement::query("lit", [x()], [Atom::new("legs", [x(), Term::integer(4)])]),
        Statement::query("fed", [x(), Term::literal("oui", "@FR")], atoms("feeds K X, keeper K, X = king")),
    ]
}

#[test]
fn built_statements_mean_what_their_text_does() {
    let text = String::from_iter(zoo().iter().map(|statement| format!("{statement}\n")));
    let [built, read] =
        [Input::statements("zoo", zoo()), Input::memory("zoo.dlgp", text)].map(|it| load([it]).unwrap());
    assert_eq!(built.queries(), read.queries());
    let expected = printed(&read.answer(&Options::new()).unwrap());
    assert_eq!(expected.len(), 5, "{expected:?}");
    for engine in [Engine::Rewrite, Engine::Saturation] {
        assert_eq!(printed(&built.clone().answer(&Options::new().with_engine(engine)).unwrap()), expected);
    }
    let reasoner = built.compile(&Options::new()).unwrap();
    assert_eq!(printed(&reasoner.evaluate(Facts::new(), &Options::new()).unwrap()), expected);
}

#[test]
fn built_inputs_mix_with_files_in_proofs_and_explanations() {
    let (options, mut facts) = (Options::new(), Facts::new());
    facts.insert("animal", [Constant::Name("tom")]).unwrap();
    facts.insert("feeds", [Constant::Unknown("someone"), Constant::Name("tom")]).unwrap();
    facts.equate(Constant::Name("tom"), Constant::Name("thomas")).unwrap();
    let odd = Statement::rule(
        [Atom::new("Is odd", [Term::var("an x"), Term::var("y")])],
        [Atom::new("animal", [Term::var("an x")])],
    );
    let asked = Statement::query("odd", [Term::var("x")], [Atom::new("Is odd", [Term::var("x"), Term::var("?")])]);
    let inputs = [
        Input::statements("zoo", zoo().into_iter().chain([odd, asked])),
        Input::facts("home", facts),
        Input::memory("animal.csv", "leo\n"),
    ];
    let problem = load(inputs).unwrap();
    assert_eq!(problem.queries()[2].variables(), ["x"]);

    let (results, proof) = problem.clone().answer_with_proof(&options).unwrap();
    let mut saved = Vec::new();
    proof.unwrap().write(ProofFormat::Qar, &mut saved).unwrap();
    assert_eq!(problem.verify("zoo.proof", &saved[..], &options).unwrap().conclusions().len(), printed(&results).len());

    let explanation = problem.explain_answer("lit", &["thomas"], &options).unwrap();
    let sources = Vec::from_iter(explanation.sources.iter().map(ToString::to_string));
    assert_eq!(explanation.finding, Finding::Follows);
    for source in ["fact at home", "rule at zoo:4", "rule sun at zoo:5"] {
        assert!(sources.iter().any(|it| it == source), "{sources:?}");
    }
}

#[test]
fn built_statements_can_be_solved_and_conjectured() {
    let rules = || Input::statements("zoo", zoo().into_iter().take(6));
    let solve = |input| load([rules(), input]).unwrap().solve(&Options::new()).unwrap();
    let claim = |text| Input::statements("claim", [Statement::facts(atoms(text))]).with_purpose(Purpose::Conjecture);
    assert_eq!(solve(claim("lamp king L")), Verdict::Theorem);
    assert_eq!(solve(claim("day king")), Verdict::CounterSatisfiable);
    assert_eq!(solve(Input::statements("dark", [Statement::constraint(atoms("lamp X L"))])), Verdict::Unsatisfiable);
}

#[test]
fn a_malformed_statement_is_an_error_at_its_place() {
    let fact = |term| Statement::fact(Atom::new("p", [term]));
    let cases = [
        (Statement::query("q", [Term::var("Y")], atoms("p X")), "answer variable Y"),
        (Statement::query("ok", [], atoms("p X")), "form a union"),
        (Statement::rule([], atoms("p X")), "has no atom"),
        (Statement::disjunctive_rule([atoms("q X"), vec![]], atoms("p X")), "has no atom"),
        (Statement::facts([]), "no fact"),
        (Statement::fact(Atom::new("", [])), "predicate has no name"),
        (Statement::fact(Atom::new("p", vec![Term::name("a"); 5000])), "4096 arguments"),
        (fact(Term::var("")), "variable has no name"),
        (fact(Term::literal("a", "")), "no datatype"),
        (fact(Constant::Unknown("b").into()), "use a variable"),
    ];
    for (statement, cause) in cases {
        let first = Statement::query("ok", [Term::var("X")], atoms("p X"));
        let Err(Error::Input(error)) = load([Input::statements("mine", [first, statement])]) else { panic!("{cause}") };
        assert!(error.to_string().starts_with("mine:2: ") && error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_program_with_faulty_declarations_makes_no_reasoner() {
    let faults: [fn(&mut Program); 4] = [
        |program| _ = program.add_predicate("p", 1, PredicateRole::Input),
        |program| _ = program.add_predicate("all", 2, PredicateRole::Domain),
        |program| _ = program.add_query("q", vec![]),
        |program| _ = program.add_constant(Constant::Name("a".into())),
    ];
    for fault in faults {
        let mut program = Program::new();
        (0..2).for_each(|_| fault(&mut program));
        assert!(matches!(Reasoner::from_program(program, &Options::new()), Err(Error::Input(_))));
    }
}
