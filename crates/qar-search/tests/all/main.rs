//! Tests of the search through its public interface.

mod cases;
mod propositional;
mod replay;
mod text;
mod twin;
