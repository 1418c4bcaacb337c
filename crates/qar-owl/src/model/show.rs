//! Axioms as text, in functional syntax with the inputs' prefixes.

use qar_formats::datatype::STRING;
use qar_term::Constant;

use super::{Id, Tree};
use crate::vocabulary::{PREFIXES, STAND_IN};

/// An axiom's text is cut off after this many bytes.
const LENGTH: usize = 600;
/// Later prefixes are not used for showing, since each name is tried against all.
const MOST: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct Prefixes(Vec<(String, String)>);

impl Default for Prefixes {
    fn default() -> Self {
        Self(PREFIXES.map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned())).into())
    }
}

impl Prefixes {
    /// Where inputs disagree on a prefix or on how to shorten a namespace, the first wins.
    pub(crate) fn add(&mut self, prefix: &str, iri: &str) {
        if self.0.len() < MOST && !iri.is_empty() && self.0.iter().all(|known| known.0 != prefix && known.1 != iri) {
            self.0.push((prefix.to_owned(), iri.to_owned()));
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str()))
    }

    pub(crate) fn shorten(&self, iri: &str) -> String {
        let iri = iri.strip_prefix(STAND_IN).unwrap_or(iri);
        let is_local =
            |local: &&str| !local.is_empty() && local.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        let splits =
            self.0.iter().filter_map(|(prefix, start)| Some((prefix, iri.strip_prefix(start).filter(is_local)?)));
        match splits.min_by_key(|(_, local)| local.len()) {
            Some((prefix, local)) => format!("{prefix}:{local}"),
            None => format!("<{}>", cut(iri)),
        }
    }

    pub(super) fn show(&self, tree: &Tree, root: Id) -> String {
        let mut text = String::new();
        // `None` closes a bracket.
        let mut todo = vec![Some(root)];
        while let Some(next) = todo.pop() {
            let Some(id) = next else {
                text.push(')');
                continue;
            };
            if !text.is_empty() && !text.ends_with('(') {
                text.push(' ');
            }
            if text.len() > LENGTH {
                return text + "…";
            }
            if let Some((construct, arguments)) = tree.as_apply(id) {
                text += construct.name();
                text.push('(');
                todo.push(None);
                todo.extend(arguments.iter().take(LENGTH).rev().copied().map(Some));
            } else if let Some(constant) = tree.as_leaf(id) {
                text += &self.constant(constant.as_deref());
            } else {
                text.extend(tree.as_number(id).map(|number| number.to_string()));
            }
        }
        text
    }

    pub(crate) fn constant(&self, constant: Constant<&str>) -> String {
        match constant {
            Constant::Name(iri) => self.shorten(iri),
            Constant::Unknown(label) => label.split_once('@').map_or(label, |(label, _)| label).to_owned(),
            Constant::Literal { lexical, datatype: STRING } => format!("{:?}", cut(lexical)),
            Constant::Literal { lexical, datatype } if datatype.starts_with('@') => {
                format!("{:?}{datatype}", cut(lexical))
            }
            Constant::Literal { lexical, datatype } => format!("{:?}^^{}", cut(lexical), self.shorten(datatype)),
        }
    }
}

fn cut(text: &str) -> String {
    let (start, rest) = text.split_at(text.floor_char_boundary(LENGTH));
    format!("{start}{}", if rest.is_empty() { "" } else { "…" })
}
