//! The broadcast file: a header, then each symbol. `docs/codec.md` gives the format.

mod description;
mod extents;
mod header;
mod read;
mod wire;
mod write;

pub use header::is_broadcast;
pub use read::Broadcast;
pub use write::write_broadcast;
