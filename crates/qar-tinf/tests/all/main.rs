//! Each rule with premises and its exact conclusions, and cases where it must not fire.

mod harness;
mod loosely_guarded_example;
mod misuse;
mod properties;
mod refine;
mod rules;
mod tres;
