//! Exports a rewriting as a union of queries, SQL, PySpark, ASP or Nemo rules.
