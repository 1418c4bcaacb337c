//! Turns derivations into proofs that others can check.
