//! The top-variable inference system T-Inf and its given-clause loop.
