//! The input formats, and the extensions that stand for them.

use std::fmt;
use std::path::Path;

/// The syntax of an input.
///
/// ```
/// use qar_load::Format;
///
/// assert_eq!(Format::of_path("data/Lives.CSV.gz"), Some(Format::Csv));
/// assert_eq!(Format::named("ttl"), Some(Format::Turtle));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// TPTP's `fof` and `cnf`.
    Tptp,
    /// DLGP 2.1, with disjunctive heads.
    Dlgp,
    /// ChaseBench's dependencies and queries.
    ChaseBench,
    /// A table of facts, separated by commas or semicolons.
    Csv,
    /// A table of facts, separated by tabs.
    Tsv,
    /// OWL 2 in the syntax that its content shows.
    Owl,
    /// RDF/XML.
    RdfXml,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// OWL 2's functional syntax.
    OwlFunctional,
    /// OWL/XML.
    OwlXml,
    /// A SPARQL `SELECT` or `ASK`.
    Sparql,
    /// OWL 2's Manchester syntax.
    OwlManchester,
    /// TriG. Its graphs are read as their union.
    TriG,
    /// N-Quads. Its graphs are read as their union.
    NQuads,
    /// JSON-LD, without remote contexts. Its graphs are read as their union.
    JsonLd,
}

/// Each format with its name and its extensions.
const FORMATS: [(Format, &str, &[&str]); 16] = [
    (Format::Tptp, "tptp", &["p", "ax", "tptp"]),
    (Format::Dlgp, "dlgp", &["dlgp", "dlp"]),
    (Format::ChaseBench, "chasebench", &["txt"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Tsv, "tsv", &["tsv"]),
    (Format::Owl, "owl", &["owl"]),
    (Format::RdfXml, "rdfxml", &["rdf"]),
    (Format::Turtle, "turtle", &["ttl"]),
    (Format::NTriples, "ntriples", &["nt"]),
    (Format::OwlFunctional, "ofn", &["ofn"]),
    (Format::OwlXml, "owx", &["owx"]),
    (Format::Sparql, "sparql", &["rq", "sparql"]),
    (Format::OwlManchester, "omn", &["omn"]),
    (Format::TriG, "trig", &["trig"]),
    (Format::NQuads, "nquads", &["nq"]),
    (Format::JsonLd, "jsonld", &["jsonld"]),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|row| row.0)
    }

    /// The format of this name or extension, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|format| format.name().eq_ignore_ascii_case(name)).or_else(|| Self::of_extension(name))
    }

    /// The format that the path's extension stands for, in any letter case and before any `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::of_extension(unpacked(path.as_ref()).extension()?.to_str()?)
    }

    fn of_extension(extension: &str) -> Option<Self> {
        Self::all().find(|format| format.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension)))
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// Its extensions, in lower case and without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        FORMATS[self as usize].2
    }

    /// Whether a file of this format holds the facts of the predicate that it is named after.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv)
    }

    /// Whether it is a syntax of OWL, RDF or SPARQL.
    #[doc(hidden)]
    pub fn is_semantic_web(self) -> bool {
        !self.is_table() && !matches!(self, Self::Tptp | Self::Dlgp | Self::ChaseBench)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The name of the file that `path` unpacks to.
pub(crate) fn unpacked(path: &Path) -> &Path {
    let packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    Path::new(if packed { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

#[test]
fn each_format_stands_in_its_own_row() {
    assert!(Format::all().enumerate().all(|(row, format)| format as usize == row));
}
