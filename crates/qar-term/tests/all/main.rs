//! Terms, matching and unification.

mod large;
mod own_terms;
mod properties;
mod text;
mod unify;
