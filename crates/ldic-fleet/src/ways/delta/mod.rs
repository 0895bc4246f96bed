//! New files from old ones.
//!
//! A delta takes some contents, end to end, to others. The deltas from an old release to the
//! library are a *route*. What they make is a view of the old files and the changed bytes, so no
//! release in between is ever written whole.

pub(crate) mod patch;

use std::cmp::Reverse;
use std::io::Read;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use prost::Message;
use rustc_hash::FxHashSet;

use crate::bundle::index::Index;
use crate::bundle::listing::MOST_BYTES;
use crate::bundle::schema::{Delta, Extent, Layout, Patch};
use crate::compression;
use crate::error::Result;
use crate::ranges::total;
use crate::store::Store;
use crate::view::View;
use crate::work::Step;

/// The most deltas in a route.
pub(crate) const MOST_STEPS: usize = 200;

/// The most stretches in what a delta makes, which bounds the memory that views take.
const MOST_STRETCHES: usize = 1 << 20;

/// A route may be longer than what it gives by this much for each step, since deltas have headings.
const HEADING: u64 = 256;

/// Contents are named by their numbers among the index's entries.
pub(crate) struct Route {
    pub(crate) steps: Vec<usize>,
    /// The inputs that no earlier step makes.
    pub(crate) needs: Vec<u32>,
    pub(crate) gives: Vec<u32>,
    pub(crate) bytes: u64,
}

/// The route that begins with each delta.
pub(crate) fn routes(index: &Index) -> Vec<Route> {
    let route = |first| {
        let next = |&step: &usize| index.deltas[step].next.map(|next| next as usize);
        let steps = std::iter::successors(Some(first), next).take(MOST_STEPS).collect_vec();
        let (mut seen, mut needs, mut gives) = (FxHashSet::default(), Vec::new(), Vec::new());
        for delta in steps.iter().map(|&step| &index.deltas[step]) {
            needs.extend(delta.inputs.iter().filter(|&&input| seen.insert(input)));
            gives.extend(delta.outputs.iter().filter(|&&output| seen.insert(output)));
        }
        Route {
            bytes: total(steps.iter().map(|&step| index.deltas[step].data.length)),
            steps,
            needs,
            gives,
        }
    };
    (0..index.deltas.len()).map(route).collect()
}

impl Route {
    /// The bytes of the missing contents that it makes.
    pub(crate) fn worth(&self, index: &Index, missing: &FixedBitSet) -> u64 {
        total(
            self.gives
                .iter()
                .filter(|&&content| missing[content as usize])
                .map(|&content| index.entry(content).size),
        )
    }
}

/// The routes that a site follows, of those whose inputs it holds: first the ones that give most,
/// and none that is longer than what it gives. What they make is no longer `missing`.
pub(crate) fn choose<'a>(
    routes: &'a [Route],
    index: &Index,
    holds: impl Fn(u32) -> bool,
    missing: &mut FixedBitSet,
) -> Vec<&'a Route> {
    let open = routes.iter().filter(|route| route.needs.iter().all(|&content| holds(content)));
    let ranked =
        open.sorted_by_cached_key(|route| (Reverse(route.worth(index, missing)), route.bytes));
    let pays = |route: &&Route| {
        let worth = route.worth(index, missing);
        let pays = worth > 0 && route.bytes <= total([worth, HEADING * route.steps.len() as u64]);
        route.gives.iter().filter(|_| pays).for_each(|&content| missing.remove(content as usize));
        pays
    };
    ranked.filter(pays).collect()
}

impl Delta {
    pub(super) fn is_sound(&self, number: usize, index: &Index, payload: u64) -> bool {
        let entries = index.changes.len() + index.formers.len();
        let is_possible = |contents: &[u32]| {
            contents.iter().all(|&content| (content as usize) < entries)
                && total(contents.iter().map(|&content| index.entry(content).size)) <= MOST_BYTES
        };
        self.next.is_none_or(|next| (number + 1..index.deltas.len()).contains(&(next as usize)))
            && self.data.ends_by(payload)
            && is_possible(&self.inputs)
            && is_possible(&self.outputs)
    }
}

/// The outputs, of this size together, unless the data is damaged or malformed.
pub(crate) fn apply(
    data: &View,
    inputs: &View,
    size: u64,
    scratch: &Store,
    step: &Step,
) -> Result<Option<View>> {
    let mut data = data.reader();
    let layout = next_message(&mut data)
        .and_then(|frame| compression::inflate(&frame, &[], patch::MOST_BYTES));
    let Some(layout) = layout.and_then(|bytes| Layout::decode(&bytes[..]).ok()) else {
        return Ok(None);
    };
    let Some(reference) = gathered(inputs, &layout.reference, inputs.length()) else {
        return Ok(None);
    };
    let mut all = inputs.clone();
    while let Some(bytes) = next_message(&mut data).filter(|bytes| !bytes.is_empty()) {
        let Ok(patch) = Patch::decode(&bytes[..]) else { break };
        let Some(made) = patch.apply(&reference, scratch)? else { break };
        all.append_all(&made);
        step.advance(bytes.len() as u64);
        if all.length() - inputs.length() > size || all.stretches() > MOST_STRETCHES {
            return Ok(None);
        }
    }
    Ok(gathered(&all, &layout.outputs, size))
}

/// Some ranges end to end, if they make at most so many bytes.
fn gathered(source: &View, ranges: &[Extent], most: u64) -> Option<View> {
    let mut view = View::default();
    for range in ranges {
        view.append(source, range.range());
        (view.length() <= most && view.stretches() <= MOST_STRETCHES).then_some(())?;
    }
    Some(view)
}

/// Bytes that follow their number, which takes four.
fn next_message(data: &mut impl Read) -> Option<Vec<u8>> {
    let (mut length, mut bytes) = ([0; 4], Vec::new());
    data.read_exact(&mut length).ok()?;
    let length = Some(u32::from_le_bytes(length))
        .filter(|&length| length as usize <= 2 * patch::MOST_BYTES)?;
    data.take(length.into()).read_to_end(&mut bytes).ok().map(|_| bytes)
}
