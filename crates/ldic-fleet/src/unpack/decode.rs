//! Decoding stripes: cancel the parts that the site holds, and solve for the others.

use std::ops::Range;

use itertools::Itertools;
use ldic_codec::{ReadAt, Transform};
use ldic_field::Span;

use super::files::Files;
use crate::Work;
use crate::bundle::index::{Extent, Part, Stripe};
use crate::error::Result;
use crate::sums::{self, Buffers, FIELD, Sums};

pub(super) fn all(
    stripes: &[&Stripe],
    symbols: &dyn ReadAt,
    files: &Files,
    work: &Work,
) -> Result<()> {
    let lengths = stripes.iter().flat_map(|stripe| &stripe.symbols).map(|symbol| symbol.length);
    let step = work.step("decoding", lengths.sum());
    let jobs = stripes.iter().flat_map(|&own| sums::jobs(own).map(move |blocks| (own, blocks)));
    let run = |[for_symbols, for_parts]: &mut [Buffers; 2],
               (stripe, blocks): (&Stripe, Range<u64>)| {
        let (held, unknown): (Vec<_>, Vec<_>) =
            stripe.parts.iter().partition(|own| files.hold(own));
        let (cancelled, (solved, solution)) =
            (Sums::new(stripe.symbols.len(), &held), solve(stripe, &unknown, files));
        for block in blocks {
            let mut sums = for_symbols.for_block(&stripe.symbols, block);
            for (symbol, sum) in stripe.symbols.iter().zip(&mut sums) {
                if !sum.is_empty() && symbols.read_exact_at(sum, symbol.block(block).start).is_err()
                {
                    sum.fill(0);
                }
                step.advance(sum.len() as u64);
            }
            cancelled.add(block, &mut sums, for_parts, |content, part| {
                files.read(content, part);
                Ok(())
            })?;
            let mut parts = for_parts.for_block(&solved, block);
            solution.apply(&sums.iter().map(|sum| &**sum).collect_vec(), &mut parts);
            solved
                .iter()
                .zip(parts)
                .try_for_each(|(own, part)| files.write(own.block(block), part))?;
        }
        Ok(())
    };
    work.map(jobs, run).map(drop)
}

/// The unknown parts that are waited for and that the symbols determine, and how to get them from
/// the symbols once all other parts are cancelled.
fn solve(stripe: &Stripe, unknown: &[&Part], files: &Files) -> (Vec<Extent>, Transform) {
    let mut span = Span::new(FIELD.clone());
    sums::rows(stripe.symbols.len(), unknown).into_iter().for_each(|row| _ = span.insert(row));
    let recipe = |(place, part): (usize, &&Part)| {
        let combination = span.express(vec![(place, 1)])?.into_iter();
        Some((
            part.content,
            combination.map(|(symbol, weight)| (symbol, weight as u8)).collect_vec(),
        ))
    };
    let wanted = unknown.iter().enumerate().filter(|own| files.wait_for(own.1));
    let (contents, rows): (Vec<_>, Vec<_>) = wanted.filter_map(recipe).unzip();
    (contents, sums::transform(&rows))
}
