//! The integration tests.

mod qtrans;
mod text;
