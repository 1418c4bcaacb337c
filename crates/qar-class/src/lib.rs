//! Brings clauses into the class that Q-AR decides, or says why they are outside it.
