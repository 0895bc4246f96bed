//! Problems and codes as people type and save them.
//!
//! [`read`] finds the format of a text, and passes over titles, comments and what editors add. What
//! could mean two problems is refused.
//!
//! ```
//! use ldic_formats::{ReadOptions, problem, read};
//!
//! let reading = read("Arcs of a triangle\n1 -> 2\n2 -> 3\n3 -> 1", &ReadOptions::default())?;
//! assert_eq!(reading.format, Some(problem::EDGES));
//! assert_eq!(problem::BAR.write(&reading.problem)?, "(1|2),(2|3),(3|1)\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arcs;
mod cells;
mod code;
mod coded;
mod comments;
mod encoding;
mod error;
mod foreign;
mod format;
mod frame;
mod grid;
mod headings;
mod labels;
mod listing;
mod margin;
mod marked_names;
mod pasted;
pub mod problem;
mod reading;
mod source;
mod table;
mod tokens;
mod typeset;

pub use code::read_code;
pub use encoding::{MAX_FILE_BYTES, check_size, decode_text};
pub use error::ReadError;
pub use format::{Context, Delivery, Format, ReadOptions, WriteError};
pub use reading::{Reading, read};
pub use source::{Line, Source};
