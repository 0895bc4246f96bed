//! Updates a fleet of folders with one broadcast.
//!
//! Each site takes an [`Inventory`] of its folder. A server [packs](Packer) one bundle for them
//! all, in which what the sites hold already makes up for bytes that are not sent. Each site then
//! [unpacks](unpack) its share, from a file, a web server or a UDP broadcast.
//!
//! ```
//! # #[cfg(feature = "pack")] {
//! use std::fs::{self, File};
//!
//! use ldic_fleet::ldic::{Rational, Solver};
//! use ldic_fleet::{Inventory, Packer, Source, Work, unpack};
//!
//! # let root = tempfile::tempdir()?;
//! # let [library, north, bundle] = ["library", "north", "bundle"].map(|name| root.path().join(name));
//! # fs::create_dir(&library)?;
//! # fs::create_dir(&north)?;
//! # fs::write(library.join("tides.txt"), "high water at noon")?;
//! let work = Work::new();
//! let inventory = Inventory::take(&north, "north", &[], &work)?;
//!
//! let mut packer = Packer::new(&library, &work)?;
//! packer.add_site(&inventory)?;
//! packer.plan(&Solver::new(), &Rational::ONE)?.write(&File::create(&bundle)?)?;
//!
//! unpack(&mut Source::file(&bundle)?, "north", &north, &work)?;
//! assert_eq!(fs::read(north.join("tides.txt"))?, b"high water at noon");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The features `pack`, `http` and `udp` are on by default. Only `pack` brings in a solver.

mod bundle;
mod compression;
mod error;
mod globs;
mod hash;
mod inventory;
mod names;
#[cfg(feature = "pack")]
mod pack;
mod payload;
mod ranges;
mod source;
mod store;
mod tree;
mod trust;
#[cfg(feature = "udp")]
mod udp;
mod unpack;
mod view;
mod ways;
mod words;
mod work;

pub use bundle::{Bundle, Damage, Site, is_bundle};
pub use error::Error;
pub use hash::Hash;
pub use inventory::Inventory;
// The solver that packing takes, so that a program needs no other dependency.
#[cfg(feature = "pack")]
pub use ldic;
#[cfg(feature = "pack")]
pub use pack::{Packer, Packing, Plan};
pub use source::Source;
pub use trust::PublicKey;
#[cfg(feature = "pack")]
pub use trust::SecretKey;
#[cfg(feature = "udp")]
pub use udp::{Listening, Receiver, Repair, Sending, Sent, Unsent, send};
pub use unpack::{Shortfall, Unpacked, Update, unpack};
pub use work::{Progress, Work};
