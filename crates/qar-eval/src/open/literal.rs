//! A literal is twice its atom's number, plus one if it is negative.

pub(super) fn positive(atom: u32) -> u32 {
    2 * atom
}

pub(super) fn negative(atom: u32) -> u32 {
    2 * atom + 1
}

pub(super) fn negation(literal: u32) -> u32 {
    literal ^ 1
}

pub(super) fn is_positive(literal: u32) -> bool {
    literal & 1 == 0
}

pub(super) fn atom_of(literal: u32) -> usize {
    literal as usize / 2
}

/// The literal of the same sign on another atom.
pub(super) fn renamed(literal: u32, atom: u32) -> u32 {
    2 * atom + (literal & 1)
}
