#![doc = include_str!("../README.md")]

mod equality;
mod grounder;
mod instances;
mod join;
mod justify;
mod prover;
mod terms;
mod theory;

#[doc(hidden)]
pub use {
    grounder::{Grounder, Progress},
    instances::Instances,
    justify::{Demand, Reading, Record, Recorded},
    prover::GroundProver,
    terms::{for_each_assignment, instantiate, is_domain, map_arguments},
    theory::{Premise, Source, Theory},
};
