//! Answers conjunctive queries over guarded rules and data.
