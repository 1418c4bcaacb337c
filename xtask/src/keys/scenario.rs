//! A folder with rules, keys, queries and tables, and larger copies of its tables.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use qar_budget::Budget;
use qar_formats::{Document, chasebench};

use crate::Outcome;
use crate::data::for_each_row;

const RULES: &str = "tgds.txt";
const KEYS: &str = "egds.txt";
const QUERIES: &str = "queries.txt";
const DATA: &str = "data";

pub struct Scenario {
    pub name: String,
    folder: PathBuf,
    tables: Vec<Table>,
    /// The cells that all copies share.
    shared: HashSet<String>,
    /// The constants that the rules and the queries name.
    named: HashSet<String>,
}

struct Table {
    file: PathBuf,
    rows: Vec<Vec<String>>,
}

/// The folders in `parent` that have keys, in the order of their names.
pub fn folders(parent: &Path) -> Outcome<Vec<PathBuf>> {
    Ok(entries(parent)?.into_iter().filter(|folder| folder.join(KEYS).is_file()).collect())
}

fn entries(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

impl Scenario {
    pub fn read(folder: &Path) -> Outcome<Self> {
        let mut tables = Vec::new();
        for path in entries(&folder.join(DATA))? {
            let mut rows = Vec::new();
            for_each_row(&path, |cells| {
                rows.push(cells.iter().map(|&cell| cell.to_owned()).collect());
                Ok(true)
            })?;
            tables.push(Table { file: path.file_name().unwrap_or_default().into(), rows });
        }
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let named = constants(folder)?;
        Ok(Self { name, folder: folder.to_owned(), tables, shared: named.clone(), named })
    }

    /// The number of rows in one copy.
    pub fn facts(&self) -> usize {
        self.tables.iter().map(|table| table.rows.len()).sum()
    }

    /// From now on only the first copy has the constants of the rules and queries.
    pub fn share_nothing(&mut self) {
        self.shared.clear();
    }

    /// Writes so many copies of each table into `target`, each with names of its own.
    pub fn write_copies(&self, copies: usize, target: &Path) -> Outcome {
        fs::create_dir_all(target)?;
        for table in &self.tables {
            let mut out = BufWriter::new(File::create(target.join(&table.file))?);
            for copy in 0..copies {
                for row in &table.rows {
                    let cells = Vec::from_iter(row.iter().map(|cell| quoted(self.renamed(cell, copy))));
                    writeln!(out, "{}", cells.join(","))?;
                }
            }
            out.flush()?;
        }
        Ok(())
    }

    fn renamed(&self, cell: &str, copy: usize) -> String {
        let kept = if copy == 0 { &self.named } else { &self.shared };
        if kept.contains(cell) { cell.to_owned() } else { format!("{cell}~{copy}") }
    }

    /// The command that answers the queries on the tables in `data`.
    pub fn command(&self, qar: &Path, data: &Path, with_keys: bool) -> Command {
        let mut command = Command::new(qar);
        command.arg("answer").arg(self.folder.join(RULES));
        command.args(with_keys.then(|| self.folder.join(KEYS)));
        command.arg(self.folder.join(QUERIES)).arg("--data").arg(data).args(["--format", "csv"]);
        command
    }
}

fn constants(folder: &Path) -> Outcome<HashSet<String>> {
    let mut document = Document::default();
    for path in [RULES, KEYS, QUERIES].map(|file| folder.join(file)) {
        let file = File::open(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        chasebench::read(&path.to_string_lossy(), file, &mut document, &Budget::unlimited())?;
    }
    let bank = &document.bank;
    let atoms = document.statements.iter().flat_map(|statement| statement.formula().atoms());
    let symbols = atoms.flat_map(|atom| bank.args(atom)).filter_map(|&term| bank.head(term));
    let mut names = HashSet::from_iter(symbols.map(|symbol| bank.name(symbol).to_owned()));
    names.extend(document.facts.iter().flat_map(|fact| &fact.arguments).map(|cell| cell.text().to_owned()));
    Ok(names)
}

/// Quotes only where needed, since quoted cells are slower to read.
fn quoted(cell: String) -> String {
    if cell.contains([',', ';', '\t', '"', '\n']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_share_only_the_cells_that_a_query_names() -> Outcome {
        let folder = std::env::temp_dir().join(format!("qar-bench-keys-{}", std::process::id()));
        fs::create_dir_all(folder.join(DATA))?;
        fs::write(folder.join(RULES), "s(?a,?b) -> t(?a,?b) .")?;
        fs::write(folder.join(KEYS), "t(?a,?b), t(?a,?c) -> ?b = ?c .")?;
        fs::write(folder.join(QUERIES), "q(?a) <- t(?a,\"red\") .")?;
        fs::write(folder.join("data/s.csv"), "1,red\n2,\"a,b\"\n")?;
        let mut scenario = Scenario::read(&folder)?;
        let two_copies = |scenario: &Scenario| -> Outcome<String> {
            scenario.write_copies(2, &folder.join("copies"))?;
            Ok(fs::read_to_string(folder.join("copies/s.csv"))?)
        };
        assert_eq!(two_copies(&scenario)?, "1~0,red\n2~0,\"a,b~0\"\n1~1,red\n2~1,\"a,b~1\"\n");
        scenario.share_nothing();
        assert_eq!(two_copies(&scenario)?, "1~0,red\n2~0,\"a,b~0\"\n1~1,red~1\n2~1,\"a,b~1\"\n");
        Ok(fs::remove_dir_all(&folder)?)
    }
}
