//! Encoding and decoding bytes with a linear index code over GF(2) or GF(256).
//!
//! A [`Layout`] is a code together with the lengths of the messages. There are two ways to run it:
//!
//! - [`Encoder`], [`Decoder`] and [`JointDecoder`] do the arithmetic on slices, for a transport of
//!   your own. They check lengths, and a [`Manifest`] beside the symbols checks the bytes.
//! - [`write_broadcast`] and [`Broadcast`] stream a checksummed broadcast file in bounded memory,
//!   through [`ReadAt`] and [`WriteAt`].
//!
//! ```
//! use ldic_code::{LinearCode, Symbol, Term};
//! use ldic_codec::{Decoder, Encoder, Layout};
//! use ldic_field::Gf;
//! use ldic_graph::{Digraph, Message, Receiver};
//!
//! // The 3-cycle, coded as x1 + x2 and x1 + x3.
//! let problem = Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)])?.to_problem();
//! let x = |message| Term::new(Message::new(message), 0, 1);
//! let c = Symbol::new;
//! let symbols = vec![vec![x(0), x(1)], vec![x(0), x(2)]];
//! let queries = vec![vec![c(0)], vec![c(0), c(1)], vec![c(1)]];
//! let code = LinearCode::new(problem, Gf::BINARY, 1, symbols, queries)?;
//!
//! let messages = ["north", "by", "north-west"];
//! let layout = Layout::new(code, messages.map(|message| message.len() as u64).to_vec())?;
//! let symbols = Encoder::new(&layout).encode(&messages)?;
//!
//! let decoder = Decoder::new(&layout, Receiver::new(0), Message::new(0))?;
//! assert_eq!(decoder.symbols(), [c(0)]);
//! assert_eq!(decoder.side_information(), [Message::new(1)]);
//! assert_eq!(decoder.decode(&[&symbols[0]], &["by"])?, b"north");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checksum;
mod cuts;
mod decoder;
mod encoder;
mod error;
mod file;
mod joint;
mod kernel;
mod layout;
mod manifest;
mod plan;
mod positioned;
mod stream;
mod transform;
mod version;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::{Error, Place};
pub use file::{Broadcast, is_broadcast, write_broadcast};
pub use joint::JointDecoder;
pub use layout::Layout;
pub use manifest::Manifest;
pub use positioned::{ReadAt, WriteAt};
pub use version::FORMAT_VERSION;
#[doc(hidden)]
pub use {kernel::Tables, transform::Transform};
// The types that this crate takes, so that a program needs no other dependency.
pub use {ldic_code, ldic_field, ldic_graph};
