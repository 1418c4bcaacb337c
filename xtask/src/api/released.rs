//! Compares today's snapshots with those of the release, and lists each promise that is broken.

use std::collections::BTreeMap;

use super::promises::{Offer, split_markers};
use super::{flags, promises};

/// The text of each snapshot, by the name of its crate, or `help`.
pub type Snapshots = BTreeMap<String, String>;

/// The lines of each public item, by its path.
type Surface = BTreeMap<String, Vec<String>>;

/// What users of `released` could rely on, and users of `current` cannot.
pub fn broken(released: &Snapshots, current: &Snapshots) -> Vec<String> {
    let mut broken = Vec::new();
    for name in released.keys() {
        let (before, now) = (offers(released, name), offers(current, name));
        for (path, offer) in &before {
            match now.get(path) {
                Some(new) => broken.extend(new.falls_short_of(offer).iter().map(|fault| format!("{path}: {fault}"))),
                None => broken.push(format!("{path}: is gone")),
            }
        }
    }
    broken
}

/// What each item of a crate offers, or each command of the binary.
fn offers(snapshots: &Snapshots, name: &str) -> BTreeMap<String, Offer> {
    if name == "help" {
        return flags::of_help(snapshots.get(name).map_or("", String::as_str));
    }
    let krate = name.replace('-', "_");
    let items = surface(snapshots, &krate).into_iter();
    items.map(|(path, lines)| (format!("{krate}::{path}"), promises::of_item(&lines))).collect()
}

/// A crate's items, with each re-export from another crate of the workspace replaced by what it stands for.
fn surface(snapshots: &Snapshots, krate: &str) -> Surface {
    let text = snapshots.get(&krate.replace('_', "-")).map_or("", String::as_str);
    let mut items = Surface::new();
    for (path, line) in text.lines().filter_map(|line| line.split_once(": ")) {
        let (markers, rest) = split_markers(line);
        let followed = rest.strip_prefix("use ").map(|source| follow(snapshots, source, path)).unwrap_or_default();
        if followed.is_empty() {
            items.entry(path.to_owned()).or_default().push(line.to_owned());
        }
        let markers: String = markers.iter().map(|marker| format!("#[{marker}] ")).collect();
        for (path, lines) in followed {
            items.entry(path).or_default().extend(lines.iter().map(|line| format!("{markers}{line}")));
        }
    }
    items
}

/// The items that `pub use source` makes public at `path`.
fn follow(snapshots: &Snapshots, source: &str, path: &str) -> Surface {
    let (krate, wanted) = source.split_once("::").unwrap_or((source, ""));
    let foreign = surface(snapshots, krate);
    if wanted.is_empty() && !foreign.is_empty() {
        let members = foreign.into_iter().map(|(own, lines)| (format!("{path}::{own}"), lines));
        return members.chain([(path.to_owned(), vec!["mod".to_owned()])]).collect();
    }
    let new_path = |own: &str| match wanted.strip_suffix('*') {
        Some(module) => Some(path.replace('*', own.strip_prefix(module)?)),
        None => {
            let rest = own.strip_prefix(wanted).filter(|rest| rest.is_empty() || rest.starts_with("::"))?;
            Some(format!("{path}{rest}"))
        }
    };
    foreign.into_iter().filter_map(|(own, lines)| Some((new_path(&own)?, lines))).collect()
}
