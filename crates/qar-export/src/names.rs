//! Names that a target can hold and tell apart.

use hashbrown::{HashMap, HashSet};

/// What a target asks of a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// Makes a name acceptable. One that it leaves alone wins over others of its spelling.
    pub clean: fn(&str) -> String,
    pub ignores_case: bool,
    /// In bytes.
    pub longest: usize,
}

impl Style {
    /// Predicates of clingo.
    pub const IDENTIFIER: Self = Self { clean: identifier, ignores_case: false, longest: 200 };
    /// Predicates of Nemo, which reads `float`, `Max` and dozens more as functions, whatever their case.
    pub const PREFIXED: Self = Self { clean: |name| format!("p_{}", word(name)), ignores_case: false, longest: 200 };
    /// Files that the user has, without their extension.
    pub const INPUT_FILE: Self = Self { clean: file_stem, ignores_case: false, longest: 200 };
    /// Files that a script writes, on file systems of any kind.
    pub const OUTPUT_FILE: Self = Self { clean: portable_stem, ignores_case: true, longest: 200 };
}

/// One namespace of a target.
#[derive(Debug)]
pub(crate) struct Names {
    style: Style,
    taken: HashSet<String>,
}

impl Names {
    pub fn new(style: Style) -> Self {
        Self { style, taken: HashSet::new() }
    }

    /// Keeps later names off this one.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(self.key(name));
    }

    /// A new name for each of `wanted`: itself if possible, else its nearest spelling, else that with a number.
    ///
    /// Of two that the target confuses, neither keeps its name, so neither is ever read in place of the other.
    pub fn assign(&mut self, wanted: &[impl AsRef<str>]) -> Vec<String> {
        let clean = |name: &str| cut(&(self.style.clean)(name), self.style.longest).to_owned();
        let mut names: Vec<String> = wanted.iter().map(|name| clean(name.as_ref())).collect();
        let mut rivals: HashMap<String, (usize, usize)> = HashMap::new();
        for (name, wanted) in names.iter().zip(wanted) {
            let (all, unchanged) = rivals.entry(self.key(name)).or_default();
            *all += 1;
            *unchanged += usize::from(name == wanted.as_ref());
        }
        let mut losers = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let key = self.key(name);
            let (all, unchanged) = rivals[&key];
            let wins = all == 1 || (unchanged == 1 && name == wanted[index].as_ref());
            if !(wins && self.taken.insert(key)) {
                losers.push(index);
            }
        }
        losers.sort_by_key(|&index| wanted[index].as_ref());
        let mut counters: HashMap<String, usize> = HashMap::new();
        for index in losers {
            let stem = self.stem(wanted[index].as_ref());
            let counter = counters.entry(self.key(&stem)).or_default();
            names[index] = self.numbered(&stem, counter);
        }
        names
    }

    /// A new name for one thing.
    pub fn assign_one(&mut self, wanted: &str) -> String {
        self.assign(&[wanted]).concat()
    }

    /// What stands before a name's number. A long IRI is known by its end. The stem stays well below the limit, since
    /// PostgreSQL runs out of names for its array types when many tables differ in their last few bytes only.
    fn stem(&self, wanted: &str) -> String {
        let room = self.style.longest - 20;
        let name = if wanted.len() > room { &local_part(wanted, |_| true) } else { wanted };
        cut(&(self.style.clean)(name), room).to_owned()
    }

    fn numbered(&mut self, stem: &str, counter: &mut usize) -> String {
        loop {
            *counter += 1;
            let name = format!("{stem}_{counter}");
            if self.taken.insert(self.key(&name)) {
                return name;
            }
        }
    }

    fn key(&self, name: &str) -> String {
        if self.style.ignores_case { name.to_lowercase() } else { name.to_owned() }
    }
}

fn cut(name: &str, bytes: usize) -> &str {
    &name[..name.floor_char_boundary(bytes)]
}

/// The end of an IRI, or else the whole name, with `_` for each character that is not `allowed`.
fn local_part(name: &str, allowed: fn(char) -> bool) -> String {
    let end = name.rsplit(['#', '/']).find(|part| !part.is_empty()).filter(|_| name.contains(':'));
    end.unwrap_or(name).chars().map(|character| if allowed(character) { character } else { '_' }).collect()
}

/// A name made of ASCII letters, digits and `_`.
pub(crate) fn word(name: &str) -> String {
    local_part(name, |character| character.is_ascii_alphanumeric())
}

fn identifier(name: &str) -> String {
    let word = word(name);
    let reserved = ["not", "true", "false"].contains(&word.as_str());
    if word.starts_with(|first: char| first.is_ascii_lowercase()) && !reserved { word } else { format!("p_{word}") }
}

/// Spark reads a path as a pattern and skips files that start with `_` or `.`; Nemo's paths cannot hold `"`.
fn file_stem(name: &str) -> String {
    let stem = local_part(name, |character| character.is_alphanumeric() || " !$&'()+-.;=@".contains(character));
    if stem.starts_with(char::is_alphanumeric) { stem } else { format!("p{stem}") }
}

/// Nemo changes any other name of a file that it writes, as Windows would need.
fn portable_stem(name: &str) -> String {
    let part = local_part(name, |character| character.is_alphanumeric() || character == '-');
    let words = part.split('_').map(|word| word.trim_matches('-')).filter(|word| !word.is_empty());
    let stem = Vec::from_iter(words).join("_");
    let device = stem.trim_end_matches(char::is_numeric).to_lowercase();
    if stem.is_empty() || ["con", "prn", "aux", "nul", "com", "lpt"].contains(&device.as_str()) {
        format!("p{stem}")
    } else {
        stem
    }
}
