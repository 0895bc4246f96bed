use std::{fmt, io};

use ldic_code::Symbol;
use ldic_graph::{Message, Receiver};

use crate::FORMAT_VERSION;

/// The bytes that an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The header of a broadcast.
    Header,
    /// A coded symbol.
    Symbol(Symbol),
    /// A message: one to encode, side information, or the one decoded.
    Message(Message),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header => f.write_str("the header"),
            Self::Symbol(symbol) => write!(f, "symbol {symbol}"),
            Self::Message(message) => write!(f, "message {message}"),
        }
    }
}

/// Why encoding or decoding failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The code's field, of this order, does not act on bytes.
    #[error(
        "the code is over GF({0}), but bytes need GF(2) or GF(256): design it for one of those"
    )]
    Field(u32),
    /// The wrong number of messages or symbols was given.
    #[error("expected {expected} {things}, but got {given}")]
    Count {
        /// What was counted.
        things: &'static str,
        /// How many are needed.
        expected: usize,
        /// How many were given.
        given: usize,
    },
    /// A slice does not have the length that the layout gives it.
    #[error("{place} has {given} bytes, but should have {expected}")]
    Length {
        /// Which slice.
        place: Place,
        /// Its length in the layout.
        expected: u64,
        /// Its length.
        given: u64,
    },
    /// A size is past what the format or this machine can hold.
    #[error("{0} is too large")]
    TooLarge(&'static str),
    /// The receiver is not among the number that the problem has.
    #[error("there is no receiver {0}: the code has {1} receivers")]
    NoSuchReceiver(Receiver, usize),
    /// The receiver does not want this message.
    #[error("receiver {0} does not want message {1}")]
    NotWanted(Receiver, Message),
    /// The code is not valid.
    #[error("the code does not let receiver {0} decode message {1}")]
    Undecodable(Receiver, Message),
    /// The decoder was made for another layout than the broadcast's.
    #[error("the decoder was made for another broadcast")]
    OtherLayout,
    /// The bytes do not begin as a broadcast does.
    #[error("this is not a broadcast file")]
    NotBroadcast,
    /// The broadcast has a format version that this release does not know.
    #[error(
        "this is broadcast format version {0}, but this ldic reads up to version {FORMAT_VERSION}"
    )]
    Version(u32),
    /// The header matches its checksum, but says something impossible.
    #[error("the header is malformed: {0}")]
    Malformed(String),
    /// The broadcast ends before these bytes do.
    #[error("{0} is cut off: the broadcast ends too early")]
    CutOff(Place),
    /// These bytes do not match their checksum.
    #[error("{0} is damaged: its checksum does not match")]
    Damaged(Place),
    /// The side information given for this message is not what was encoded.
    #[error("the side information for message {0} is stale or wrong: it is not what was encoded")]
    Stale(Message),
    /// The side information given for the first message is in fact the second.
    #[error("the side information for message {0} is swapped: it is message {1}")]
    Swapped(Message, Message),
    /// A message grew or shrank during the work.
    #[error("message {0} changed its length while it was being read")]
    Changed(Message),
    /// A read failed.
    #[error("cannot read {0}: {1}")]
    Read(Place, io::Error),
    /// A write failed.
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    /// A message of size 0 has bytes, which no part could hold.
    #[error("message {0} has size 0 in the code, but is not empty")]
    NotEmpty(Message),
    /// The symbol is not among the number that the code has.
    #[error("there is no symbol {0}: the code has {1} symbols")]
    NoSuchSymbol(Symbol, usize),
    /// The symbols that arrived are not enough.
    #[error("the symbols that arrived do not let receiver {0} decode message {1}")]
    TooFewSymbols(Receiver, Message),
}

impl Error {
    /// Whether data failed a check, as opposed to a bad request or a failure to read or write.
    pub fn is_failed_check(&self) -> bool {
        matches!(
            self,
            Self::Undecodable(..)
                | Self::Malformed(_)
                | Self::CutOff(_)
                | Self::Damaged(_)
                | Self::Stale(_)
                | Self::Swapped(..)
        )
    }

    /// The bytes at fault, if the error is about some.
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::NotBroadcast | Self::Version(_) | Self::Malformed(_) => Some(Place::Header),
            Self::Length { place, .. }
            | Self::CutOff(place)
            | Self::Damaged(place)
            | Self::Read(place, _) => Some(place),
            Self::Stale(message)
            | Self::Swapped(message, _)
            | Self::Changed(message)
            | Self::NotEmpty(message) => Some(Place::Message(message)),
            _ => None,
        }
    }

    pub(crate) fn reading(place: Place, error: io::Error) -> Self {
        match (error.kind(), place) {
            (io::ErrorKind::UnexpectedEof, Place::Message(message)) => Self::Changed(message),
            (io::ErrorKind::UnexpectedEof, _) => Self::CutOff(place),
            _ => Self::Read(place, error),
        }
    }
}

#[inline]
pub(crate) fn check_count(
    things: &'static str,
    expected: usize,
    given: usize,
) -> Result<(), Error> {
    if given == expected { Ok(()) } else { Err(Error::Count { things, expected, given }) }
}
