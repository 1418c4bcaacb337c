//! Axioms as trees, written in functional syntax for `qar` and HermiT, and in OWL/XML for Konclude.

use std::fmt;

pub const NAMESPACE: &str = "http://example.org/";
const PREFIXES: [(&str, &str); 4] = [
    ("", NAMESPACE),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    /// Its kind, such as `Class`, and its name. A name without a prefix is in [`NAMESPACE`].
    Name(&'static str, String),
    /// Its text and its datatype.
    Literal(&'static str, &'static str),
    /// The first argument of a cardinality restriction.
    Count(usize),
    /// A facet and its literal.
    Facet(&'static str, Box<Tree>),
    /// Without a keyword, it is one of the two lists of a key.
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

pub fn data_property(name: &str) -> Tree {
    Tree::Name("DataProperty", name.to_owned())
}

pub fn datatype(name: &str) -> Tree {
    Tree::Name("Datatype", name.to_owned())
}

pub fn individual(name: &str) -> Tree {
    Tree::Name("NamedIndividual", name.to_owned())
}

pub fn some(property: &Tree, filler: Tree) -> Tree {
    apply("ObjectSomeValuesFrom", [property.clone(), filler])
}

fn iri(name: &str) -> String {
    let (prefix, local) = name.split_once(':').unwrap_or(("", name));
    let namespace = PREFIXES.iter().find(|known| known.0 == prefix).map_or(NAMESPACE, |known| known.1);
    format!("{namespace}{local}")
}

impl Tree {
    /// The keyword or the name, and the arguments.
    pub fn parts(&self) -> (&str, &[Tree]) {
        match self {
            Self::Apply(keyword, arguments) => (keyword, arguments),
            Self::Name(_, name) => (name, &[]),
            _ => ("", &[]),
        }
    }

    /// Itself and all arguments at any depth, but not the literals of facets.
    pub fn subtrees(&self) -> Vec<&Tree> {
        [self].into_iter().chain(self.parts().1.iter().flat_map(Self::subtrees)).collect()
    }

    pub fn xml(&self) -> String {
        let all = |arguments: &[Tree]| arguments.iter().map(Self::xml).collect::<String>();
        match self {
            Self::Name(kind, name) => format!("<owl:{kind} IRI=\"{}\"/>", iri(name)),
            Self::Literal(text, datatype) => {
                format!("<owl:Literal datatypeIRI=\"{}\">{text}</owl:Literal>", iri(datatype))
            }
            Self::Count(count) => format!(" cardinality=\"{count}\""),
            Self::Facet(facet, value) => {
                format!("<owl:FacetRestriction facet=\"{}\">{}</owl:FacetRestriction>", iri(facet), value.xml())
            }
            Self::Apply("", arguments) => all(arguments),
            Self::Apply(keyword, arguments) => {
                let (attributes, children) = arguments.split_at(usize::from(matches!(arguments[0], Self::Count(_))));
                format!("<owl:{keyword}{}>{}</owl:{keyword}>", all(attributes), all(children))
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(_, name) => write!(f, "{}{name}", if name.contains(':') { "" } else { ":" }),
            Self::Literal(text, datatype) => write!(f, "\"{text}\"^^{datatype}"),
            Self::Count(count) => write!(f, "{count}"),
            Self::Facet(facet, value) => write!(f, "{facet} {value}"),
            Self::Apply("Declaration", names) if let [name @ Self::Name(kind, _)] = names.as_slice() => {
                write!(f, "Declaration({kind}({name}))")
            }
            Self::Apply(keyword, arguments) => {
                write!(f, "{keyword}({})", Vec::from_iter(arguments.iter().map(Self::to_string)).join(" "))
            }
        }
    }
}

/// An ontology in functional syntax.
pub fn functional(axioms: &[Tree]) -> String {
    let prefixes = PREFIXES.map(|(prefix, namespace)| format!("Prefix({prefix}:=<{namespace}>)\n")).concat();
    format!("{prefixes}Ontology(\n{})\n", axioms.iter().map(|axiom| format!("  {axiom}\n")).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_counts_and_facets_in_both_syntaxes() {
        let facet = Tree::Facet("xsd:length", Box::new(Tree::Literal("1", "xsd:integer")));
        let range = apply("DatatypeRestriction", [datatype("xsd:string"), facet]);
        let tree = apply("DataMinCardinality", [Tree::Count(2), data_property("p"), range]);
        let expected = r#"DataMinCardinality(2 :p DatatypeRestriction(xsd:string xsd:length "1"^^xsd:integer))"#;
        assert_eq!(tree.to_string(), expected);
        let start = r#"<owl:DataMinCardinality cardinality="2"><owl:DataProperty IRI="http://example.org/p"/>"#;
        assert!(tree.xml().starts_with(start));
        assert!(tree.xml().contains(r#"facet="http://www.w3.org/2001/XMLSchema#length"><owl:Literal"#));
    }
}
