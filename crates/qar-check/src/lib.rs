//! Replays qar proofs with code that shares nothing with the search.
