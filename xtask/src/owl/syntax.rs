//! Axioms as trees, written in functional syntax for `qar` and in OWL/XML for Konclude.

use std::fmt;

pub const NAMESPACE: &str = "http://example.org/";
const OWL: &str = "http://www.w3.org/2002/07/owl#";

#[derive(Clone, Debug)]
pub enum Tree {
    /// Its kind, such as `Class`, and its local name.
    Name(&'static str, String),
    Apply(&'static str, Vec<Tree>),
}

pub fn apply(keyword: &'static str, arguments: impl Into<Vec<Tree>>) -> Tree {
    Tree::Apply(keyword, arguments.into())
}

pub fn class(name: &str) -> Tree {
    Tree::Name("Class", name.to_owned())
}

pub fn property(name: &str) -> Tree {
    Tree::Name("ObjectProperty", name.to_owned())
}

pub fn individual(name: &str) -> Tree {
    Tree::Name("NamedIndividual", name.to_owned())
}

fn is_reserved(name: &str) -> bool {
    matches!(name, "Thing" | "Nothing")
}

impl Tree {
    pub fn xml(&self) -> String {
        match self {
            Self::Name(kind, name) => {
                format!("<owl:{kind} IRI=\"{}{name}\"/>", if is_reserved(name) { OWL } else { NAMESPACE })
            }
            Self::Apply(keyword, arguments) => {
                format!("<owl:{keyword}>{}</owl:{keyword}>", arguments.iter().map(Self::xml).collect::<String>())
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(_, name) => write!(f, "{}:{name}", if is_reserved(name) { "owl" } else { "" }),
            Self::Apply("Declaration", names) if let [name @ Self::Name(kind, _)] = names.as_slice() => {
                write!(f, "Declaration({kind}({name}))")
            }
            Self::Apply(keyword, arguments) => {
                write!(f, "{keyword}({})", Vec::from_iter(arguments.iter().map(Self::to_string)).join(" "))
            }
        }
    }
}

pub fn functional(axioms: &[Tree]) -> String {
    format!(
        "Prefix(:=<{NAMESPACE}>) Ontology(\n{})\n",
        axioms.iter().map(|axiom| format!("  {axiom}\n")).collect::<String>()
    )
}
