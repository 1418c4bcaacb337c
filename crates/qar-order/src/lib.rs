//! Precedences and the lexicographic path ordering.
