//! Every parser that we wrote.

use super::{formats, owl};

pub struct Target {
    pub name: &'static str,
    /// A folder of the checkout, and the extensions of the samples in it.
    pub folder: &'static str,
    pub extensions: &'static [&'static str],
    /// Says whether the input was accepted. It panics if something does not hold that should.
    pub run: fn(&[u8]) -> bool,
}

const FORMATS: &str = "crates/qar-formats/tests/samples";
const OWL: &str = "crates/qar-owl/tests/samples";

pub const TARGETS: &[Target] = &[
    Target { name: "tptp", folder: FORMATS, extensions: &["p"], run: formats::tptp },
    Target { name: "dlgp", folder: FORMATS, extensions: &["dlgp"], run: formats::dlgp },
    Target { name: "chasebench", folder: FORMATS, extensions: &["txt"], run: formats::chasebench },
    Target { name: "csv", folder: FORMATS, extensions: &["csv", "tsv"], run: formats::csv },
    Target {
        name: "mapping",
        folder: "crates/qar-export/tests/samples",
        extensions: &["map"],
        run: super::export::mapping,
    },
    Target { name: "saved", folder: FORMATS, extensions: &["qar"], run: formats::saved },
    Target { name: "functional", folder: OWL, extensions: &["ofn"], run: owl::ontology },
    Target { name: "owl-xml", folder: OWL, extensions: &["owx"], run: owl::ontology },
    Target { name: "rdf", folder: OWL, extensions: &["rdf", "ttl"], run: owl::ontology },
    Target { name: "n-triples", folder: OWL, extensions: &["nt"], run: owl::n_triples },
    Target { name: "n-quads", folder: OWL, extensions: &["nq"], run: owl::n_quads },
    Target { name: "trig", folder: OWL, extensions: &["trig"], run: owl::trig },
    Target { name: "manchester", folder: OWL, extensions: &["omn"], run: owl::ontology },
    Target { name: "json-ld", folder: OWL, extensions: &["jsonld"], run: owl::ontology },
    Target { name: "catalog", folder: OWL, extensions: &["xml"], run: owl::catalog },
    Target { name: "sparql", folder: OWL, extensions: &["rq"], run: owl::sparql },
    Target {
        name: "proof",
        folder: "crates/qar-check/tests/samples",
        extensions: &["proof"],
        run: super::proof::proof,
    },
    Target {
        name: "model",
        folder: "crates/qar-check/tests/samples",
        extensions: &["model"],
        run: super::model::model,
    },
];
