//! Finite models.

mod verify;

pub(crate) use self::verify::verify;
