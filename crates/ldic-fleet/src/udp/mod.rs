//! A bundle as a FLUTE session (RFC 6726) with RaptorQ error correction (RFC 6330).
//!
//! Object `k` is the `k`th slice of the bundle, in one source block, and the session's identifier
//! is the start of the bundle's hash. So every packet says by itself which bytes it is about.

mod object;
mod receive;
mod send;

pub use self::receive::Listening;
pub use self::send::{Sending, Sent, send};
use crate::Hash;

/// The bytes of the bundle in a packet. With all headers it fits the links of most tunnels.
const PACKET: usize = 1344;

/// The packets of an object, spares aside.
const PACKETS: usize = 512;
const OBJECT: usize = PACKETS * PACKET;

fn session_of(hash: Hash) -> u64 {
    hash.0[..6].iter().fold(0, |session, &byte| session << 8 | u64::from(byte))
}
