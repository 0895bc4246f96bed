//! The broadcast file: a header, then each symbol. `docs/codec.md` gives the format.

mod description;
mod extents;
mod header;
mod read;
mod wire;
mod write;

pub use self::header::is_broadcast;
pub use self::read::Broadcast;
pub use self::write::write_broadcast;
