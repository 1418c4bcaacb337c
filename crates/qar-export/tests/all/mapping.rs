use qar_export::{Dialect, ExportError, ExportOptions, Mapping, Report, Target};

use crate::support::export_with;

const RULES: &str = "?q(X) :- a(X), r(X,Y), p(X), p(X,Y).";

fn mapped(text: &str) -> Result<(String, Report), ExportError> {
    let mut options = ExportOptions::default();
    options.mapping = Some(Mapping::parse("m", text)?);
    export_with(RULES, Target::Sql(Dialect::Postgres), &options)
}

#[test]
fn binds_tables_columns_and_selects() {
    let text = r#"# people
<a> = Staff."A ""list""" # all
"\u0072" = t(X, y)
p/1 =
  SELECT 1 -- ;

  WHERE 'a;)' <> '';
"#;
    let (script, report) = mapped(text).unwrap();
    for part in
        [r#"FROM "staff"."A ""list""""#, r#"SELECT t."x", t."y" FROM "t""#, "SELECT 1 -- ;\n\n  WHERE 'a;)' <> ''\n"]
    {
        assert!(script.contains(part), "{part}");
    }
    assert_eq!(Vec::from_iter(report.inputs().iter().map(|table| (table.location(), table.arity()))), [("p", 2)]);
    assert_eq!(mapped(&format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap().0, script);
}

#[test]
fn none_says_that_there_are_no_facts() {
    assert_eq!(mapped("").unwrap().1.inputs().len(), 4);
    assert_eq!(mapped("a = none").unwrap().1.inputs(), []);
    assert_eq!(mapped("a = t\n* = NONE").unwrap().1.inputs(), []);
}

#[test]
fn a_fault_has_its_line_and_cause() {
    for (text, message) in [
        ("a = t\n\nr t", "m:3:3: expected `=`"),
        ("a = t(x", "m:1:8: expected `,` or `)`"),
        ("a =", "m:1:4: expected a table"),
        ("a = SELECT 1; DROP TABLE t", "m:1:15: expected the end of the line"),
        ("a = SELECT 1) AS x, (SELECT 2", "m:1:13: this `)` closes nothing"),
        ("a = SELECT 'x\nr = t", "m:1:12: the quote is not closed"),
        ("a = SELECT x\nFROM t", "m:2:6: expected `=`"),
        ("r/2 = t(x)", "m:1:11: the number of columns is not the arity"),
        ("* = t", "m:1:5: expected `* = none`"),
        ("a = t\nA = t", "m:2: \"A\" is not a predicate"),
        ("q = t", "m:1: \"q\" is not a predicate"),
        ("r = t(x)", "m:1: \"r\" has 2 arguments in the rules and queries, not 1"),
        ("p = t", "m:1: \"p\" has several arities"),
    ] {
        let error = mapped(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?} gives {error}");
    }
}

#[test]
fn only_sql_takes_a_mapping() {
    let mut options = ExportOptions::default();
    options.mapping = Some(Mapping::default());
    assert!(matches!(export_with(RULES, Target::Nemo, &options), Err(ExportError::MappingNeedsSql)));
}
