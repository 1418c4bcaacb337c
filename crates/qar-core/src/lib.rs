//! The Q-AR decision procedure for querying guarded and loosely guarded formulas.
