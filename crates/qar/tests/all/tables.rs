//! Loading tables, and reading back what `rewrite` writes.

use std::fmt::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qar::{Error, Input, Loader, Options, Problem};

fn load(inputs: &[(&str, &str)]) -> Problem {
    let loader = inputs.iter().fold(Loader::new(), |loader, &(name, text)| loader.input(Input::memory(name, text)));
    loader.load(&Options::new()).unwrap()
}

/// One line for each answer.
fn answer(inputs: &[(&str, &str)], threads: usize) -> Result<Vec<String>, Error> {
    let results = load(inputs).answer(&Options::new().with_threads(threads))?;
    let mut lines = vec![results.status().to_string()];
    for query in results.queries() {
        let rows = query.rows().map(|row| Vec::from_iter(row.iter().map(|value| value.to_string())).join(","));
        lines.extend(rows.map(|row| format!("{} {row}", query.name())));
    }
    Ok(lines)
}

#[test]
fn any_number_of_threads_gives_the_same_answers_and_the_same_error() {
    let rules = ("in.dlgp", "[q] ?(X, Z) :- edge(X, Y), edge(Y, Z), mark(X).");
    let mut edges = String::new();
    (0..60_000).for_each(|node| writeln!(edges, "node{node},\"node{}\"", node * 7 % 60_000).unwrap());
    let broken = edges.replace("node30000,", "").replace("node50000,", "");
    for threads in [1, 2, 5] {
        let lines = answer(&[rules, ("edge.csv", &edges), ("mark.csv", "node3\nnode59999")], threads).unwrap();
        assert_eq!(lines, ["consistent", "q node3,node147", "q node59999,node59951"]);
        let error = answer(&[rules, ("edge.csv", &broken)], threads).unwrap_err().to_string();
        assert!(error.starts_with("edge.csv:30001:1: the row is ragged"), "{error}");
    }
}

#[test]
fn a_cell_is_the_one_constant_of_its_spelling() {
    let table = ("age.csv", "ann,31\nbob,7\ncy,007");
    assert_eq!(answer(&[("in.dlgp", "[q] ?(X) :- age(X, 7)."), table], 1).unwrap(), ["consistent", "q bob"]);
    let error = answer(&[("in.dlgp", "old(\"7\"). [q] ?(X) :- age(X, 7)."), table], 1).unwrap_err().to_string();
    assert!(error.starts_with("age.csv:2: a cell is ambiguous"), "{error}");
}

#[test]
fn a_table_that_no_rule_needs_is_still_checked_and_still_in_the_domain() {
    let rules = ("in.dlgp", "@top thing b(X) :- a(X, Y). [all] ?(X) :- thing(X).");
    assert_eq!(
        answer(&[rules, ("a.csv", "m,n"), ("c.csv", "o")], 1).unwrap(),
        ["consistent", "all m", "all n", "all o"]
    );
    assert!(answer(&[("in.dlgp", "[q] ?(X) :- b(X)."), ("c.csv", "m,n\no")], 1).is_err());
}

/// Rules over the binary predicates `a` to `d`. The first atom of a body guards it.
fn rules() -> impl Strategy<Value = String> {
    let body = r"[a-d]\(X,Y\)(, [a-d]\([XYk],[XY]\))?";
    let head = r"([a-d]\([XYk],[XYZ]\)|[a-d]\(X,Y\)|\[[a-d]\(X,[XY]\), [a-d]\(Y,[XZ]\)\])";
    let query = r"\[q\] \?\(X\) :- [a-d]\(X,[XYk]\)(, [a-d]\([XYW],[XYV]\))?\. \[yes\] \? :- [a-d]\(X,Y\)\.";
    proptest::string::string_regex(&format!(r"({head} :- {body}\. ){{0,4}}(a\(k,U\), b\(U,U\)\. )?{query}")).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Facts among the statements are the naive twin of tables, whose unneeded columns are not encoded.
    #[test]
    fn tables_facts_and_written_rewritings_agree(rules in rules(), tables in vec(vec("[k-n],[k-n]", 0..4), 3)) {
        let texts = Vec::from_iter(tables.iter().map(|rows| rows.join("\n")));
        let with_tables = |rules| answer(&[rules, ("a.csv", &texts[0]), ("b.csv", &texts[1]), ("c.csv", &texts[2])], 1).unwrap();
        let facts = ["a", "b", "c"].iter().zip(&tables).flat_map(|(name, rows)| rows.iter().map(move |row| format!("{name}({row}).")));
        let expected = answer(&[("in.dlgp", &rules), ("facts.dlgp", &String::from_iter(facts))], 1).unwrap();
        prop_assert_eq!(&with_tables(("in.dlgp", &rules)), &expected);

        let reasoner = load(&[("in.dlgp", &rules)]).compile(&Options::new()).unwrap();
        let (mut dlgp, mut tptp) = (Vec::new(), Vec::new());
        qar_formats::dlgp::write(reasoner.program(), &mut dlgp).unwrap();
        qar_formats::tptp::write(reasoner.program(), &mut tptp).unwrap();
        prop_assert_eq!(&with_tables(("out.dlgp", str::from_utf8(&dlgp).unwrap())), &expected);
        prop_assert_eq!(&with_tables(("out.p", str::from_utf8(&tptp).unwrap())), &expected);
    }
}
