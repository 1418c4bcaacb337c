//! What the snapshot lines of one item let its users rely on, in a form that harmless edits do not change.

use std::collections::{BTreeMap, BTreeSet};

/// What an item, or a command of the binary, gives to its users and asks of them.
#[derive(Debug, Default)]
pub struct Offer {
    /// Each thing that a user can do, with the `cfg` conditions under which it exists. There may be more later.
    gives: BTreeMap<String, BTreeSet<String>>,
    /// Each thing that a user must write, such as a match arm or a trait's method. There may be fewer later.
    asks: BTreeSet<String>,
}

impl Offer {
    pub fn give(&mut self, promise: impl Into<String>) {
        self.give_if(promise, &[]);
    }

    fn give_if(&mut self, promise: impl Into<String>, markers: &[&str]) {
        let conditions = markers.iter().filter(|marker| marker.starts_with("cfg("));
        self.gives.insert(promise.into(), conditions.map(|&marker| marker.to_owned()).collect());
    }

    pub fn ask(&mut self, duty: impl Into<String>) {
        self.asks.insert(duty.into());
    }

    /// The ways in which code that was written for `released` can stop working.
    pub fn falls_short_of(&self, released: &Self) -> Vec<String> {
        let mut faults = Vec::new();
        for (promise, before) in &released.gives {
            match self.gives.get(promise) {
                Some(now) => faults.extend(now.difference(before).map(|cfg| format!("`{promise}` now needs {cfg}"))),
                None => faults.push(format!("`{promise}` is gone or changed")),
            }
        }
        faults.extend(self.asks.difference(&released.asks).map(|duty| format!("users must now write {duty}")));
        faults
    }
}

/// The offer of the item that has these lines in a snapshot.
pub fn of_item(lines: &[String]) -> Offer {
    let lines: Vec<_> = lines.iter().map(|line| split_markers(line)).collect();
    let header = lines.iter().find_map(|(markers, line)| Some((markers, type_header(line)?)));
    let name = header.map_or("", |(_, (_, name, _))| name);
    let is_open = header.is_some_and(|(markers, _)| markers.contains(&"non_exhaustive"))
        || lines.iter().any(|(_, line)| *line == "has private fields");

    let mut item = Item { offer: Offer::default(), name, is_open };
    for (markers, line) in &lines {
        item.add(markers, line);
    }
    item.offer
}

struct Item<'a> {
    offer: Offer,
    /// The type's own name, or nothing if the item is no type.
    name: &'a str,
    /// Whether users are kept from listing all its fields or variants.
    is_open: bool,
}

impl Item<'_> {
    fn add(&mut self, markers: &[&str], line: &str) {
        if let Some((keyword, _, rest)) = type_header(line) {
            self.header(markers, keyword, rest);
        } else if let Some(variant) = line.strip_prefix("variant ") {
            self.variant(markers, variant);
        } else if let Some(member) = line.strip_prefix("required ") {
            self.offer.ask(format!("`{}`", member_name(member)));
            self.member(member);
        } else if let Some(member) = line.strip_prefix("provided ") {
            self.member(member);
        } else if line.starts_with("impl") {
            self.offer.give_if(self.implementation(line), markers);
        } else if line != "has private fields" {
            if line.starts_with("field ") && !self.is_open {
                self.offer.ask(format!("`{}`", member_name(line)));
            }
            self.signature(markers, line);
        }
    }

    fn header(&mut self, markers: &[&str], keyword: &str, rest: &str) {
        self.offer.give_if(format!("{keyword}{}", self.plain(rest)), markers);
        if !self.is_open && matches!(keyword, "struct" | "enum") {
            self.offer.give(format!("exhaustive {keyword}"));
        }
        let derives = markers.iter().filter_map(|marker| marker.strip_prefix("derive(")?.strip_suffix(')'));
        for derived in derives.flat_map(split_list) {
            if derived.ends_with("Error") {
                self.offer.give_if("impl Display", markers);
                self.offer.give_if("impl error::Error", markers);
            } else {
                self.offer.give_if(format!("impl {}", self.plain(derived)), markers);
            }
        }
    }

    fn variant(&mut self, markers: &[&str], variant: &str) {
        let (name, fields) = variant.strip_suffix(')').and_then(|all| all.split_once('(')).unwrap_or((variant, ""));
        self.offer.give_if(format!("variant {name}"), markers);
        if !self.is_open {
            self.offer.ask(format!("a match arm for `{name}`"));
        }
        let mut labels = BTreeSet::new();
        for (position, field) in split_list(fields).into_iter().enumerate() {
            let (own_markers, field) = split_markers(field);
            let (label, ty) = split_label(field);
            let (label, ty) = (label.map_or(position.to_string(), str::to_owned), self.plain(ty));
            self.offer.give_if(format!("{name}.{label}: {ty}"), markers);
            if own_markers.contains(&"from") {
                self.offer.give_if(format!("impl From<{ty}>"), markers);
            }
            labels.insert(label);
        }
        if !markers.contains(&"non_exhaustive") {
            self.offer.give(format!("{name} with exactly the fields ({})", Vec::from_iter(labels).join(", ")));
        }
    }

    fn member(&mut self, member: &str) {
        let (markers, line) = split_markers(member);
        self.signature(&markers, line);
    }

    /// A function without the names of its parameters, or any other line as it is.
    fn signature(&mut self, markers: &[&str], line: &str) {
        let line = self.plain(line);
        let function = line.strip_prefix("const ").filter(|rest| rest.starts_with("fn ")).unwrap_or(&line);
        if function != line {
            self.offer.give_if(format!("const {}", member_name(function)), markers);
        }
        let Some((start, parameters, end)) = split_parameters(function) else {
            return self.offer.give_if(line.as_str(), markers);
        };
        let types: Vec<_> = split_list(parameters).into_iter().map(|parameter| split_label(parameter).1).collect();
        self.offer.give_if(format!("{start}({}){end}", types.join(", ")), markers);
    }

    /// A trait that is implemented by hand reads like one that is derived.
    fn implementation(&self, line: &str) -> String {
        let line = self.plain(line).replace("impl<'a> ", "impl ");
        let short = [" for Self", " for Self<'_>", " for Self<'a>"].iter().find_map(|end| line.strip_suffix(end));
        short.unwrap_or(&line).to_owned()
    }

    /// The text with each path in it shortened, so that it does not depend on the imports of a file.
    fn plain(&self, text: &str) -> String {
        let mut result = String::new();
        let mut rest = text;
        while !rest.is_empty() {
            let (path, after) = rest.split_at(path_length(rest));
            let short = short_path(path);
            result += if !short.is_empty() && short == self.name { "Self" } else { short };
            let mut after = after.chars();
            result.extend(after.next());
            rest = after.as_str();
        }
        result
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the path, such as `std::fmt::Display`, that starts the text.
fn path_length(text: &str) -> usize {
    let run = text.split(|c| !is_in_word(c) && c != ':').next().unwrap_or_default();
    run.trim_end_matches(':').len()
}

/// The last segment, and the one before it where the standard library has several items of that name.
fn short_path(path: &str) -> &str {
    let Some((modules, last)) = path.rsplit_once("::") else { return path };
    let module = modules.rsplit("::").next().unwrap_or_default();
    let is_ours = ["crate", "super", "self", "qar"].iter().any(|start| path.starts_with(start));
    let is_ambiguous = matches!((module, last), ("io" | "fmt" | "error", "Error" | "Result") | ("fmt", "Write"));
    if (is_ambiguous && !is_ours) || module.starts_with(char::is_uppercase) {
        &path[modules.len() - module.len()..]
    } else {
        last
    }
}

/// The keyword, the name and the rest of a line such as `struct Answers<'a>`.
fn type_header(line: &str) -> Option<(&str, &str, &str)> {
    let (keyword, rest) = line.split_once(' ')?;
    let (name, rest) = rest.split_at(path_length(rest));
    matches!(keyword, "struct" | "enum" | "trait" | "type").then_some((keyword, name, rest))
}

/// The keyword and the name of a member, such as `fn len`.
fn member_name(member: &str) -> &str {
    split_markers(member).1.split(['(', '<', ':']).next().unwrap_or_default().trim_end()
}

/// The content of each `#[…]` that starts the line, and the rest.
pub fn split_markers(mut line: &str) -> (Vec<&str>, &str) {
    let mut markers = Vec::new();
    while let Some((marker, rest)) = line.strip_prefix("#[").and_then(|rest| rest.split_once("] ")) {
        markers.push(marker);
        line = rest;
    }
    (markers, line)
}

/// The name and the type of a field or a parameter.
fn split_label(field: &str) -> (Option<&str>, &str) {
    match outermost(field).find(|&(place, _)| field[place..].starts_with(": ")) {
        Some((place, _)) => (Some(&field[..place]), &field[place + 2..]),
        None => (None, field),
    }
}

/// What stands before, between and after the brackets of a function's parameters.
fn split_parameters(function: &str) -> Option<(&str, &str, &str)> {
    function.strip_prefix("fn ")?;
    let mut brackets = outermost(function).filter(|&(_, c)| matches!(c, '(' | ')')).map(|(place, _)| place);
    let (open, close) = (brackets.next()?, brackets.next()?);
    Some((&function[..open], &function[open + 1..close], &function[close + 1..]))
}

fn split_list(list: &str) -> Vec<&str> {
    let commas = outermost(list).filter(|&(_, c)| c == ',').map(|(place, _)| place);
    let mut members = Vec::new();
    let mut start = 0;
    for end in commas.chain([list.len()]) {
        members.push(list[start..end].trim());
        start = end + 1;
    }
    members.retain(|member| !member.is_empty());
    members
}

/// The characters that no bracket encloses, with their places.
fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0_usize;
    text.char_indices().filter(move |&(place, c)| {
        if matches!(c, ')' | ']') || (c == '>' && !text[..place].ends_with('-')) {
            depth = depth.saturating_sub(1);
        }
        let is_outside = depth == 0;
        depth += usize::from(matches!(c, '(' | '[' | '<'));
        is_outside
    })
}
