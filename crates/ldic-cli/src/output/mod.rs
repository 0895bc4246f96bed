//! Standard output, and the files that commands write.

mod destination;
mod folder;
mod place;
mod print;
mod replacement;

pub(crate) use self::destination::{Destinations, Output};
pub(crate) use self::folder::Folder;
pub(crate) use self::place::is_standard;
pub(crate) use self::print::{is_terminal, plot, print, print_answer, print_json};
