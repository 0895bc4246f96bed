//! The bundle: a header that vouches for every block, sections that describe the update, and the
//! payload. `docs/bundle-format.md` gives the format.

mod blocks;
mod check;
mod contents;
mod figures;
pub(crate) mod header;
pub(crate) mod index;
pub(crate) mod listing;
mod opening;
pub(crate) mod schema;
pub(crate) mod sections;
mod version_1;

pub(crate) use self::blocks::{Block, Blocks};
pub use self::check::Damage;
pub(crate) use self::contents::{Contents, Reader, Share, no_such_site};
pub use self::figures::{Bundle, Site};
pub use self::header::is_bundle;
pub(crate) use self::opening::open;
