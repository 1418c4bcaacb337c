//! What OWL says of facts and tables that the reader has not streamed: those of other formats, and those that come
//! after the rules were compiled.

mod cell_ranges;
mod cell_values;
mod cells;
mod census;
mod later;

pub use self::cell_ranges::CellRanges;
pub use self::cell_values::CellValues;
pub use self::cells::{Tables, cell_refusals, named_cells};
pub(crate) use self::census::Census;
pub use self::later::LaterData;
