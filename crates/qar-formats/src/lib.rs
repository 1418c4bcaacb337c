//! Readers and writers for TPTP, DLGP, ChaseBench, CSV and saved rewritings.
