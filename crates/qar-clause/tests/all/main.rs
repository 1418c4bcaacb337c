//! Classes, subsumption and the indexes.

mod classes;
mod indexes;
mod subsumption;
mod text;
