//! What every site is told: the entries that change, what they may replace, and how their bytes travel.

use itertools::Itertools;

use super::listing::{self, Entry, MOST_BYTES, Salt, cell};
use super::schema::{self, Code, Delta, Pack, Parity};
use crate::Hash;
use crate::compression::Pinned;
use crate::ranges::total;

/// The most bytes in a piece that is compressed by itself.
pub(crate) const MOST_PACKED_PIECE: u64 = 4 << 20;

pub(crate) struct Index {
    pub(crate) salt: Salt,
    /// The permissions of the library's own folder.
    pub(crate) top_mode: u32,
    /// The library's entries that some site may have to write, in order of their paths.
    pub(crate) changes: Vec<Entry>,
    /// What the server has seen at those paths, and at the other paths of old releases.
    pub(crate) formers: Vec<Entry>,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) pinned_level: i32,
    pub(crate) deltas: Vec<Delta>,
    pub(crate) packs: Vec<Pack>,
    pub(crate) parities: Vec<Parity>,
    pub(crate) codes: Vec<Code>,
}

/// Bytes of the library that each site holds or lacks as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece {
    pub(crate) length: u64,
    /// Its length and check after the pinned method, if codes take it in that form.
    pub(crate) packed: Option<(u32, u32)>,
    /// What finds it inside a file that the bundle does not describe.
    pub(crate) clue: Option<Clue>,
}

/// The prints of a piece's first chunk and of all of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clue {
    pub(crate) first_chunk: u64,
    pub(crate) whole: u64,
}

impl Piece {
    /// Its length in a code.
    pub(crate) fn coded_length(&self) -> u64 {
        self.packed.map_or(self.length, |packed| packed.0.into())
    }
}

impl Index {
    /// With no entries.
    pub(crate) fn new(salt: Salt, top_mode: u32) -> Self {
        let (changes, formers, pieces, deltas, packs, parities, codes) = Default::default();
        let pinned_level = Pinned::LEVELS[0];
        Self {
            salt,
            top_mode,
            changes,
            formers,
            pieces,
            pinned_level,
            deltas,
            packs,
            parities,
            codes,
        }
    }

    /// The changes and then the formers, as deltas number them.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.changes.iter().chain(&self.formers)
    }

    pub(crate) fn entry(&self, number: u32) -> &Entry {
        let number = number as usize;
        self.changes.get(number).unwrap_or_else(|| &self.formers[number - self.changes.len()])
    }

    pub(crate) fn is_change(&self, path: &str) -> bool {
        self.changes.binary_search_by_key(&path, |entry| &entry.path).is_ok()
    }

    pub(crate) fn formers_at(&self, path: &str) -> &[Entry] {
        let rest = &self.formers[self.formers.partition_point(|entry| *entry.path < *path)..];
        &rest[..rest.partition_point(|entry| entry.path == path)]
    }

    /// The bytes in these pieces, if they exist and that is possible.
    pub(crate) fn length_of(&self, pieces: &[u32]) -> Option<u64> {
        let lengths = pieces.iter().map(|&piece| Some(self.pieces.get(piece as usize)?.length));
        lengths.collect::<Option<Vec<_>>>().map(total).filter(|&length| length <= MOST_BYTES)
    }

    /// Checks all that later steps rely on, but for what each way checks of itself.
    pub(super) fn check(&self) -> Result<(), String> {
        listing::check(&self.changes, false)?;
        listing::check(&self.formers, true)?;
        let is_possible = |piece: &Piece| match piece.packed {
            Some((length, _)) => {
                u64::from(length) < piece.length && piece.length <= MOST_PACKED_PIECE
            }
            None => (1..=MOST_BYTES).contains(&piece.length),
        };
        let adds_up = |entry: &Entry| {
            entry.pieces.is_empty() || self.length_of(&entry.pieces) == Some(entry.size)
        };
        if !self.pieces.iter().all(is_possible) {
            Err("describes an impossible piece".into())
        } else if let Some(entry) = self.entries().find(|entry| !adds_up(entry)) {
            Err(format!("has pieces for {} that do not add up to its size", entry.path))
        } else if !Pinned::LEVELS.contains(&self.pinned_level) {
            Err(format!("names the unknown level {} of compression", self.pinned_level))
        } else {
            Ok(())
        }
    }

    pub(super) fn from_message(mut message: schema::Index) -> Result<Self, String> {
        message.lists().for_each(schema::from_steps);
        let schema::Index {
            top_mode, pinned_level, pieces, deltas, packs, parities, codes, ..
        } = message;
        let (Ok(salt), print_bytes @ 1..=8) =
            (message.salt.try_into(), message.print_bytes as usize)
        else {
            return Err("has an impossible salt".into());
        };
        let mut checks = pieces.packed_checks.iter().copied();
        let mut clues = listing::numbers(&pieces.clues, print_bytes).tuples();
        let piece = |(row, &length): (usize, &u64)| {
            let packed = Some(cell(&pieces.packed_lengths, row)).filter(|&length| length > 0);
            let clue = cell(&pieces.sought, row).then(|| clues.next()).flatten();
            Piece {
                length,
                packed: packed.map(|length| (length, checks.next().unwrap_or(0))),
                clue: clue.map(|(first_chunk, whole)| Clue { first_chunk, whole }),
            }
        };
        Ok(Self {
            salt: Salt { bytes: Hash(salt), print_bytes },
            top_mode: top_mode & 0o777,
            changes: message.changes.entries(print_bytes)?,
            formers: message.formers.entries(print_bytes)?,
            pieces: pieces.lengths.iter().enumerate().map(piece).collect(),
            pinned_level,
            deltas,
            packs,
            parities,
            codes,
        })
    }

    #[cfg(feature = "pack")]
    pub(crate) fn to_message(&self) -> schema::Index {
        let (print_bytes, pieces) = (self.salt.print_bytes, self.pieces.iter());
        let clues = pieces.clone().flat_map(|piece| piece.clue);
        let mut message = schema::Index {
            salt: self.salt.bytes.0.into(),
            print_bytes: print_bytes as u32,
            top_mode: self.top_mode,
            changes: schema::Listing::new(&self.changes, print_bytes),
            formers: schema::Listing::new(&self.formers, print_bytes),
            pieces: schema::Pieces {
                lengths: pieces.clone().map(|piece| piece.length).collect(),
                packed_lengths: listing::column(
                    pieces.clone().map(|piece| piece.packed.unwrap_or_default().0),
                ),
                packed_checks: pieces
                    .clone()
                    .flat_map(|piece| piece.packed)
                    .map(|packed| packed.1)
                    .collect(),
                sought: listing::column(pieces.map(|piece| piece.clue.is_some())),
                clues: listing::bytes(
                    clues.flat_map(|clue| [clue.first_chunk, clue.whole]),
                    print_bytes,
                ),
            },
            pinned_level: self.pinned_level,
            deltas: self.deltas.clone(),
            packs: self.packs.clone(),
            parities: self.parities.clone(),
            codes: self.codes.clone(),
        };
        message.lists().for_each(schema::to_steps);
        message
    }
}
