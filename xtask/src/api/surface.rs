//! Which items of a crate can be reached from outside it.

use std::collections::BTreeSet;
use std::path::Path;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{Item, UseTree};

use super::items;
use crate::Outcome;

/// Every item of a crate, with the path of its module.
type Items = Vec<(Vec<String>, Item)>;

/// The crate's public API: one line for each item, field, variant, method and implemented trait, sorted.
pub fn of_crate(lib: &Path) -> Outcome<String> {
    let mut all = Items::new();
    collect(parse(lib)?, lib.parent().unwrap_or(lib), &[], &mut all)?;
    Ok(of_items(&all))
}

/// The same for a crate in one text.
#[cfg(test)]
pub fn of_source(source: &str) -> String {
    let mut all = Items::new();
    collect(syn::parse_file(source).unwrap().items, Path::new(""), &[], &mut all).unwrap();
    of_items(&all)
}

fn of_items(all: &Items) -> String {
    let mut lines = BTreeSet::new();
    export_module(all, &[], "", &mut lines);
    lines.into_iter().map(|line| line + "\n").collect()
}

fn parse(file: &Path) -> Outcome<Vec<Item>> {
    let read = || -> Outcome<syn::File> { Ok(syn::parse2(without_bodies(std::fs::read_to_string(file)?.parse()?))?) };
    Ok(read().map_err(|error| format!("{}: {error}", file.display()))?.items)
}

/// Empties each function's body, since `syn` rejects some patterns that the compiler takes.
fn without_bodies(tokens: TokenStream) -> TokenStream {
    let (mut after_fn, mut in_signature) = (false, false);
    let strip = |token: TokenTree| {
        in_signature |= after_fn && matches!(token, TokenTree::Ident(_));
        after_fn = matches!(&token, TokenTree::Ident(word) if word == "fn");
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                let inside =
                    if std::mem::take(&mut in_signature) { TokenStream::new() } else { without_bodies(group.stream()) };
                Group::new(Delimiter::Brace, inside).into()
            }
            token => token,
        }
    };
    tokens.into_iter().map(strip).collect()
}

fn collect(content: Vec<Item>, folder: &Path, module: &[String], all: &mut Items) -> Outcome {
    for mut item in content {
        if let Item::Mod(inner) = &mut item {
            if items::markers(&inner.attrs).contains("cfg(test)") {
                continue;
            }
            let name = inner.ident.to_string();
            let (file, folder) = (folder.join(format!("{name}.rs")), folder.join(&name));
            let content = match inner.content.take() {
                Some((_, content)) => content,
                None => parse(&if file.is_file() { file } else { folder.join("mod.rs") })?,
            };
            collect(content, &folder, &[module, &[name]].concat(), all)?;
        }
        all.push((module.to_vec(), item));
    }
    Ok(())
}

/// Lists what `module` makes public, under the public path `prefix`.
fn export_module(all: &Items, module: &[String], prefix: &str, lines: &mut BTreeSet<String>) {
    for name in public_names(all, module) {
        export(all, module, &name, &format!("{prefix}{name}"), lines);
    }
}

fn public_names(all: &Items, module: &[String]) -> Vec<String> {
    let own = all.iter().filter(|(place, item)| place == module && items::is_public(item));
    own.flat_map(|(_, item)| match item {
        Item::Use(import) => imports(&import.tree, &[]).into_iter().map(|(name, _)| name).collect(),
        _ => Vec::from_iter(items::name(item)),
    })
    .collect()
}

/// Lists the item that `name` means in `module`, following `use`.
fn export(all: &Items, module: &[String], name: &str, path: &str, lines: &mut BTreeSet<String>) {
    for (_, item) in all.iter().filter(|(place, item)| place == module && items::is_public(item)) {
        if let Item::Use(import) = item {
            for (_, source) in imports(&import.tree, &[]).into_iter().filter(|(alias, _)| alias == name) {
                match (locate(all, module, &source[..source.len() - 1]), source.last()) {
                    (Some(home), _) if name == "*" => export_module(all, &home, path.trim_end_matches('*'), lines),
                    (Some(home), Some(original)) if source.len() > 1 && (home != module || original != name) => {
                        export(all, &home, original, path, lines);
                    }
                    _ => drop(lines.insert(format!(
                        "{path}: {}use {}",
                        items::markers(&import.attrs),
                        source.join("::")
                    ))),
                }
            }
        } else if items::name(item).is_some_and(|own| own == name) {
            let members = all.iter().flat_map(|(_, block)| items::implemented(block, name));
            lines.extend(items::describe(item).into_iter().chain(members).map(|line| format!("{path}: {line}")));
            if let Item::Mod(_) = item {
                export_module(all, &[module, &[name.to_owned()]].concat(), &format!("{path}::"), lines);
            }
        }
    }
}

/// The module of this crate that `path` means in `module`. Another crate's is `None`.
fn locate(all: &Items, module: &[String], path: &[String]) -> Option<Vec<String>> {
    let mut place = module.to_vec();
    for segment in path {
        match segment.as_str() {
            "crate" => place.clear(),
            "super" => drop(place.pop()),
            "self" => {}
            _ => place.push(segment.clone()),
        }
    }
    all.iter().any(|(known, _)| *known == place).then_some(place)
}

/// Each name that a `use` brings in, with the path that it stands for.
fn imports(tree: &UseTree, prefix: &[String]) -> Vec<(String, Vec<String>)> {
    let extended = |last: String| [prefix, &[last]].concat();
    match tree {
        UseTree::Path(path) => imports(&path.tree, &extended(path.ident.to_string())),
        UseTree::Name(name) => vec![(name.ident.to_string(), extended(name.ident.to_string()))],
        UseTree::Rename(name) => vec![(name.rename.to_string(), extended(name.ident.to_string()))],
        UseTree::Glob(_) => vec![("*".into(), extended("*".into()))],
        UseTree::Group(group) => group.items.iter().flat_map(|tree| imports(tree, prefix)).collect(),
    }
}

#[test]
fn lists_what_is_reachable_and_nothing_else() {
    let source = "
        mod inner {
            #[derive(Clone)] pub struct Shown { pub open: u8, closed: u8 }
            pub struct Hidden;
            impl Shown { pub fn get(&self, key: &str) -> Option<u8> { None } fn private() {} }
            impl Shown { #[doc(hidden)] pub fn plumbing() {} }
        }
        pub use inner::Shown as Named;
        #[doc(hidden)] pub use inner::Hidden;
        pub use other::Thing;
        pub use other as whole;";
    let expected = "Named: #[derive(Clone)] struct Shown\nNamed: field open: u8\n\
                    Named: fn get(&self, key: &str) -> Option<u8>\nNamed: has private fields\nThing: use other::Thing\n\
                    whole: use other\n";
    assert_eq!(of_source(source), expected);
}
