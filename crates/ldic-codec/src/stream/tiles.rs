//! Cutting a matrix into tiles that are small enough to keep a buffer for each of their outputs.

use std::mem;

use crate::plan::Row;

/// Some outputs, and every source that they use.
#[derive(Default)]
pub(super) struct Tile {
    pub(super) outputs: Vec<usize>,
    /// In increasing order, each with whether this is the tile that takes its checksum.
    pub(super) sources: Vec<(usize, bool)>,
}

/// Unrelated short outputs share a tile up to this many, so that neighbours are written at once.
const BATCH: usize = 16;

/// Outputs that share sources go in one tile, up to `max_outputs`; only past that is a source
/// read twice. A source that no row uses gets a tile of its own, for its checksum.
pub(super) fn tiles(
    rows: &[Row],
    source_count: usize,
    max_outputs: usize,
    is_short: impl Fn(usize) -> bool,
) -> Vec<Tile> {
    let mut sets = components(rows, source_count);
    sets.dedup_by(|next, kept| {
        let joins = kept.len() + next.len() <= BATCH
            && kept.iter().chain(&*next).all(|&output| is_short(output));
        if joins {
            kept.append(next);
        }
        joins
    });
    let mut summed = vec![false; source_count];
    let mut tiles = Vec::new();
    for outputs in sets.iter_mut().flat_map(|set| set.chunks_mut(max_outputs)) {
        outputs.sort_unstable();
        let mut sources: Vec<_> =
            outputs.iter().flat_map(|&output| &rows[output]).map(|term| term.0).collect();
        sources.sort_unstable();
        sources.dedup();
        let claim = |&source: &usize| (source, !mem::replace(&mut summed[source], true));
        tiles
            .push(Tile { outputs: outputs.to_vec(), sources: sources.iter().map(claim).collect() });
    }
    let unused = (0..source_count).filter(|&source| !summed[source]);
    tiles.extend(unused.map(|source| Tile { outputs: Vec::new(), sources: vec![(source, true)] }));
    tiles
}

/// The sets of outputs that are linked by shared sources, each with neighbours close together.
fn components(rows: &[Row], source_count: usize) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); source_count];
    for (output, row) in rows.iter().enumerate() {
        row.iter().for_each(|term| users[term.0].push(output as u32));
    }
    let mut placed = vec![false; rows.len()];
    let mut components = Vec::new();
    for first in 0..rows.len() {
        if mem::replace(&mut placed[first], true) {
            continue;
        }
        let (mut members, mut next) = (vec![first], 0);
        while let Some(&output) = members.get(next) {
            let neighbours = rows[output].iter().flat_map(|term| mem::take(&mut users[term.0]));
            let neighbours = neighbours.map(|user| user as usize);
            members.extend(neighbours.filter(|&user| !mem::replace(&mut placed[user], true)));
            next += 1;
        }
        components.push(members);
    }
    components
}
