//! What the text of `--help` lets a script rely on: commands, arguments, flags and their values, but no wording.

use std::collections::BTreeMap;

use super::promises::Offer;

/// Flags are indented by no more than this, and the lines that go on describing one by more.
const FLAG_INDENT: usize = 6;

/// The offer of each command.
pub fn of_help(help: &str) -> BTreeMap<String, Offer> {
    let mut sections = help.split("\n== ");
    let top = sections.next().map(|text| ("qar", text));
    let commands = top.into_iter().chain(sections.filter_map(|section| section.split_once(" ==\n")));
    commands.map(|(command, text)| (command.to_owned(), of_command(text))).collect()
}

fn of_command(text: &str) -> Offer {
    let mut offer = Offer::default();
    if let Some(usage) = text.lines().find_map(|line| line.strip_prefix("Usage: ")) {
        add_usage(&mut offer, usage);
    }
    let mut arguments = 0;
    for entry in entries(text) {
        let (head, description) = entry.split_once("  ").unwrap_or((&entry, ""));
        let name = if head.starts_with('-') {
            add_flag(&mut offer, head)
        } else {
            arguments += 1;
            format!("argument {arguments}")
        };
        for value in possible_values(description) {
            offer.give(format!("{name} {value}"));
        }
        // A default of several words is prose, which may be reworded.
        if let Some(default) = bracketed(description, "default").filter(|default| !default.contains(' ')) {
            offer.give(format!("{name} defaults to {default}"));
        }
    }
    offer
}

/// The usage line has each argument, and each flag that must be given.
fn add_usage(offer: &mut Offer, usage: &str) {
    let mut words = usage.split(' ').filter(|&word| word != "[OPTIONS]").peekable();
    let mut position = 0;
    while let Some(word) = words.next() {
        if word.starts_with('-') {
            offer.ask(format!("`{word}`"));
            words.next_if(|value| value.starts_with('<'));
        } else if word.starts_with(['<', '[']) {
            position += 1;
            offer.give(format!("argument {position}"));
            if word.ends_with("...") {
                offer.give(format!("argument {position}, repeated"));
            }
            if word.starts_with('<') {
                offer.ask(format!("argument {position}"));
            }
        }
    }
}

/// Takes a head such as `-o, --output <FILE>`, and returns the long name.
fn add_flag(offer: &mut Offer, head: &str) -> String {
    let names: Vec<_> = head.split([' ', ',', '[', '=', '.']).filter(|word| word.starts_with('-')).collect();
    let long = names.last().copied().unwrap_or_default();
    for short in names.iter().filter(|&&name| name != long) {
        offer.give(format!("{short} for {long}"));
    }
    if head.contains('<') {
        offer.give(format!("{long} VALUE"));
    }
    if !head.contains('<') || head.contains('[') {
        offer.give(long);
    }
    long.to_owned()
}

/// Each flag or argument with its description, on one line.
fn entries(text: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    let mut is_open = false;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let content = line.trim_start();
        let indent = line.len() - content.len();
        if indent <= FLAG_INDENT {
            is_open = indent > 0 && content.starts_with(['-', '<', '[']);
            entries.extend(is_open.then(|| content.to_owned()));
        } else if let Some(entry) = entries.last_mut().filter(|_| is_open) {
            entry.extend(["  ", content]);
        }
    }
    entries
}

/// clap lists them in brackets, or one to a line if they have descriptions.
fn possible_values(description: &str) -> Vec<&str> {
    if let Some(list) = bracketed(description, "possible values") {
        return list.split(',').map(str::trim).collect();
    }
    let listed = description.split_once("Possible values:").unwrap_or_default().1;
    listed.split("  - ").skip(1).filter_map(|value| value.split([':', ' ']).next()).collect()
}

fn bracketed<'a>(description: &'a str, label: &str) -> Option<&'a str> {
    Some(description.split_once(&format!("[{label}: "))?.1.split_once(']')?.0)
}
