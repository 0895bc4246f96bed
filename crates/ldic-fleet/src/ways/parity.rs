//! One systematic Reed-Solomon code, of which only the parity is sent.
//!
//! The packed pieces lie end to end in rows of symbols, and each column is a code word. What a site
//! lacks are erasures, spread over all columns, and any as many rows of parity as its worst column
//! has erasures fill them. So the server need not know which pieces those are.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use reed_solomon_simd::ReedSolomonDecoder;

use super::way::{Decoding, HUNGRY_THREADS, Offer, Stock, Way, laid_out};
use crate::Error;
use crate::bundle::index::Piece;
use crate::bundle::schema::Parity;
use crate::error::Result;
use crate::ranges::{end_to_end, length, merged, overlaps, total};
use crate::view::View;

/// The symbols of a code word, data and parity together, as the field allows.
pub(crate) const MOST_SYMBOLS: u64 = 1 << 16;

const MOST_SYMBOL_BYTES: u64 = 1024;
const MOST_COLUMNS: u64 = 1 << 20;

/// The memory for the columns that one thread works on at a time.
const STRIP_BYTES: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) symbol_bytes: u64,
    pub(crate) columns: u64,
    pub(crate) data_rows: u64,
    pub(crate) parity_rows: u64,
}

impl Grid {
    pub(crate) fn row_bytes(self) -> u64 {
        self.symbol_bytes * self.columns
    }

    pub(crate) fn is_possible(self) -> bool {
        self.data_rows.max(self.parity_rows) < MOST_SYMBOLS
            && ReedSolomonDecoder::supports(self.data_rows as usize, self.parity_rows as usize)
    }

    /// The numbers of the symbols that have any of these bytes.
    pub(crate) fn symbols_in(self, bytes: impl Iterator<Item = Range<u64>>) -> Vec<Range<u64>> {
        merged(
            bytes.map(|bytes| {
                bytes.start / self.symbol_bytes..bytes.end.div_ceil(self.symbol_bytes)
            }),
        )
    }

    /// The most of these symbols that one column has.
    pub(crate) fn worst_column(self, symbols: &[Range<u64>]) -> u64 {
        let (mut first, mut changes) = (0, vec![0i64; self.columns as usize]);
        for run in symbols {
            first += (run.end / self.columns - run.start / self.columns) as i64;
            changes[(run.start % self.columns) as usize] += 1;
            changes[(run.end % self.columns) as usize] -= 1;
        }
        let counts = changes.into_iter().scan(first, |count, change| {
            *count += change;
            Some(*count)
        });
        counts.max().unwrap_or(0) as u64
    }

    /// The columns in groups, of which each fits the memory and each thread gets as many.
    pub(crate) fn strips(self, threads: usize) -> impl Iterator<Item = Range<u64>> {
        let word = (2 * (self.data_rows + self.parity_rows).next_power_of_two()).min(MOST_SYMBOLS);
        let count = self
            .columns
            .div_ceil(STRIP_BYTES / (word * self.symbol_bytes))
            .next_multiple_of(threads as u64);
        let edge = move |number: u64| self.columns * number / count;
        (0..count)
            .map(move |number| edge(number)..edge(number + 1))
            .filter(|strip| !strip.is_empty())
    }

    /// The numbers of a strip's symbols in a row.
    pub(crate) fn symbols_of(self, strip: &Range<u64>, row: u64) -> Range<u64> {
        row * self.columns + strip.start..row * self.columns + strip.end
    }
}

pub(crate) fn failed(error: reed_solomon_simd::Error) -> Error {
    Error::Refused(format!("the parity is malformed: {error}"))
}

impl Parity {
    fn grid(&self, all: &[Piece]) -> Grid {
        let (symbol_bytes, columns) = (self.symbol_bytes.into(), self.columns.into());
        let bytes = laid_out(&self.pieces, all).last().map_or(0, |last| last.1.end);
        let row = u64::max(symbol_bytes * columns, 1);
        Grid {
            symbol_bytes,
            columns,
            data_rows: bytes.div_ceil(row),
            parity_rows: self.data.length / row,
        }
    }

    fn erased(&self, all: &[Piece], present: &FixedBitSet) -> Vec<Range<u64>> {
        let absent = laid_out(&self.pieces, all).filter(|place| !present[place.0 as usize]);
        self.grid(all).symbols_in(absent.map(|place| place.1))
    }

    /// The first so many rows of parity that are sound, if there are as many.
    fn rows(&self, grid: Grid, count: usize, site: &mut Decoding) -> Result<Option<Vec<u64>>> {
        let bytes = |row: u64| {
            self.data.start + row * grid.row_bytes()..self.data.start + (row + 1) * grid.row_bytes()
        };
        loop {
            let hopeful =
                (0..grid.parity_rows).filter(|&row| !site.payload.is_damaged(&bytes(row)));
            let rows = hopeful.take(count).collect_vec();
            if rows.len() < count {
                return Ok(None);
            }
            site.payload.get(&merged(rows.iter().map(|&row| bytes(row))), site.work)?;
            if !rows.iter().any(|&row| site.payload.is_damaged(&bytes(row))) {
                return Ok(Some(rows));
            }
        }
    }
}

impl Way for Parity {
    fn pieces(&self) -> &[u32] {
        &self.pieces
    }

    fn is_sound(&self, all: &[Piece], payload: u64) -> bool {
        let grid = self.grid(all);
        (1..=MOST_SYMBOL_BYTES).contains(&grid.symbol_bytes)
            && grid.symbol_bytes.is_multiple_of(64)
            && (1..=MOST_COLUMNS).contains(&grid.columns)
            && grid.is_possible()
            && self.data.ends_by(payload)
    }

    fn offer(&self, stock: Stock) -> Option<Offer> {
        let (gives, grid) = (stock.missing_of(&self.pieces)?, self.grid(stock.pieces));
        let rows = grid.worst_column(&self.erased(stock.pieces, stock.held));
        let decodes = stock
            .bytes_in(self.pieces.iter().copied().filter(|&piece| !stock.held[piece as usize]));
        let beyond = rows.saturating_sub(grid.parity_rows) as f64 / rows.max(1) as f64;
        let reads =
            Vec::from_iter(Some(self.data.start..self.data.start + rows * grid.row_bytes()));
        Some(Offer { reads, gives, decodes, excess: (beyond * decodes as f64).ceil() as u64 })
    }

    fn decode(&self, site: &mut Decoding) -> Result<Vec<(u32, View)>> {
        let (data, present) = site.side_information(&self.pieces, |_| true)?;
        let (grid, erased) =
            (self.grid(site.stock.pieces), self.erased(site.stock.pieces, &present));
        let Some(rows) = self.rows(grid, grid.worst_column(&erased) as usize, site)? else {
            return Ok(Vec::new());
        };
        let lengths = erased.iter().map(|run| length(run) * grid.symbol_bytes);
        let room = site.scratch.reserve(total(lengths.clone()))?;
        let addresses = end_to_end(room.start, lengths).map(|range| range.start).collect();
        let parity = site.payload.view(self.data.range())?;
        let repair = Repair { grid, data, parity, rows, erased, addresses };

        let (work, scratch) = (site.work.on_at_most(HUNGRY_THREADS), site.scratch);
        let step = work.step("decoding", grid.data_rows * grid.row_bytes());
        work.map(grid.strips(work.threads()), |decoders, strip| {
            repair.strip(&strip, decoders, |address, bytes| scratch.write(address, bytes))?;
            step.advance(grid.data_rows * length(&strip) * grid.symbol_bytes);
            Ok(())
        })?;
        let missing = laid_out(&self.pieces, site.stock.pieces)
            .filter(|place| site.stock.missing[place.0 as usize]);
        let restored = missing.filter(|place| !present[place.0 as usize]).map(|(piece, place)| {
            let start = repair.address(place.start);
            Ok((piece, scratch.view(start..start + length(&place))?))
        });
        site.inflated(restored.collect::<Result<_>>()?)
    }
}

struct Repair {
    grid: Grid,
    data: View,
    parity: View,
    /// The rows of parity that are used.
    rows: Vec<u64>,
    /// The runs of symbols that are lacking, and where each is to be written.
    erased: Vec<Range<u64>>,
    addresses: Vec<u64>,
}

impl Repair {
    /// Where an erased byte of the data is to be written.
    fn address(&self, byte: u64) -> u64 {
        let run = self.erased.partition_point(|run| run.end * self.grid.symbol_bytes <= byte);
        self.addresses[run] + byte - self.erased[run].start * self.grid.symbol_bytes
    }

    fn strip(
        &self,
        strip: &Range<u64>,
        decoders: &mut Vec<ReedSolomonDecoder>,
        write: impl Fn(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let Grid { symbol_bytes, data_rows, parity_rows, .. } = self.grid;
        let (width, size) = (length(strip) as usize, symbol_bytes as usize);
        while decoders.len() < width {
            decoders.push(
                ReedSolomonDecoder::new(data_rows as usize, parity_rows as usize, size)
                    .map_err(failed)?,
            );
        }
        let (mut data, mut parity, mut buffer) =
            (self.data.reader(), self.parity.reader(), vec![0; width * size]);
        for row in 0..data_rows {
            let symbols = self.grid.symbols_of(strip, row);
            let erased = overlaps(&self.erased, symbols.clone()).collect_vec();
            if erased.first() != Some(&symbols) {
                data.fill(symbols.start * symbol_bytes, &mut buffer)?;
            }
            for ((number, symbol), decoder) in symbols.zip(buffer.chunks(size)).zip(&mut *decoders)
            {
                if !erased.iter().any(|run| run.contains(&number)) {
                    decoder.add_original_shard(row as usize, symbol).map_err(failed)?;
                }
            }
        }
        for &row in &self.rows {
            parity.fill(self.grid.symbols_of(strip, row).start * symbol_bytes, &mut buffer)?;
            for (symbol, decoder) in buffer.chunks(size).zip(&mut *decoders) {
                decoder.add_recovery_shard(row as usize, symbol).map_err(failed)?;
            }
        }
        let words: Vec<_> = decoders[..width]
            .iter_mut()
            .map(ReedSolomonDecoder::decode)
            .try_collect()
            .map_err(failed)?;
        for row in 0..data_rows {
            let symbols = self.grid.symbols_of(strip, row);
            for run in overlaps(&self.erased, symbols.clone()) {
                let restored = |number| {
                    words[(number - symbols.start) as usize].restored_original(row as usize)
                };
                buffer.clear();
                run.clone()
                    .filter_map(restored)
                    .for_each(|symbol| buffer.extend_from_slice(symbol));
                write(self.address(run.start * symbol_bytes), &buffer)?;
            }
        }
        Ok(())
    }
}

#[test]
fn the_worst_column_is_the_one_that_counting_finds() {
    let mut rng = fastrand::Rng::with_seed(1);
    for columns in (1..9).cycle().take(500) {
        let grid = Grid { symbol_bytes: 1, columns, data_rows: 0, parity_rows: 0 };
        let symbols = merged((0..60).filter(|_| rng.bool()).map(|symbol| symbol..symbol + 1));
        let counts = symbols.iter().cloned().flatten().counts_by(|symbol| symbol % columns);
        assert_eq!(grid.worst_column(&symbols), counts.into_values().max().unwrap_or(0) as u64);
    }
}
