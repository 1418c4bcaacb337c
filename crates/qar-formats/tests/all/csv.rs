use proptest::collection::vec;
use proptest::prelude::*;
use qar_budget::Budget;
use qar_formats::ReadError;
use qar_formats::csv::{Options, Reader};

use crate::decode::seeded;

type Rows = Vec<(usize, Vec<String>)>;

fn read(text: &str, options: &Options) -> Result<(Rows, String), ReadError> {
    let (mut reader, mut all) = (Reader::new("in", text.as_bytes(), options, &Budget::unlimited())?, Rows::new());
    let mut warnings = Vec::new();
    while let Some(chunk) = reader.next_chunk()? {
        let rows = chunk.parse()?;
        warnings.extend_from_slice(rows.warnings());
        all.extend(rows.lines().iter().copied().zip(rows.iter().map(|row| row.map(String::from).collect())));
    }
    Ok((all, reader.take_warnings().iter().chain(&warnings).map(ToString::to_string).collect()))
}

/// Rows stand between `/`, and cells between `|`. An empty `warning` means none.
#[track_caller]
fn assert_table(text: &str, width: usize, expected: &str, warning: &str) {
    let (rows, warnings) = read(text, &Options::default().widths([width])).unwrap();
    assert_eq!(Vec::from_iter(rows.iter().map(|(_, cells)| cells.join("|"))).join("/"), expected);
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
}

#[track_caller]
fn assert_refuses(text: &str, width: usize, message: &str) {
    let error = read(text, &Options::default().widths([width])).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn keeps_cells_as_they_are() {
    assert_table("007,1.0\n\n,,,\n\"\",\"\"\n7,\n5\" x,NULL", 2, "007|1.0/7|/5\" x|NULL", "");
    assert_table("\"Lee, Ann\",\"\"\"old\"\"\ntown\"", 2, "Lee, Ann|\"old\"\ntown", "");
    assert_table("ann,oslo\nbob, rome", 2, "ann|oslo/bob| rome", "in:2: a cell starts or ends with a space");
    assert_table(" \nann,oslo\n  \n", 2, "ann|oslo", "");
    assert_table("ann\n \n", 1, "ann/ ", "");
    assert_table("", 2, "", "");
}

#[test]
fn finds_the_separator() {
    assert_table("ann;1,5\nbob;2", 2, "ann|1,5/bob|2", "");
    assert_table("\"ann\"\t\"a,b,c\"", 2, "ann|a,b,c", "");
    assert_table("\"SEP=|\"\nann|a,b", 2, "ann|a,b", "");
    assert_table("ann\nb;c", 1, "ann/b;c", "");
    assert_table("ann;1,5\nbob;2,5", 2, "ann|1,5/bob|2,5", "but `,` is in every row");
    assert_refuses("ann;oslo;1,5\nbob;rome;2,5", 2, "has 3 cells in a row, but its predicate takes 2");
    assert_table("ann;oslo;x,y\nbob;rome;v,w", 2, "ann;oslo;x|y/bob;rome;v|w", "but `;` is in every row");
    assert_table("ann;oslo", 1, "ann;oslo", "but `;` is in every row");
}

#[test]
fn a_separator_may_end_every_row() {
    assert_table("ann,oslo,\nbob,,\n", 2, "ann|oslo/bob|", "in:1: each row ends in `,`; the empty column");
    assert_table("ann;1,5;; \nbob;\"2\";;", 2, "ann|1,5/bob|2", "each row ends in `;`");
    assert_table("ann\t\n  \nbob\t", 1, "ann/bob", "each row ends in a tab");
    assert_table("ann,\nbob,", 2, "ann|/bob|", "");
    assert_refuses("ann,oslo,\nbob,rome,x\n", 2, "has 3 cells in a row, but its predicate takes 2");
    let many = "ann,oslo,\n".repeat(20_000);
    assert_refuses(&format!("{many}bob,rome,x\n"), 2, "in:20001:1: the row has text beyond the table's 2 cells");
    assert_refuses(&format!("{many}bob,\n"), 2, "in:20001:1: the row is ragged");
}

#[test]
fn a_column_that_is_empty_stays_if_a_predicate_or_a_title_asks_for_it() {
    let (rows, warnings) = read("ann,oslo,\n", &Options::default().widths([2, 3])).unwrap();
    assert!(rows[0].1 == ["ann", "oslo", ""] && warnings.contains("was read as 3 cells"), "{warnings}");
    let titled = |header| read(&format!("{header}\nann,oslo,\n"), &Options::default().header(true).widths([2]));
    for header in ["name,city,", "name,city"] {
        assert_eq!(titled(header).unwrap().0, [(2, vec!["ann".to_owned(), "oslo".to_owned()])]);
    }
    assert!(titled("name,city,note").unwrap_err().to_string().contains("has 3 cells in a row"));
}

#[test]
fn a_separator_line_may_fill_all_that_is_read_first() {
    for padding in 20_470..20_475 {
        assert_table(&format!("sep=;{}\nann;oslo", ";".repeat(padding)), 2, "ann|oslo", "");
    }
}

#[test]
fn refuses_title_rows_ragged_rows_and_other_widths() {
    assert_refuses(
        "Residents\nann;oslo\n",
        2,
        "in:1:1: the first row has 1 cell, and the table has 2; if it is a title",
    );
    assert_refuses("Residents,\n,\nann,oslo\n", 2, "in:1:1: the first row is a title row");
    assert_refuses("ann,\"os\nlo\"\nbob,rome\ncy\n", 2, "in:4:1: the row is ragged: it has 1 cell");
    assert_refuses("ann,oslo", 1, "has 2 cells in a row, but its predicate takes 1");
    assert_refuses("ann,oslo\nbob,\"rome\n", 2, "in:2:5: the closing `\"`");
    assert_refuses("\"ann\" lee,oslo", 2, "in:1:6: text follows a closing");
}

#[test]
fn warns_of_a_header_and_skips_it_when_told() {
    assert_table("name,town\nann,oslo", 2, "name|town/ann|oslo", "`--header`");
    assert_table("wer,alter\nann,31", 2, "wer|alter/ann|31", "`--header`");
    assert_table("a,b\nb,c", 2, "a|b/b|c", "");
    let skipped = read("\nname,town\nann,oslo", &Options::default().header(true));
    assert_eq!(skipped, Ok((vec![(3, vec!["ann".into(), "oslo".into()])], String::new())));
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The rows are repeated, so that chunks end inside and beside quotes of every kind.
    #[test]
    fn reads_what_was_written(rows in vec(vec("[a\"\n,;é]{1,9}", 3), 1..30), separator in "[,;\t]") {
        let quote = |cell: &String| match cell.starts_with('"') || cell.contains('\n') || cell.contains(&separator) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        let (mut text, mut line, mut expected) = (format!("sep={separator}\n"), 2, Rows::new());
        for row in rows.iter().cycle().take(15_000) {
            text += &(Vec::from_iter(row.iter().map(quote)).join(&separator) + "\n");
            expected.push((line, row.clone()));
            line += 1 + row.concat().matches('\n').count();
        }
        prop_assert!(read(&text, &Options::default()).unwrap().0 == expected);
    }
}

#[test]
fn warns_of_rows_that_were_hardly_meant_as_facts() {
    assert_table("ann,1\nbob,2\nTotal:,3", 2, "ann|1/bob|2/Total:|3", "in:3: the last row looks like a total");
    assert_table("ann,1\ntotal,recall", 2, "ann|1/total|recall", "");
    assert_table("Report 2024\n\nname\nann", 1, "Report 2024/name/ann", "in:3: the second row looks like a header");
    assert_table("Vorname;Stadt\nAnn;Bonn", 2, "Vorname|Stadt/Ann|Bonn", "in:1: the first row looks like a header");
    let warnings = |text| read(text, &Options::default().header(true)).unwrap().1;
    assert!(warnings("Sales,2024\nname,city\nann,oslo").contains("in:2: the second row looks like a header"));
    assert!(warnings("\u{FEFF}a,b\nann,oslo\n\u{FEFF}\"a\",b\n").contains("in:3: this row repeats the header"));
    assert_eq!(warnings("name,city\nann,oslo"), "");
}

#[test]
fn drops_the_byte_order_marks_of_joined_files_wherever_a_block_ends() {
    for length in 4085..4097 {
        let first = "a".repeat(length);
        assert_table(&format!("\u{FEFF}{first}\r\n\u{FEFF}b\u{FEFF}c"), 1, &format!("{first}/b\u{FEFF}c"), "");
    }
}
