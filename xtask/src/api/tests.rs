//! Which edits break a release, and which do not.

use super::released::{Snapshots, broken};
use super::surface::of_source;

const LIBRARY: &str = "
    #[derive(Clone, Debug)] #[non_exhaustive] pub enum Format { Csv, #[non_exhaustive] Other { name: String } }
    impl Format { pub fn named(name: &str, pick: impl Fn(u8, u8) -> u8) -> io::Result<Self> {} }
    impl fmt::Display for Format {}
    pub enum Status { Good, Bad(u8) }
    pub struct Point { pub x: u8 }
    pub struct Options { pub fast: bool, secret: u8 }
    pub trait Sink { fn fact(&mut self); fn done(&self) {} }
    pub mod limits { pub const DEPTH: usize = 1; }";

const HELP: &str = "Usage: qar [OPTIONS] <COMMAND>

== qar answer ==
Usage: qar answer [OPTIONS] <INPUT>...

Arguments:
  <INPUT>...  Files

Options:
      --header           Titles
      --format <FORMAT>  How to print [default: text] [possible values: text, csv]
  -o, --output <FILE>    Where to write
";

fn crates(sources: &[(&str, &str)]) -> Snapshots {
    sources.iter().map(|&(name, source)| (name.to_owned(), of_source(source))).collect()
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

fn after_edit(old: &str, new: &str) -> Vec<String> {
    broken(&crates(&[("qar", LIBRARY)]), &crates(&[("qar", &edited(LIBRARY, old, new))]))
}

fn after_help_edit(old: &str, new: &str) -> Vec<String> {
    let snapshot = |text: String| Snapshots::from([("help".to_owned(), text)]);
    broken(&snapshot(HELP.to_owned()), &snapshot(edited(HELP, old, new)))
}

#[test]
fn a_library_may_grow() {
    for (old, new) in [
        ("Clone, Debug", "Clone, Copy, Debug"),
        ("#[derive(Clone, Debug)]", "impl std::fmt::Debug for Format {} #[derive(Clone)]"),
        ("Csv,", "Csv, Tsv,"),
        ("name: String", "line: usize, name: String"),
        ("name: &str", "title: &str"),
        ("pub fn named", "#[deprecated] pub const fn named"),
        ("io::Result<Self>", "std::io::Result<crate::Format>"),
        ("fmt::Display", "Display"),
        ("secret: u8", "pub slow: bool, secret: u8"),
        ("fn done", "fn start(&self) {} const SIZE: u8 = 1; fn done"),
        ("fn fact(&mut self);", "fn fact(&mut self) {}"),
        ("pub mod limits {", "pub fn new() {} pub mod limits { pub const WIDTH: u8 = 1;"),
    ] {
        assert_eq!(after_edit(old, new), [""; 0], "{new}");
    }
}

#[test]
fn a_library_may_not_lose_or_change_anything() {
    for (old, new, fault) in [
        ("Clone, Debug", "Debug", "Format: `impl Clone` is gone"),
        ("Csv,", "", "Format: `variant Csv` is gone"),
        ("name: String", "name: u8", "`Other.name: String` is gone"),
        ("pub fn named", "fn named", "`fn named(&str, impl Fn(u8, u8) -> u8) -> io::Result<Self>` is gone"),
        ("pub fn named", "#[doc(hidden)] pub fn named", "`fn named"),
        ("pub fn named", "#[cfg(unix)] pub fn named", "now needs cfg(unix)"),
        ("name: &str", "name: String", "`fn named"),
        ("io::Result<Self>", "Result<Self>", "`fn named"),
        ("impl fmt::Display for Format {}", "", "`impl Display` is gone"),
        ("Good,", "Good, Fair,", "Status: users must now write a match arm for `Fair`"),
        ("Bad(u8)", "Bad(u8, u8)", "`Bad with exactly the fields (0)` is gone"),
        ("pub enum Status", "#[non_exhaustive] pub enum Status", "`exhaustive enum` is gone"),
        ("pub x: u8", "pub x: u8, pub y: u8", "Point: users must now write `field y`"),
        ("pub x: u8", "pub x: u8, y: u8", "`exhaustive struct` is gone"),
        ("fn done", "fn start(&self); fn done", "Sink: users must now write `fn start`"),
        ("fn done", "#[doc(hidden)] fn start(&self); fn done", "Sink: users must now write `fn start`"),
        ("fn done", "type Item; fn done", "Sink: users must now write `type Item`"),
        ("fn done(&self) {}", "fn done(&self);", "Sink: users must now write `fn done`"),
        ("trait Sink", "trait Sink: Send", "`trait` is gone"),
        ("pub const DEPTH", "const DEPTH", "qar::limits::DEPTH: is gone"),
    ] {
        let faults = after_edit(old, new);
        assert!(faults.iter().any(|found| found.contains(fault)), "{new}: {faults:?}");
    }
}

#[test]
fn an_item_may_move_to_another_crate() {
    let released = crates(&[("qar", LIBRARY)]);
    let named = "pub use qar_load::{Format, Options, Point, Sink, Status, limits};";
    for front in [named, "pub use qar_load::*;"] {
        assert_eq!(broken(&released, &crates(&[("qar", front), ("qar-load", LIBRARY)])), [""; 0]);
        let twice = crates(&[("qar", front), ("qar-load", "pub use qar_base::*;"), ("qar-base", LIBRARY)]);
        assert_eq!(broken(&released, &twice), [""; 0]);
        let poorer = crates(&[("qar", front), ("qar-load", &edited(LIBRARY, "Csv,", ""))]);
        assert!(broken(&released, &poorer).contains(&"qar::Format: `variant Csv` is gone or changed".to_owned()));
    }
    let forgotten = crates(&[("qar", &edited(named, "Point, ", "")), ("qar-load", LIBRARY)]);
    assert_eq!(broken(&released, &forgotten), ["qar::Point: is gone"]);
}

#[test]
fn a_crate_that_is_exported_whole_is_promised_under_both_names() {
    let front = ("qar", "pub use qar_load as load;");
    let released = crates(&[front, ("qar-load", "pub fn read() {}")]);
    assert_eq!(broken(&released, &crates(&[front, ("qar-load", "pub fn read() {} pub fn more() {}")])), [""; 0]);
    let faults = broken(&released, &crates(&[front, ("qar-load", "pub fn more() {}")]));
    assert_eq!(faults, ["qar::load::read: is gone", "qar_load::read: is gone"]);
}

#[test]
fn the_command_line_may_grow_and_be_reworded() {
    let one_to_a_line = "\n          How\n\n          Possible values:\n          - text: Plain\n          - csv\n\n          \
                         [default: text]";
    for (old, new) in [
        ("Titles", "The first row holds titles"),
        ("<FILE>", "<PATH>"),
        ("text, csv", "text, json, csv"),
        ("      --header", "      --quiet  Say less\n  -H, --header"),
        ("  How to print [default: text] [possible values: text, csv]", one_to_a_line),
        ("[OPTIONS] <INPUT>...", "[OPTIONS] [INPUT]..."),
    ] {
        assert_eq!(after_help_edit(old, new), [""; 0], "{new}");
    }
}

#[test]
fn the_command_line_may_not_lose_or_change_anything() {
    for (old, new, fault) in [
        ("== qar answer", "== qar ask", "qar answer: is gone"),
        ("--header  ", "--titles  ", "qar answer: `--header` is gone or changed"),
        ("--header  ", "--header <N>  ", "qar answer: `--header` is gone or changed"),
        ("-o, ", "    ", "qar answer: `-o for --output` is gone or changed"),
        ("text, csv", "text", "qar answer: `--format csv` is gone or changed"),
        ("default: text", "default: csv", "qar answer: `--format defaults to text` is gone or changed"),
        ("] <INPUT>...", "] <INPUT>", "qar answer: `argument 1, repeated` is gone or changed"),
        ("] <INPUT>...", "] --output <FILE> <INPUT>...", "qar answer: users must now write `--output`"),
    ] {
        assert_eq!(after_help_edit(old, new), [fault]);
    }
}
