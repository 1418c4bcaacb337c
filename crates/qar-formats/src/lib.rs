//! Readers and writers for TPTP, DLGP, ChaseBench, CSV and saved rewritings.
//!
//! Every reader takes a [`Read`](std::io::Read), decodes it with a [`Decoder`], and feeds a [`Sink`]. None opens a file.

pub mod datatype;
mod decode;
mod document;
mod error;
pub mod limits;
mod sink;
mod unique;

pub use decode::Decoder;
pub use document::{Document, Fact};
pub use error::{ErrorKind, ReadError, Warning};
pub use sink::{Included, Origin, Sink};
pub use unique::UniqueNames;
