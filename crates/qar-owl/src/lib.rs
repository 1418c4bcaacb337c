//! Readers for OWL 2, RDF and SPARQL.
