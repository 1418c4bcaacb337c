//! Lists what an ontology becomes: `cargo run -p qar-owl --example translate FILE`.

use std::error::Error;
use std::fs::File;

use qar_budget::Budget;
use qar_formats::Document;
use qar_owl::{Options, Reader, Syntax};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: translate FILE")?;
    let (mut reader, mut sink) = (Reader::new(&Budget::unlimited()), Document::default());
    reader.read(&path, File::open(&path)?, Syntax::Detect, &mut sink)?;
    while let Some(import) = reader.next_import() {
        println!("not imported: {}", import.iri());
    }
    let translation = reader.finish(&mut sink.bank, &[], &Options::default())?;
    for statement in &translation.statements {
        println!("{}", statement.text().unwrap_or_default());
    }
    for outside in &translation.outside {
        println!("outside: {outside}");
    }
    println!("{} statements, {} facts", translation.statements.len(), sink.facts.len());
    Ok(())
}
