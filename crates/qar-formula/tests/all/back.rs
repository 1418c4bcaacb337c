use hashbrown::HashMap;
use qar_budget::Budget;
use qar_clause::{Clause, ClauseId, Derivation, Literal, Meaning, Rule, Step};
use qar_formula::{BackTranslationError, Node, back_translate};
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::text::formula;

#[derive(Default)]
struct Clauses {
    bank: TermBank,
    derivation: Derivation,
    skolems: HashMap<Symbol, Symbol>,
}

impl Clauses {
    /// Adds a clause. A function or constant whose name starts with `sk` is a Skolem symbol.
    fn add(&mut self, text: &str, rule: Rule, premises: &[ClauseId]) -> ClauseId {
        let literals = text.split('|').map(|literal| {
            let formula = formula(&mut self.bank, literal);
            let atom = self.skolemise(formula.atoms().next().unwrap());
            Literal::new(!matches!(formula[formula.root()], Node::Not(_)), atom)
        });
        let clause = Clause::new(literals);
        self.derivation.push(Step::new(clause, rule, premises))
    }

    fn skolemise(&mut self, term: Term) -> Term {
        let Some(mut symbol) = self.bank.head(term) else { return term };
        let arguments = Vec::from_iter(self.bank.args(term).to_vec().into_iter().map(|term| self.skolemise(term)));
        if self.bank.name(symbol).starts_with("sk") {
            symbol = *self.skolems.entry(symbol).or_insert_with(|| self.bank.fresh_function("f", arguments.len()));
        }
        self.bank.app(symbol, &arguments)
    }

    fn translate(&mut self, ids: &[ClauseId]) -> Result<Vec<String>, BackTranslationError> {
        let sentences = back_translate(&mut self.bank, &self.derivation, ids, &Budget::unlimited())?;
        Ok(sentences.iter().map(|sentence| sentence.display(&self.bank).to_string()).collect())
    }

    fn translate_inputs(&mut self, texts: &[&str]) -> Result<Vec<String>, BackTranslationError> {
        let ids = Vec::from_iter(texts.iter().map(|text| self.add(text, Rule::Input, &[])));
        self.translate(&ids)
    }
}

#[track_caller]
fn assert_sentences(clauses: &[&str], expected: &[&str]) {
    assert_eq!(Clauses::default().translate_inputs(clauses).unwrap(), expected);
}

#[test]
fn function_free_clauses_are_closed_one_by_one() {
    assert_sentences(
        &["~r(X,Y) | ~p(X) | p(Y) | q(Y)", "~p(X) | ~q(X)", "p(a)"],
        &["![X0,X1]: ((r(X0,X1) & p(X0)) => (p(X1) | q(X1)))", "![X0]: ~(p(X0) & q(X0))", "p(a)"],
    );
}

#[test]
fn clauses_linked_by_a_chain_of_skolem_functions_share_one_quantifier() {
    assert_sentences(
        &["~g(X) | p(sk1(X))", "~g(X) | s(sk3(X))", "~g(X) | q(sk2(X))", "~p(sk1(X)) | r(sk2(X))"],
        &[
            "![X0]: ?[X1,X2]: ((g(X0) => p(X1)) & (g(X0) => q(X2)) & (p(X1) => r(X2)))",
            "![X0]: ?[X1]: (g(X0) => s(X1))",
        ],
    );
}

#[test]
fn permuted_arguments_are_aligned_by_a_renaming() {
    assert_sentences(
        &["~g(X,Y) | p(X,sk(X,Y))", "~g(X,Y) | q(X,sk(Y,X))"],
        &["![X0,X1]: ?[X2]: ((g(X0,X1) => p(X0,X2)) & (g(X1,X0) => q(X1,X2)))"],
    );
}

#[test]
fn constants_and_repeats_are_aligned_by_equations() {
    assert_sentences(
        &["~h(X) | p(sk(X,X))", "~h(X) | q(sk(a,X))"],
        &["![X0,X1]: ?[X2]: ((((X1 = X0) & h(X0)) => p(X2)) & (((X0 = a) & h(X1)) => q(X2)))"],
    );
}

#[test]
fn a_derived_instance_gives_way_to_its_premises() {
    let mut clauses = Clauses::default();
    let premises = ["~g(X,Y) | p(X,sk(X,Y))", "~p(a,X) | q(X)"].map(|text| clauses.add(text, Rule::Input, &[]));
    let instance = clauses.add("~g(a,Y) | q(sk(a,Y))", Rule::Res, &premises);
    assert_eq!(
        clauses.translate(&[instance]).unwrap(),
        ["![X0,X1]: ?[X2]: (g(X0,X1) => p(X0,X2))", "![X0]: (p(a,X0) => q(X0))"]
    );
}

#[test]
fn skolem_constants_are_quantified_outermost() {
    assert_sentences(
        &["p(sk0)", "q(a)", "~r(sk0,X) | s(sk1(X))", "~t(X) | u(sk1(X))"],
        &["?[X0]: (p(X0) & ![X1]: ?[X2]: ((r(X0,X1) => s(X2)) & (t(X1) => u(X2))))", "q(a)"],
    );
}

#[test]
fn the_domain_is_truth_and_a_nominal_an_equation() {
    let mut clauses = Clauses::default();
    let (domain, nominal) = (clauses.bank.predicate("dom", 1), clauses.bank.predicate("isc", 1));
    clauses.derivation.define(domain, Meaning::Domain);
    clauses.derivation.define(nominal, Meaning::Nominal(clauses.bank.constant(Constant::Name("c"))));
    let sentences = clauses.translate_inputs(&["~dom(X) | p(X) | isc(X)", "~p(X) | dom(sk(X))", "isc(c)"]);
    assert_eq!(sentences.unwrap(), ["![X0]: (p(X0) | (X0 = c))"]);
}

#[test]
fn refuses_what_no_quantifier_can_say() {
    let refusal = |text| Clauses::default().translate_inputs(&[text]).unwrap_err();
    assert!(matches!(refusal("~p(X) | p(mother(X))"), BackTranslationError::Function(_)));
    assert!(matches!(refusal("~g(X,Y) | r(sk(X,Y),sk(Y,X))"), BackTranslationError::Unaligned(_)));
    assert!(matches!(refusal("~p(X) | p(sk(sk(X)))"), BackTranslationError::Unaligned(_)));
}
