//! SAT-guided search for tree models of guarded clauses.
