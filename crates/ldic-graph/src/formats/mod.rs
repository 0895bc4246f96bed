//! The text formats of a problem, which `docs/problems.md` describes for users.
//!
//! A format is one file that defines a [`Syntax`](syntax::Syntax), and is listed in [`registry`].

mod arcs;
mod bar;
mod cells;
mod coded;
mod comments;
mod digraph6;
mod dimacs;
mod dot;
mod edges;
mod error;
mod families;
mod foreign;
mod format;
mod frame;
mod graph6;
mod grid;
mod headings;
mod json;
mod labels;
mod listing;
mod losses;
mod margin;
mod marked_names;
mod matrix;
mod matrix_market;
mod nauty;
mod numbers;
mod pasted;
mod pda;
mod reading;
mod registry;
mod roles;
mod sets;
mod source;
mod sparse6;
mod syntax;
mod table;
mod tokens;
mod typeset;

pub use dot::to_dot;
pub use error::ReadError;
pub use families::{family_members, is_family};
pub use format::Format;
pub use json::VERSION as JSON_VERSION;
pub use numbers::NumberMatrix;
pub use reading::{Reading, read};
pub use registry::{WriteError, write};
pub use syntax::{Delivery, ReadOptions};
