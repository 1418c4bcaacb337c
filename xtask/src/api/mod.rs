//! `cargo xtask api`: what is public is promised, so a change to it must show in a diff.
//!
//! `api/` has a snapshot of each crate's public items, and one of `--help`. `--bless` rewrites them.
//! `api/released/` has those of the last release. Nothing rewrites them, and all that they promise must still hold,
//! but for the differences that `api/excepted.txt` lists with their reasons.

mod flags;
mod items;
mod promises;
mod released;
mod surface;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs;

use self::released::Snapshots;
use crate::Outcome;
use crate::workspace::{cargo, crates, output, root};

pub fn run(arguments: &[String]) -> Outcome {
    let bless = match arguments {
        [] => false,
        [flag] if flag == "--bless" => true,
        _ => return Err("the only flag is --bless".into()),
    };
    let mut snapshots = Snapshots::from([("help".to_owned(), help()?)]);
    for (name, folder) in crates()? {
        snapshots.insert(name, surface::of_crate(&folder.join("src/lib.rs"))?);
    }
    check_release(&snapshots)?;
    let mut changed = 0;
    for (name, new) in snapshots {
        let path = root().join(format!("api/{name}.txt"));
        let old = fs::read_to_string(&path).unwrap_or_default();
        if bless {
            fs::create_dir_all(root().join("api"))?;
            fs::write(path, new)?;
        } else if old != new {
            println!("api/{name}.txt:");
            print_missing('-', &old, &new);
            print_missing('+', &new, &old);
            changed += 1;
        }
    }
    if changed == 0 {
        return Ok(());
    }
    Err(format!("{changed} snapshots differ; if that is meant, run `cargo xtask api --bless`").into())
}

fn check_release(current: &Snapshots) -> Outcome {
    let folder = root().join("api/released");
    let mut released = Snapshots::new();
    for entry in fs::read_dir(&folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        released.insert(name.into_owned(), fs::read_to_string(&path)?);
    }
    if released.is_empty() {
        return Err(format!("{} has no snapshots", folder.display()).into());
    }
    let excepted = fs::read_to_string(root().join("api/excepted.txt"))?;
    let mut broken = released::broken(&released, current);
    broken.retain(|fault| !excepted.lines().any(|line| line == fault));
    if broken.is_empty() {
        return Ok(());
    }
    broken.iter().for_each(|fault| println!("{fault}"));
    Err(format!("{} promises of the release are broken, which --bless cannot accept", broken.len()).into())
}

fn print_missing(sign: char, text: &str, other: &str) {
    let known: BTreeSet<&str> = other.lines().collect();
    text.lines().filter(|line| !known.contains(line)).for_each(|line| println!("{sign} {line}"));
}

/// The help of `qar`, and of each command that it lists.
fn help() -> Outcome<String> {
    let help_of = |command: Option<&str>| output(cargo("run --quiet --package qar --").args(command).arg("--help"));
    let top = help_of(None)?;
    let listed = top.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let mut all = top.clone();
    for command in listed.filter_map(|line| line.split_whitespace().next()).filter(|&command| command != "help") {
        all += &format!("\n== qar {command} ==\n{}", help_of(Some(command))?);
    }
    Ok(all)
}
