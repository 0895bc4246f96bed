//! The planner's index code, in stripes: cancel the parts that the site holds, and solve for the others.

pub(crate) mod sums;

use std::collections::BTreeMap;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use ldic_field::Span;

use self::sums::{Buffers, FIELD, Sums};
use super::way::{Decoding, Offer, Stock, Way, laid_out};
use crate::bundle::index::Piece;
use crate::bundle::schema::{Code, Extent, Part, Stripe};
use crate::error::Result;
use crate::ranges::{length, merged, overlaps, total};
use crate::view::View;

/// How a site decodes one stripe.
pub(crate) struct Solution {
    /// The numbers of the symbols that it reads.
    #[cfg_attr(not(feature = "pack"), expect(dead_code))]
    pub(crate) read: Vec<usize>,
    /// Those symbols, and the held parts that they have.
    known: Stripe,
    /// The parts that it solves for, each as a sum of the symbols once the known parts are cancelled.
    solved: Vec<Extent>,
    sums: Vec<Vec<(usize, u8)>>,
}

fn meets(ranges: &[Range<u64>], range: Range<u64>) -> bool {
    overlaps(ranges, range).next().is_some()
}

impl Stripe {
    fn solve(&self, absent: &[Range<u64>], missing: &[Range<u64>]) -> Solution {
        let (unknown, held): (Vec<_>, Vec<_>) =
            self.parts.iter().partition(|part| meets(absent, part.content.range()));
        let wanted =
            unknown.iter().positions(|part| meets(missing, part.content.range())).collect_vec();
        let rows = sums::rows(if wanted.is_empty() { 0 } else { self.symbols.len() }, &unknown);
        // Symbols with few unknown parts come first, since they make the shortest sums.
        let rows = rows.into_iter().enumerate().sorted_by_key(|row| row.1.len());
        let mut span = Span::new(FIELD.clone());
        let order = rows.map(|(symbol, row)| (symbol, span.insert(row)).0).collect_vec();
        let recipe = |place: usize| Some((unknown[place].content, span.express(vec![(place, 1)])?));
        let (solved, sums): (Vec<_>, Vec<_>) = wanted.into_iter().filter_map(recipe).unzip();
        let read = sums.iter().flatten().map(|term| order[term.0]).sorted().dedup().collect_vec();
        let term = |(row, weight): (usize, _)| {
            (read.partition_point(|&symbol| symbol < order[row]), weight as u8)
        };
        let narrowed = |part: &Part| {
            let coefficients = read.iter().map(|&symbol| part.coefficients[symbol]).collect_vec();
            coefficients
                .iter()
                .any(|&weight| weight != 0)
                .then_some(Part { content: part.content, coefficients })
        };
        let known = Self {
            symbols: read.iter().map(|&symbol| self.symbols[symbol]).collect(),
            parts: held.into_iter().filter_map(narrowed).collect(),
        };
        let sums =
            sums.into_iter().map(|sum| sum.into_iter().map(term).sorted().collect()).collect();
        Solution { read, known, solved, sums }
    }

    fn is_sound(&self, content: u64, payload: u64) -> bool {
        let fits = |part: &Part| {
            let mut terms = part.coefficients.iter().zip(&self.symbols);
            part.content.ends_by(content)
                && part.coefficients.len() == self.symbols.len()
                && terms
                    .all(|(&weight, symbol)| weight == 0 || symbol.length >= part.content.length)
        };
        Self::is_within_limits(self.symbols.len(), self.parts.len())
            && self.symbols.iter().all(|symbol| symbol.ends_by(payload))
            && self.parts.iter().all(fits)
    }
}

impl Code {
    /// For each stripe, and a site that has the `present` pieces.
    pub(crate) fn solve(&self, stock: Stock, present: &FixedBitSet) -> Vec<Solution> {
        let places = |is_one: &dyn Fn(usize) -> bool| {
            merged(
                laid_out(&self.pieces, stock.pieces)
                    .filter(|place| is_one(place.0 as usize))
                    .map(|place| place.1),
            )
        };
        let (absent, missing) =
            (places(&|piece| !present[piece]), places(&|piece| stock.missing[piece]));
        self.stripes.iter().map(|stripe| stripe.solve(&absent, &missing)).collect()
    }

    /// The missing pieces that these solutions give all of.
    pub(crate) fn given<'a>(
        &'a self,
        solutions: &[Solution],
        stock: Stock<'a>,
    ) -> impl Iterator<Item = (u32, Range<u64>)> + use<'a> {
        let solved =
            merged(solutions.iter().flat_map(|solution| &solution.solved).map(|part| part.range()));
        laid_out(&self.pieces, stock.pieces).filter(move |(piece, place)| {
            stock.missing[*piece as usize]
                && overlaps(&solved, place.clone()).next().as_ref() == Some(place)
        })
    }
}

fn reads(solutions: &[Solution]) -> Vec<Range<u64>> {
    merged(
        solutions.iter().flat_map(|solution| &solution.known.symbols).map(|symbol| symbol.range()),
    )
}

impl Way for Code {
    fn pieces(&self) -> &[u32] {
        &self.pieces
    }

    fn is_sound(&self, all: &[Piece], payload: u64) -> bool {
        let content = laid_out(&self.pieces, all).last().map_or(0, |last| last.1.end);
        self.stripes.iter().all(|stripe| stripe.is_sound(content, payload))
    }

    fn offer(&self, stock: Stock) -> Option<Offer> {
        stock.missing_of(&self.pieces)?;
        let solutions = self.solve(stock, stock.held);
        let gives = self.given(&solutions, stock).map(|place| place.0).collect_vec();
        Some(Offer {
            reads: reads(&solutions),
            decodes: stock.bytes_in(gives.iter().copied()),
            gives,
            excess: 0,
        })
    }

    fn decode(&self, site: &mut Decoding) -> Result<Vec<(u32, View)>> {
        let (stock, scratch) = (site.stock, site.scratch);
        let planned = self.solve(stock, stock.held);
        let used = merged(
            planned
                .iter()
                .flat_map(|solution| &solution.known.parts)
                .map(|part| part.content.range()),
        );
        let places =
            laid_out(&self.pieces, stock.pieces).filter(|place| meets(&used, place.1.clone()));
        let useful: FixedBitSet = places.map(|place| place.0 as usize).collect();
        let (content, present) =
            site.side_information(&self.pieces, |piece| useful.contains(piece as usize))?;
        let solutions =
            if useful.is_subset(&present) { planned } else { self.solve(stock, &present) };
        site.payload.get(&reads(&solutions), site.work)?;
        let payload = site.payload.view(0..site.payload.length())?;

        let solved = solutions.iter().flat_map(|solution| &solution.solved);
        let places = solved.map(|part| Ok((part.start, scratch.reserve(part.length)?)));
        let places: BTreeMap<_, _> = places.collect::<Result<_>>()?;
        let step = site.work.step("decoding", total(places.values().map(length)));
        let jobs = solutions
            .iter()
            .flat_map(|solution| sums::jobs(&solution.known).map(move |job| (solution, job)));
        site.work.map(jobs, |buffers, (solution, blocks)| {
            solution.run(blocks, &payload, &content, buffers, |part, offset, bytes| {
                step.advance(bytes.len() as u64);
                scratch.write(places[&part.start].start + offset, bytes)
            })
        })?;
        let mut decoded = View::default();
        for (start, place) in places {
            decoded.push(crate::view::Origin::Zeros, decoded.length()..start);
            decoded.append_all(&scratch.view(place)?);
        }
        site.inflated(
            self.given(&solutions, stock)
                .map(|(piece, place)| (piece, decoded.slice(place)))
                .collect(),
        )
    }
}

impl Solution {
    /// Gives `write` these blocks of each solved part, with their offsets in it.
    fn run(
        &self,
        blocks: Range<u64>,
        payload: &View,
        content: &View,
        [for_symbols, for_parts]: &mut [Buffers; 2],
        write: impl Fn(Extent, u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let Stripe { symbols, parts } = &self.known;
        let (cancelled, solution) =
            (Sums::new(symbols.len(), &parts.iter().collect_vec()), sums::transform(&self.sums));
        let (mut payload, mut content) = (payload.reader(), content.reader());
        for block in blocks {
            let mut sums = for_symbols.for_block(symbols, block);
            symbols
                .iter()
                .zip(&mut sums)
                .try_for_each(|(symbol, sum)| payload.fill(symbol.block(block).start, sum))?;
            cancelled.add(block, &mut sums, for_parts, &mut content)?;
            let mut parts = for_parts.for_block(&self.solved, block);
            solution.apply(&sums.iter().map(|sum| &**sum).collect_vec(), &mut parts);
            for (&part, bytes) in self.solved.iter().zip(parts) {
                write(part, part.block(block).start - part.start, bytes)?;
            }
        }
        Ok(())
    }
}
