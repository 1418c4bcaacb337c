//! Runs function-free clauses on tables: joins, a semi-naive fixpoint and SAT.
