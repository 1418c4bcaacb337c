//! `cargo xtask licences`: every crate that is built into ours must be usable under a permissive licence.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::Peekable;

use crate::Outcome;
use crate::workspace::{cargo, output};

const PERMISSIVE: &[&str] = &[
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

pub fn run(_: &[String]) -> Outcome {
    let tree = "tree --workspace --exclude xtask --all-features --target all --edges normal,build --prefix none";
    let listing = output(cargo(tree).args(["--format", "{l}|{p}"]))?;
    let mut users = BTreeMap::<&str, BTreeSet<&str>>::new();
    for (licence, package) in listing.lines().filter_map(|line| line.split_once('|')) {
        users.entry(licence).or_default().extend(package.split(' ').next());
    }
    for (licence, packages) in &users {
        println!("{:>4}  {licence}", packages.len());
    }
    users.retain(|licence, _| !is_permissive(licence));
    if users.is_empty() { Ok(()) } else { Err(format!("not known to be permissive: {users:?}").into()) }
}

/// Whether an SPDX expression can be met with permissive licences alone. Old manifests write `/` for `OR`.
fn is_permissive(expression: &str) -> bool {
    let spaced = expression.replace('(', " ( ").replace(')', " ) ").replace('/', " OR ");
    let mut words = spaced.split_whitespace().peekable();
    choice(&mut words) && words.next().is_none()
}

fn choice<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> bool {
    let (mut earlier, mut current) = (false, operand(words));
    while let Some(word) = words.next_if(|&word| word != ")") {
        match word {
            "OR" => (earlier, current) = (earlier || current, operand(words)),
            "AND" => current &= operand(words),
            // An exception only grants more.
            "WITH" => current &= words.next().is_some(),
            _ => return false,
        }
    }
    earlier || current
}

fn operand<'a>(words: &mut Peekable<impl Iterator<Item = &'a str>>) -> bool {
    match words.next() {
        Some("(") => choice(words) & (words.next() == Some(")")),
        licence => licence.is_some_and(|licence| PERMISSIVE.contains(&licence)),
    }
}

#[test]
fn reads_spdx_expressions() {
    for good in
        ["MIT/Apache-2.0", "LGPL-2.1-or-later OR MIT", "(MIT OR GPL-3.0) AND Zlib", "Apache-2.0 WITH LLVM-exception"]
    {
        assert!(is_permissive(good), "{good}");
    }
    for bad in ["", "LGPL-3.0", "MIT AND GPL-3.0", "(MIT OR Zlib) AND GPL-3.0", "GPL-3.0 AND (MIT OR Zlib)"] {
        assert!(!is_permissive(bad), "{bad}");
    }
}
