//! Reads TPTP, DLGP or ChaseBench files, and says what each holds: `cargo run --example count -- FILE...`

use std::fs::File;

use qar_budget::Budget;
use qar_formats::{Document, ReadError, chasebench, dlgp, tptp};

fn read(path: &str) -> Result<Document, ReadError> {
    let read = match path.rsplit('.').next() {
        Some("p" | "ax") => tptp::read,
        Some("txt") => chasebench::read,
        _ => dlgp::read,
    };
    let mut document = Document::default();
    read(path, File::open(path)?, &mut document, &Budget::unlimited())?;
    Ok(document)
}

fn main() {
    for path in std::env::args().skip(1) {
        match read(&path) {
            Ok(document) => {
                document.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
                println!("{path}: {} statements, {} facts", document.statements.len(), document.facts.len());
            }
            Err(error) => eprintln!("error: {error}"),
        }
    }
}
