//! The engine against naive twins, and on inputs whose results are known by construction.

mod case;
mod examples;
mod facts;
mod generate;
mod naive;
mod properties;
mod removal;
mod scale;
