//! What the exports write and refuse. `cargo xtask engines` runs them on the engines themselves.

mod mapping;
mod scripts;
mod support;
mod ucq;
