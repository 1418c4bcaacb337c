//! Terms, matching and unification.

mod large;
mod properties;
mod text;
mod unify;
