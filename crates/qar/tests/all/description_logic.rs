//! The chase for description logics: one small case for each of its mechanisms, and random ones against the general chase.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use qar::{Budget, Engine, Input, Loader, Monitor, Options, Status, Verdict};

use crate::seams::{load, rows};

/// Notes whether this chase ran.
#[derive(Default)]
struct HasNodes(AtomicBool);

impl Monitor for HasNodes {
    fn count(&self, what: &str, _: u64) {
        self.0.fetch_or(what == "nodes", Ordering::Relaxed);
    }
}

/// Spells out the short keywords of these tests.
fn expand(axioms: &str) -> String {
    let keywords = [
        ("sub(", "SubClassOf("),
        ("same(", "EquivalentClasses("),
        ("is(", "ClassAssertion("),
        ("has(", "ObjectPropertyAssertion("),
        ("below(", "SubObjectPropertyOf("),
        ("chain(", "ObjectPropertyChain("),
        ("some(", "ObjectSomeValuesFrom("),
        ("only(", "ObjectAllValuesFrom("),
        ("min(", "ObjectMinCardinality("),
        ("max(", "ObjectMaxCardinality("),
        ("and(", "ObjectIntersectionOf("),
        ("or(", "ObjectUnionOf("),
        ("not(", "ObjectComplementOf("),
        ("one(", "ObjectOneOf("),
        ("inv(", "ObjectInverseOf("),
    ];
    keywords.iter().fold(axioms.to_owned(), |text, (short, long)| text.replace(short, long))
}

/// All the rows of the query, as this chase finds them.
#[track_caller]
fn answers(axioms: &str, query: &str) -> String {
    let monitor = Arc::new(HasNodes::default());
    let options = Options::new().with_engine(Engine::Chase).with_monitor(monitor.clone());
    let results = load(&[("in.ofn", &expand(axioms)), ("q.rq", query)]).unwrap().answer(&options).unwrap();
    assert!(monitor.0.load(Ordering::Relaxed) && !matches!(results.status(), Status::Unknown(_)), "{axioms}");
    rows(&results)
}

#[track_caller]
fn members(axioms: &str) -> String {
    answers(axioms, "SELECT ?x { ?x a :A }")
}

#[test]
fn it_ends_where_all_models_are_infinite() {
    let numbers =
        "sub(:N some(:next :N)) InverseFunctionalObjectProperty(:next) is(and(:N only(inv(:next) owl:Nothing)) :zero)";
    assert_eq!(members(&format!("{numbers} sub(some(:next some(:next :N)) :A)")), "zero");
    assert_eq!(members(&format!("{numbers} sub(some(inv(:next) :N) :A)")), "");
}

#[test]
fn a_parent_with_a_loop_blocks_its_child() {
    let axioms = "FunctionalObjectProperty(:r) ReflexiveObjectProperty(:s) sub(owl:Thing and(min(2 inv(:r) :A) or(:D some(:r :B))))";
    let options = Options::new().with_engine(Engine::Chase).with_budget(Budget::unlimited().with_checks(200));
    assert_eq!(load(&[("in.ofn", &expand(axioms))]).unwrap().classify(&options).unwrap().status(), Status::Consistent);
}

#[test]
fn large_counts_are_added_up() {
    let parts = "below(:p :r) below(:q :r) is(and(min(200 :p :P) min(300 :q :Q)) :a)";
    let with = |more: &str| members(&format!("{parts} {more}"));
    assert_eq!(with("DisjointClasses(:P :Q) sub(min(500 :r) :A)"), "a");
    assert_eq!(with("DisjointClasses(:P :Q) sub(min(501 :r) :A)"), "");
    assert_eq!(with("is(max(400 :r) :a) sub(min(100 :r and(:P :Q)) :A)"), "a");
    assert_eq!(with("is(max(400 :r) :a) sub(min(101 :r and(:P :Q)) :A)"), "");
    assert_eq!(members("is(and(min(400 :r or(:P :Q)) max(200 :r :P) max(199 :r :Q)) :a)"), "inconsistent");
    assert_eq!(members("is(and(:A min(400 :r or(:P :Q)) max(200 :r :P) max(200 :r :Q)) :a)"), "a");
}

#[test]
fn a_nominal_counts_the_copies_of_a_blocked_node() {
    let chain = "sub(:N and(some(:next :N) some(:in one(:o)))) InverseFunctionalObjectProperty(:next)
        is(and(:A :N only(inv(:next) owl:Nothing)) :zero)";
    assert_eq!(members(chain), "zero");
    assert_eq!(members(&format!("{chain} is(max(5 inv(:in)) :o)")), "inconsistent");
}

#[test]
fn a_small_domain_ends_an_endless_chain() {
    let axioms = "sub(owl:Thing and(some(:t owl:Thing) some(:r one(:a)))) is(and(:A max(2 inv(:r))) :a)";
    let options = Options::new().with_engine(Engine::Chase).with_budget(Budget::unlimited().with_checks(200));
    assert_eq!(load(&[("in.ofn", &expand(axioms))]).unwrap().classify(&options).unwrap().status(), Status::Consistent);
}

#[test]
fn a_merge_that_a_probe_puts_off_is_made_later() {
    let hubs = String::from_iter((0..450).map(|n| format!("has(:k :y{} :n{n}) ", n % 3 + 1)));
    let axioms = format!(
        "is(or(:C :P) :x) sub(:P and(:B :C)) has(:t :x :h) sub(:C only(:t max(2 :r))) ObjectPropertyDomain(:k :K) {hubs}
        has(:r :h :y1) has(:r :h :y2) has(:r :h :y3) is(:B1 :y1) is(:B2 :y2) is(:B3 :y3)
        sub(some(:r or(and(:B1 :B2) and(:B1 :B3) and(:B2 :B3))) :A)"
    );
    let ask = |class| format!("SELECT ?x {{ ?x a :{class} }}");
    let files = [("in.ofn", &*expand(&axioms)), ("b.rq", &ask("B")), ("c.rq", &ask("C")), ("q.rq", &ask("A"))];
    assert_eq!(rows(&load(&files).unwrap().answer(&Options::new()).unwrap()), "h");
}

#[test]
fn a_range_has_only_so_many_values() {
    let bytes = |count| format!("DataPropertyRange(:p xsd:byte) is(and(:A DataExactCardinality({count} :p)) :a)");
    assert_eq!([members(&bytes(256)), members(&bytes(257))], ["a", "inconsistent"]);
    assert_eq!(
        members(&format!("{} is(DataMaxCardinality(127 :p xsd:negativeInteger) :a)", bytes(256))),
        "inconsistent"
    );
}

#[test]
fn values_that_come_late_use_up_a_range() {
    let range =
        r#"DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer xsd:maxInclusive "30"^^xsd:integer)"#;
    let with = |count| {
        members(&format!(
            "HasKey(:A () (:d)) is(and(:A DataSomeValuesFrom(:d {range})) :a) is(and(:A or(:P :Q)) :b)
            DifferentIndividuals(:a :b) sub(or(:P :Q) DataMinCardinality({count} :d {range}))"
        ))
    };
    assert_eq!([with(29), with(30)], ["a, b", "inconsistent"]);
}

#[test]
fn a_rule_that_counts_for_ever_spends_its_budget() {
    let rule = r#"DLSafeRule(Body(DataPropertyAtom(:d Variable(:x) Variable(:u))
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#add> Variable(:w) Variable(:u) "1"^^xsd:integer))
        Head(DataPropertyAtom(:d Variable(:x) Variable(:w)))) DataPropertyAssertion(:d :a "0"^^xsd:integer)"#;
    let options = Options::new().with_budget(Budget::unlimited().with_checks(500));
    let results = load(&[("in.ofn", rule), ("q.rq", "SELECT ?v { :a :d ?v }")]).unwrap().answer(&options).unwrap();
    assert!(matches!(results.status(), Status::Unknown(_)) && results.query("q").unwrap().rows().len() < 300);
}

#[test]
fn rules_match_only_what_is_known_of_a_value_and_compare_numbers_across_types() {
    let rule = |atom: &str| {
        let body = format!("ClassAtom(:M ?x) DataPropertyAtom(:d ?x ?v) DataPropertyAtom(:e ?x ?z) {atom}");
        let rule =
            ["x", "v", "z"].iter().fold(format!("DLSafeRule(Body({body}) Head(ClassAtom(:A ?x)))"), |rule, name| {
                rule.replace(&format!("?{name}"), &format!("Variable(:{name})"))
            });
        format!(
            r#"{rule} is(or(:P :Q) :a) sub(or(:P :Q) :M)
            DataPropertyAssertion(:d :a "12"^^xsd:integer) DataPropertyAssertion(:e :a "13.0"^^xsd:double)"#
        )
    };
    assert_eq!(members(&rule(r#"BuiltInAtom(<http://www.w3.org/2003/11/swrlb#add> ?z ?v "1"^^xsd:integer)"#)), "a");
    let untold = rule(r#"DataRangeAtom(DatatypeRestriction(xsd:integer xsd:totalDigits "1"^^xsd:integer) ?v)"#);
    let results =
        load(&[("in.ofn", &expand(&untold)), ("q.rq", "SELECT ?x { ?x a :A }")]).unwrap().answer(&Options::new());
    assert_eq!(rows(&results.unwrap()), "");
}

#[test]
fn the_value_of_a_mixed_property_may_be_a_literal() {
    let mixed = "Declaration(DataProperty(:m)) ObjectPropertyRange(:m owl:Nothing) is(and(:A min(1 :m)) :a)";
    assert_eq!(members(mixed), "a");
    let problem = load(&[("in.ofn", &expand(mixed)), ("claim.ofn", "DataPropertyDomain(:m :B)")]).unwrap();
    assert_eq!(problem.solve(&Options::new().with_engine(Engine::Chase)).unwrap(), Verdict::CounterSatisfiable);
}

#[test]
fn an_individual_keeps_its_rows_when_it_is_all_there_is() {
    assert_eq!(members("is(some(owl:topObjectProperty :A) :b) sub(owl:Thing one(:a))"), "a, b");
}

#[test]
fn disjoint_and_asymmetric_roles_rule_out_cases() {
    let cases = "has(:r :a :b) is(or(:A some(:s one(:b))) :a) is(or(:A some(:r one(:a))) :b)";
    assert_eq!(members(cases), "");
    assert_eq!(members(&format!("{cases} DisjointObjectProperties(:r :s)")), "a");
    assert_eq!(members(&format!("{cases} AsymmetricObjectProperty(:r)")), "b");
}

#[test]
fn an_inequality_in_a_rule_holds_only_where_a_merge_fails() {
    let rule = "DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(:y)) DifferentIndividualsAtom(Variable(:x) Variable(:y)))
        Head(ClassAtom(:A Variable(:x)))) has(:r :a :b) has(:r :c :d) is(:P :a) is(:Q :b) DisjointClasses(:P :Q)";
    assert_eq!(members(rule), "a");
}

#[test]
fn unique_names_are_counted_as_different() {
    let text = format!("Prefix(:=<>) Ontology({})", expand("has(:r :a :b) has(:r :a :c) sub(min(2 :r) :A)"));
    let inputs = [Input::memory("in.ofn", text), Input::memory("q.rq", "SELECT ?x { ?x a <A> }")];
    let (loader, options) = (inputs.into_iter().fold(Loader::new(), Loader::input), Options::new());
    let ask = |loader: Loader| rows(&loader.load(&options).unwrap().answer(&options).unwrap());
    assert_eq!([ask(loader.clone()), ask(loader.unique_names(true))], ["", "a"]);
}

#[test]
fn a_rule_that_binds_no_value_for_its_head_is_refused() {
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(DataPropertyAtom(:d Variable(:x) Variable(:v))))";
    assert!(load(&[("in.ofn", rule)]).unwrap_err().to_string().contains("a variable for a value that its body lacks"));
}

#[test]
fn a_name_of_one_query_is_no_answer_to_another() {
    let files = [
        ("in.ofn", "SubClassOf(owl:Thing :A) FunctionalObjectProperty(:r) ClassAssertion(:B :a)"),
        ("other.rq", "ASK { :new a :A }"),
        ("q.rq", "SELECT ?x { ?x a :A }"),
    ];
    let results = load(&files).unwrap().answer(&Options::new()).unwrap();
    assert_eq!((rows(&results), results.query("other").unwrap().rows().len()), ("a".into(), 1));
}

#[test]
fn a_hidden_variable_matches_what_is_said_of_a_class() {
    let ontology = ("in.ttl", ":r a owl:FunctionalProperty . :A a owl:Class ; :see :B ; :note 1 .");
    let ask = |query| rows(&load(&[ontology, ("q.rq", query)]).unwrap().answer(&Options::new()).unwrap());
    assert_eq!([ask("SELECT ?x { ?x :see [] }"), ask("ASK { [] :note 1 }")], ["A", "()"]);
}

#[test]
fn a_row_may_hold_in_every_case_of_a_merge() {
    let axioms =
        "is(max(2 :r) :a) has(:r :a :b) has(:r :a :c) has(:r :a :d) DifferentIndividuals(:b :c) is(:A :b) is(:A :c)";
    assert_eq!(members(axioms), "b, c, d");
    assert_eq!(answers(&format!("{axioms} has(:s :b :e) has(:s :c :e)"), "SELECT * { ?x :s ?y }"), "b e, c e, d e");
    assert_eq!(answers(axioms, "SELECT ?x { ?x <http://www.w3.org/2002/07/owl#sameAs> :d }"), "d");
}

#[test]
fn a_path_comes_up_from_a_blocked_tree_where_it_went_down() {
    let axioms = "sub(:P some(:parent :P)) is(:P :a) is(:P :b) is(:P :c) has(:parent :b :m) has(:parent :c :m)
        below(chain(:parent :parent :parent inv(:parent) inv(:parent) inv(:parent)) :kin)";
    assert_eq!(answers(axioms, "SELECT * { ?x :kin ?y }"), "a a, b b, c c");
    assert_eq!(answers(&format!("{axioms} is(:P :m)"), "SELECT * { ?x :kin ?y }"), "a a, b b, b c, c b, c c, m m");
}

#[test]
fn a_query_matches_unnamed_individuals_through_a_transitive_property() {
    let axioms =
        "TransitiveObjectProperty(:in) sub(:Exon some(:in :Rna)) sub(:Rna some(:in :Gene)) is(:Exon :e) is(:Cell :c)";
    assert_eq!(answers(axioms, "SELECT ?x { ?x :in [ a :Gene ] }"), "e");
    assert_eq!(answers(axioms, "ASK { [] a :Gene }"), "()");
    assert_eq!(answers(axioms, "ASK { [] a :Gene, :Cell }"), "");
}

#[test]
fn the_range_of_a_chain_holds_where_its_last_link_has_none() {
    let chain = "below(chain(:p :q) :r) ObjectPropertyRange(:r :A) has(:p :a :b) has(:q :b :c) has(:q :d :e)";
    assert_eq!(members(chain), "c");
    assert_eq!(members(&format!("{chain} ObjectPropertyRange(:q :A)")), "c, e");
}

#[test]
fn a_chain_that_owl_forbids_is_still_followed() {
    let order = "TransitiveObjectProperty(:r) IrreflexiveObjectProperty(:r) has(:r :a :b) has(:r :b :c) is(:A :a)";
    assert_eq!(members(order), "a");
    assert_eq!(members(&format!("{order} has(:r :c :a)")), "inconsistent");
    assert_eq!(members(&format!("{order} is(some(:r some(:r one(:a))) :c)")), "inconsistent");
}

#[test]
fn a_hidden_variable_may_be_a_value_or_hide_its_owner() {
    let data = r#"DataPropertyAssertion(:q :a "true"^^xsd:boolean) DataPropertyAssertion(:q :a "false"^^xsd:boolean)"#;
    assert_eq!(answers(data, "SELECT ?v { [] :q ?v }"), "false, true");
    assert_eq!([answers(data, "ASK { :a :q [] }"), answers(data, "ASK { [] :q [] }")], ["()"; 2]);
    let twice = format!(r#"{data} DataPropertyAssertion(:p :a "1"^^xsd:boolean)"#);
    assert_eq!(answers(&twice, "SELECT ?x { ?x :p ?v ; :q ?v }"), "a");
    assert_eq!(answers(&twice, "SELECT ?v { [] :p ?v }"), "1");
    let axioms = format!("{data} is(DataSomeValuesFrom(:p xsd:boolean) :b) is(DataSomeValuesFrom(:p xsd:integer) :c)");
    assert_eq!(answers(&axioms, "SELECT ?x { ?x :p ?v . :a :q ?v }"), "b");
    assert_eq!(answers(&axioms, "SELECT ?x ?y { ?x :p ?v . ?y :q ?v }"), "b a");
}

#[test]
fn a_union_holds_by_cases() {
    let axioms = "is(or(:A some(:r :B)) :a) is(or(:A :C) :b) is(or(some(:r one(:b)) some(:s one(:b))) :c)";
    assert_eq!(answers(axioms, "SELECT ?x { { ?x a :A } UNION { ?x :r [ a :B ] } }"), "a");
    assert_eq!(answers(axioms, "SELECT * { { ?x :r ?y } UNION { ?x :s ?y } }"), "c b");
    assert_eq!(
        answers("is(DataSomeValuesFrom(:d xsd:boolean) :a)", "ASK { { :a :d true } UNION { :a :d false } }"),
        "()"
    );
}

#[test]
fn classes_do_not_disturb_each_other_through_a_nominal() {
    let axioms = "sub(:A some(:r and(one(:o) :P))) sub(:B some(:r and(one(:o) not(:P)))) sub(:C some(:r one(:o)))
        same(:D some(:r :P)) is(or(:P :Q) :o)";
    let classes = load(&[("in.ofn", &expand(axioms))]).unwrap().classify(&Options::new()).unwrap();
    let above = ["A", "B", "C"].map(|class| Vec::from_iter(classes.superclasses(class)).join(" "));
    assert_eq!((above, classes.status()), (["D", "", ""].map(String::from), Status::Consistent));
}

/// A rule in another format sends the same input to the general chase, by the other translation.
#[test]
fn both_chases_agree_on_random_ontologies() {
    let choices = |sort| match sort {
        "%R" => &[":r", ":r", "inv(:r)", ":s"][..],
        "%T" => &[":t", ":t", "inv(:t)", "%R"],
        "%I" => &[":a", ":b", ":c"],
        "%C" => &[":A", ":A", ":B", ":B", "not(%C)", "or(%C %C)", "and(%C %C)", "some(%T %C)", "only(%T %C)", "%N"],
        "%N" => &["min(2 %R %C)", "max(1 %R %C)", "max(2 %R)", "one(%I)", "ObjectHasSelf(:s)"],
        "%P" => {
            &["TransitiveObjectProperty(:t)", "below(%R :t)", "below(chain(%R %T) :u)", "FunctionalObjectProperty(%R)"]
        }
        _ => &["sub(%C %C)", "same(:A %C)", "is(%C %I)", "is(%C %I)", "has(%T %I %I)", "has(%T %I %I)", "%P"],
    };
    let queries = [
        "SELECT ?x { ?x a :A }",
        "SELECT * { ?x :t ?y }",
        "SELECT * { ?x :r [ a :B ; :t ?y ] }",
        "SELECT * { ?x :u ?y }",
    ];
    let (mut state, mut outcomes, mut compared) = (1_u64, BTreeSet::new(), 0);
    for case in 0..300 {
        let mut text = "%X ".repeat(5 + case % 5);
        while let Some(at) = text.find('%') {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let sort = ["%R", "%T", "%I", "%C", "%N", "%P", "%X"].into_iter().find(|sort| text[at..].starts_with(sort));
            let choices = choices(sort.unwrap());
            text.replace_range(at..at + 2, choices[(state >> 33) as usize % choices.len()]);
        }
        let query = queries[case % queries.len()].replace("*", "?x ?y");
        let ours = answers(&text, &query);
        let files = [("in.ofn", &*expand(&text)), ("q.rq", &query), ("other.dlgp", "y(X) :- z(X).")];
        let brief = Options::new().with_engine(Engine::Chase).with_budget(Budget::unlimited().with_checks(2000));
        let general = load(&files).unwrap().answer(&brief).unwrap();
        if !matches!(general.status(), Status::Unknown(_)) {
            assert_eq!(ours, rows(&general), "{text} {query}");
            compared += 1;
        }
        outcomes.insert(ours);
    }
    assert!(compared > 250 && outcomes.len() > 20, "{compared} {outcomes:?}");
}
