//! The messages of the format, in Protocol Buffers. `docs/bundle-format.md` says what each means.

use std::ops::Range;

use prost::{Enumeration, Message};

/// What the preamble's hash covers.
#[derive(Message)]
pub(crate) struct Front {
    #[prost(bytes, tag = "1")]
    pub(crate) header: Vec<u8>,
    /// Of `header`, as minisign writes one.
    #[prost(string, tag = "2")]
    pub(crate) signature: String,
}

#[derive(Clone, Message)]
pub(crate) struct Header {
    /// The later additions to the format that a reader cannot do without.
    #[prost(string, repeated, tag = "1")]
    pub(crate) needs: Vec<String>,
    #[prost(message, repeated, tag = "2")]
    pub(crate) sections: Vec<Section>,
    #[prost(bytes, tag = "3")]
    pub(crate) block_hashes: Vec<u8>,
    /// In nanoseconds since 1970.
    #[prost(uint64, tag = "4")]
    pub(crate) signed_at: u64,
}

#[derive(Clone, Message)]
pub(crate) struct Section {
    #[prost(enumeration = "Tag", tag = "1")]
    pub(crate) tag: i32,
    #[prost(uint32, repeated, tag = "2")]
    pub(crate) block_lengths: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Enumeration)]
pub(crate) enum Tag {
    Index = 0,
    Roster = 1,
    Profile = 2,
    Unchanged = 3,
    Dictionary = 4,
    Payload = 5,
}

#[derive(Message)]
pub(crate) struct Index {
    #[prost(bytes, tag = "1")]
    pub(crate) salt: Vec<u8>,
    #[prost(uint32, tag = "2")]
    pub(crate) print_bytes: u32,
    #[prost(uint32, tag = "3")]
    pub(crate) top_mode: u32,
    #[prost(message, required, tag = "4")]
    pub(crate) changes: Listing,
    #[prost(message, required, tag = "5")]
    pub(crate) formers: Listing,
    #[prost(message, required, tag = "6")]
    pub(crate) pieces: Pieces,
    #[prost(int32, tag = "7")]
    pub(crate) pinned_level: i32,
    #[prost(message, repeated, tag = "8")]
    pub(crate) deltas: Vec<Delta>,
    #[prost(message, repeated, tag = "9")]
    pub(crate) packs: Vec<Pack>,
    #[prost(message, repeated, tag = "10")]
    pub(crate) parities: Vec<Parity>,
    #[prost(message, repeated, tag = "11")]
    pub(crate) codes: Vec<Code>,
}

/// Entries, column by column, since like values compress best side by side. A column that ends
/// early goes on with zeros.
#[derive(Message)]
pub(crate) struct Listing {
    #[prost(string, tag = "1")]
    pub(crate) paths: String,
    #[prost(bytes, tag = "2")]
    pub(crate) kinds: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub(crate) prints: Vec<u8>,
    #[prost(uint64, repeated, tag = "4")]
    pub(crate) sizes: Vec<u64>,
    #[prost(uint32, repeated, tag = "5")]
    pub(crate) modes: Vec<u32>,
    #[prost(sint64, repeated, tag = "6")]
    pub(crate) times: Vec<i64>,
    #[prost(uint64, repeated, tag = "7")]
    pub(crate) holes: Vec<u64>,
    #[prost(string, tag = "8")]
    pub(crate) targets: String,
    #[prost(bool, repeated, tag = "9")]
    pub(crate) kept: Vec<bool>,
    #[prost(uint32, repeated, tag = "10")]
    pub(crate) piece_counts: Vec<u32>,
    #[prost(uint32, repeated, tag = "11")]
    pub(crate) pieces: Vec<u32>,
}

#[derive(Message)]
pub(crate) struct Pieces {
    #[prost(uint64, repeated, tag = "1")]
    pub(crate) lengths: Vec<u64>,
    #[prost(uint32, repeated, tag = "2")]
    pub(crate) packed_lengths: Vec<u32>,
    #[prost(fixed32, repeated, tag = "3")]
    pub(crate) packed_checks: Vec<u32>,
    #[prost(bool, repeated, tag = "4")]
    pub(crate) sought: Vec<bool>,
    #[prost(bytes, tag = "5")]
    pub(crate) clues: Vec<u8>,
}

#[derive(Clone, Copy, Message)]
pub(crate) struct Extent {
    #[prost(uint64, tag = "1")]
    pub(crate) start: u64,
    #[prost(uint64, tag = "2")]
    pub(crate) length: u64,
}

impl From<Range<u64>> for Extent {
    fn from(range: Range<u64>) -> Self {
        Self { start: range.start, length: range.end - range.start }
    }
}

impl Extent {
    pub(crate) fn range(self) -> Range<u64> {
        self.start..self.start.saturating_add(self.length)
    }

    pub(crate) fn ends_by(self, end: u64) -> bool {
        self.range().end <= end
    }
}

/// New contents from old ones. Both are numbers among the changes and then the formers.
#[derive(Clone, Message)]
pub(crate) struct Delta {
    #[prost(uint32, repeated, tag = "1")]
    pub(crate) inputs: Vec<u32>,
    #[prost(uint32, repeated, tag = "2")]
    pub(crate) outputs: Vec<u32>,
    #[prost(message, required, tag = "3")]
    pub(crate) data: Extent,
    /// The later delta that goes on from where this one ends.
    #[prost(uint32, optional, tag = "4")]
    pub(crate) next: Option<u32>,
}

/// What a delta's data begins with.
#[derive(Message)]
pub(crate) struct Layout {
    /// The ranges of the inputs that the patches refer to.
    #[prost(message, repeated, tag = "1")]
    pub(crate) reference: Vec<Extent>,
    /// The outputs, as ranges of the inputs followed by what the patches make.
    #[prost(message, repeated, tag = "2")]
    pub(crate) outputs: Vec<Extent>,
}

/// Each field is a zstd frame.
#[derive(Message)]
pub(crate) struct Patch {
    #[prost(bytes, tag = "1")]
    pub(crate) steps: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub(crate) digits: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub(crate) literals: Vec<u8>,
}

/// Each step takes some literals, moves in the reference, and takes aligned bytes from there.
#[derive(Message)]
pub(crate) struct Steps {
    #[prost(uint32, repeated, tag = "1")]
    pub(crate) literals: Vec<u32>,
    #[prost(sint64, repeated, tag = "2")]
    pub(crate) moves: Vec<i64>,
    #[prost(uint32, repeated, tag = "3")]
    pub(crate) aligned: Vec<u32>,
    /// The zeros before each group of digits.
    #[prost(uint32, repeated, tag = "4")]
    pub(crate) zeros: Vec<u32>,
    /// The pages of the reference that the literals are compressed against.
    #[prost(uint32, repeated, tag = "5")]
    pub(crate) pages: Vec<u32>,
}

/// Pieces end to end, as they are or in one zstd frame.
#[derive(Clone, Message)]
pub(crate) struct Pack {
    #[prost(uint32, repeated, tag = "1")]
    pub(crate) pieces: Vec<u32>,
    #[prost(message, required, tag = "2")]
    pub(crate) data: Extent,
    #[prost(bool, tag = "3")]
    pub(crate) is_compressed: bool,
    #[prost(bool, tag = "4")]
    pub(crate) uses_dictionary: bool,
}

/// Rows of Reed-Solomon parity over packed pieces.
#[derive(Clone, Message)]
pub(crate) struct Parity {
    #[prost(uint32, repeated, tag = "1")]
    pub(crate) pieces: Vec<u32>,
    #[prost(message, required, tag = "2")]
    pub(crate) data: Extent,
    #[prost(uint32, tag = "3")]
    pub(crate) symbol_bytes: u32,
    #[prost(uint32, tag = "4")]
    pub(crate) columns: u32,
}

/// A linear index code over packed pieces.
#[derive(Clone, Message)]
pub(crate) struct Code {
    #[prost(uint32, repeated, tag = "1")]
    pub(crate) pieces: Vec<u32>,
    #[prost(message, repeated, tag = "2")]
    pub(crate) stripes: Vec<Stripe>,
}

/// Symbols that are decoded together, and the parts that they are sums of, over GF(256).
#[derive(Clone, Message)]
pub(crate) struct Stripe {
    #[prost(message, repeated, tag = "1")]
    pub(crate) symbols: Vec<Extent>,
    #[prost(message, repeated, tag = "2")]
    pub(crate) parts: Vec<Part>,
}

impl Stripe {
    /// The limits bound the memory and the time that decoding one takes.
    pub(crate) fn is_within_limits(symbols: usize, parts: usize) -> bool {
        symbols <= 512 && parts <= 4096
    }
}

#[derive(Clone, Message)]
pub(crate) struct Part {
    /// Where it lies in the code's pieces.
    #[prost(message, required, tag = "1")]
    pub(crate) content: Extent,
    /// Its coefficient in each symbol.
    #[prost(bytes, tag = "2")]
    pub(crate) coefficients: Vec<u8>,
}

/// What some sites want, and what they are to remove.
#[derive(Clone, PartialEq, Eq, Hash, Message)]
pub(crate) struct Profile {
    /// A bit for each entry that is not wanted.
    #[prost(bytes, tag = "1")]
    pub(crate) unwanted_changes: Vec<u8>,
    #[prost(bytes, tag = "2")]
    pub(crate) unwanted_unchanged: Vec<u8>,
    #[prost(bytes, tag = "3")]
    pub(crate) changes_digest: Vec<u8>,
    #[prost(bytes, tag = "4")]
    pub(crate) unchanged_digest: Vec<u8>,
    /// The marks of what is to be removed.
    #[prost(fixed64, repeated, tag = "5")]
    pub(crate) removals: Vec<u64>,
    #[prost(bool, tag = "6")]
    pub(crate) removes_formers: bool,
}

/// The sites that the server knew of, and the figures for people.
#[derive(Clone, Message)]
pub(crate) struct Roster {
    #[prost(message, repeated, tag = "1")]
    pub(crate) sites: Vec<Site>,
    /// The profile of sites that it did not know of.
    #[prost(uint32, optional, tag = "2")]
    pub(crate) open_profile: Option<u32>,
    #[prost(uint64, tag = "3")]
    pub(crate) plain_bytes: u64,
    #[prost(uint64, tag = "4")]
    pub(crate) lower_bound_bytes: u64,
    #[prost(uint64, tag = "5")]
    pub(crate) ordinary_bytes: u64,
    #[prost(string, tag = "6")]
    pub(crate) ordinary_method: String,
    #[prost(uint64, optional, tag = "7")]
    pub(crate) any_site_bytes: Option<u64>,
}

#[derive(Clone, Message)]
pub(crate) struct Site {
    #[prost(string, tag = "1")]
    pub(crate) name: String,
    #[prost(uint32, tag = "2")]
    pub(crate) profile: u32,
    /// What tells its folder, before and after the update.
    #[prost(fixed64, repeated, tag = "3")]
    pub(crate) keys: Vec<u64>,
    #[prost(uint64, tag = "4")]
    pub(crate) files: u64,
    #[prost(uint64, tag = "5")]
    pub(crate) lacks_bytes: u64,
    #[prost(uint64, tag = "6")]
    pub(crate) alone_bytes: u64,
    #[prost(bool, tag = "7")]
    pub(crate) reads_unchanged: bool,
    #[prost(bool, tag = "8")]
    pub(crate) reads_dictionary: bool,
    /// How many blocks of the payload it skips, reads, skips and so on.
    #[prost(uint32, repeated, tag = "9")]
    pub(crate) runs: Vec<u32>,
}

/// Lists of numbers are stored as the zigzagged steps from one to the next, which compress well.
#[cfg(feature = "pack")]
pub(crate) fn to_steps(numbers: &mut [u32]) {
    numbers.iter_mut().fold(0, |last: u32, number| {
        let step = number.wrapping_sub(last) as i32;
        std::mem::replace(number, (step << 1 ^ step >> 31) as u32)
    });
}

pub(crate) fn from_steps(steps: &mut [u32]) {
    steps.iter_mut().fold(0, |last: u32, step| {
        *step = last.wrapping_add(*step >> 1 ^ (*step & 1).wrapping_neg());
        *step
    });
}

impl Index {
    /// Every list that is stored as steps.
    pub(crate) fn lists(&mut self) -> impl Iterator<Item = &mut [u32]> {
        [&mut self.changes.pieces, &mut self.formers.pieces]
            .into_iter()
            .chain(self.deltas.iter_mut().flat_map(|delta| [&mut delta.inputs, &mut delta.outputs]))
            .chain(self.packs.iter_mut().map(|pack| &mut pack.pieces))
            .chain(self.parities.iter_mut().map(|parity| &mut parity.pieces))
            .chain(self.codes.iter_mut().map(|code| &mut code.pieces))
            .map(|list| &mut list[..])
    }
}

impl Profile {
    /// Those of the entries that a list of unwanted ones leaves.
    pub(crate) fn wanted<'a, T>(unwanted: &[u8], entries: &'a [T]) -> impl Iterator<Item = &'a T> {
        let is_unwanted = |number: usize| {
            unwanted.get(number / 8).is_some_and(|byte| byte >> (number % 8) & 1 == 1)
        };
        entries.iter().enumerate().filter(move |entry| !is_unwanted(entry.0)).map(|entry| entry.1)
    }
}
