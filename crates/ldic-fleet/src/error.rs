use std::fmt::Display;
use std::io;
use std::net::SocketAddr;
use std::ops::Range;

use crate::Shortfall;

/// Why a step failed. Each message names the file, bundle or server at fault.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, an inventory or a server cannot be used.
    #[error("{0}")]
    Input(String),
    /// Reading or writing failed. The text says of what.
    #[error("{0}: {1}")]
    Io(String, io::Error),
    /// A bundle is malformed, has changed, or is not trusted or expected.
    #[error("{0}")]
    Refused(String),
    /// The header or an index, in these bytes of the bundle, is damaged or missing.
    #[error("{0}, in bytes {start} to {end}, is damaged or missing", start = .1.start, end = .1.end)]
    Damaged(String, Range<u64>),
    /// Some files cannot be brought up to date. Unless the update is partial, nothing has changed.
    #[error("{0}")]
    Incomplete(Box<Shortfall>),
    /// No broadcast that the site would take came to this address in time.
    #[error("nothing came for this site at {0}")]
    Silence(SocketAddr),
    /// The search for a code failed.
    #[cfg(feature = "pack")]
    #[error(transparent)]
    Solver(#[from] ldic::Error),
}

impl Error {
    /// Whether data failed a check, as opposed to a bad request or a failure to read or write.
    pub fn is_failed_check(&self) -> bool {
        match self {
            Self::Input(_) | Self::Io(..) | Self::Silence(_) => false,
            Self::Refused(_) | Self::Damaged(..) | Self::Incomplete(_) => true,
            #[cfg(feature = "pack")]
            Self::Solver(error) => !error.is_bad_input(),
        }
    }

    /// Whether bytes of the bundle are damaged or missing, so that another copy of it may do better.
    pub fn is_damage(&self) -> bool {
        matches!(self, Self::Damaged(..))
            || matches!(self, Self::Incomplete(shortfall) if !shortfall.ranges.is_empty())
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

pub(crate) trait Context<T> {
    /// The error as "cannot VERB THING: cause".
    fn cannot(self, verb: &str, thing: impl Display) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, verb: &str, thing: impl Display) -> Result<T> {
        self.map_err(|error| Error::Io(format!("cannot {verb} {thing}"), error))
    }
}
