//! Tests of the chase through its public interface.

mod cases;
mod small_models;
mod text;
