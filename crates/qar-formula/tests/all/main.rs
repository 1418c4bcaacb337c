//! The integration tests.

mod back;
mod guard;
mod print;
mod qtrans;
mod text;
