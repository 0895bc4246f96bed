//! The built-in formats of a problem, one file each. `docs/problems.md` describes them for users.

mod bar;
mod digraph6;
mod dimacs;
mod edges;
mod graph6;
mod json;
mod losses;
mod matrix;
mod matrix_market;
mod nauty;
mod pda;
mod sets;
mod sparse6;

use ldic_graph::words::unknown_name;

pub use self::bar::BAR;
pub use self::digraph6::DIGRAPH6;
pub use self::dimacs::DIMACS;
pub use self::edges::EDGES;
pub use self::graph6::GRAPH6;
pub use self::json::JSON;
pub use self::losses::LOSSES;
pub use self::matrix::MATRIX;
pub use self::matrix_market::MATRIX_MARKET;
pub use self::pda::PDA;
pub use self::sets::SETS;
pub use self::sparse6::SPARSE6;
use crate::error::ReadError;
use crate::format::Format;

/// The formats that are detected and written. Those that are surest of a text come first.
pub const DETECTED: [Format; 10] =
    [MATRIX_MARKET, DIGRAPH6, SPARSE6, GRAPH6, DIMACS, JSON, BAR, MATRIX, EDGES, SETS];

/// The other formats. They look like a matrix, so they are read only on request.
pub const ON_REQUEST: [Format; 2] = [LOSSES, PDA];

impl std::str::FromStr for Format {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        let mut formats = DETECTED.into_iter().chain(ON_REQUEST);
        let names: Vec<_> = formats.clone().map(Self::name).collect();
        let found = formats.find(|format| format.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| ReadError::new(unknown_name("format", name, &names)))
    }
}
