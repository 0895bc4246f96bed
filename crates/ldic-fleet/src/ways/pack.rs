//! Pieces that are sent once, uncoded. Nobody uses them as side information, so they may share one
//! compressed stream.

use std::io::{BufReader, Read};
use std::ops::Range;

use super::way::{Decoding, Offer, Stock, Way};
use crate::bundle::index::Piece;
use crate::bundle::schema::Pack;
use crate::error::{Context, Result};
use crate::ranges::{end_to_end, length, pieces, total};
use crate::view::View;

/// A frame may refer back by 2 to the power of this, which bounds the memory that it takes.
const MOST_WINDOW: u32 = 26;

const READ: usize = 1 << 20;

impl Pack {
    /// Each piece with its place, before any compression.
    fn places<'a>(
        &'a self,
        start: u64,
        all: &'a [Piece],
    ) -> impl Iterator<Item = (u32, Range<u64>)> {
        let lengths = self.pieces.iter().map(|&piece| all[piece as usize].length);
        self.pieces.iter().copied().zip(end_to_end(start, lengths))
    }

    fn missing_places<'a>(&'a self, stock: Stock<'a>) -> impl Iterator<Item = (u32, Range<u64>)> {
        self.places(self.data.start, stock.pieces)
            .filter(move |place| stock.missing[place.0 as usize])
    }

    fn inflate(&self, site: &Decoding) -> Result<Vec<(u32, View)>> {
        let data = site.payload.view(self.data.range())?;
        let input = BufReader::with_capacity(READ, data.reader());
        let stream = match self.uses_dictionary {
            true => zstd::Decoder::with_prepared_dictionary(input, site.pinned.dictionary()),
            false => zstd::Decoder::with_buffer(input),
        };
        let mut stream = stream.cannot("inflate", "the bundle")?;
        stream.window_log_max(MOST_WINDOW).cannot("inflate", "the bundle")?;
        let step = site.work.step("inflating", site.stock.bytes_in(self.pieces.iter().copied()));
        let (mut found, mut buffer) = (Vec::new(), Vec::new());
        for (piece, place) in self.places(0, site.stock.pieces) {
            let (mut view, is_missing) = (View::default(), site.stock.missing[piece as usize]);
            for part in pieces(place, READ) {
                buffer.resize(length(&part) as usize, 0);
                if stream.read_exact(&mut buffer).is_err() {
                    return Ok(found);
                } else if is_missing {
                    view.append_all(&site.scratch.add(&buffer)?);
                }
                step.advance(length(&part));
            }
            found.extend(is_missing.then_some((piece, view)));
        }
        Ok(found)
    }
}

impl Way for Pack {
    fn pieces(&self) -> &[u32] {
        &self.pieces
    }

    fn is_sound(&self, all: &[Piece], payload: u64) -> bool {
        let size = total(self.places(0, all).map(|place| length(&place.1)));
        self.data.ends_by(payload) && (self.is_compressed || size == self.data.length)
    }

    fn offer(&self, stock: Stock) -> Option<Offer> {
        let gives = stock.missing_of(&self.pieces)?;
        let (reads, decoded) = match self.is_compressed {
            true => (vec![self.data.range()], &self.pieces),
            false => (self.missing_places(stock).map(|place| place.1).collect(), &gives),
        };
        Some(Offer { reads, decodes: stock.bytes_in(decoded.iter().copied()), gives, excess: 0 })
    }

    fn uses_dictionary(&self, _: &[Piece]) -> bool {
        self.uses_dictionary
    }

    fn decode(&self, site: &mut Decoding) -> Result<Vec<(u32, View)>> {
        if self.is_compressed {
            return self.inflate(site);
        }
        self.missing_places(site.stock)
            .map(|(piece, place)| Ok((piece, site.payload.view(place)?)))
            .collect()
    }
}
