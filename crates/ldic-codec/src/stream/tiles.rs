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
/// read twice, and one of the first `costly` only if those alone link more outputs. A source that
/// no row uses gets a tile of its own, for its checksum.
pub(super) fn tiles(
    rows: &[Row],
    source_count: usize,
    costly: usize,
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
    let mut sets = split(sets, components(rows, costly), max_outputs);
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

/// Cuts the sets down to `max_outputs` where that divides none of the groups, which refine them.
fn split(
    sets: Vec<Vec<usize>>,
    mut groups: Vec<Vec<usize>>,
    max_outputs: usize,
) -> Vec<Vec<usize>> {
    let mut group_of = vec![0; groups.iter().map(Vec::len).sum()];
    for (group, outputs) in groups.iter().enumerate() {
        outputs.iter().for_each(|&output| group_of[output] = group);
    }
    let mut pieces = Vec::new();
    for set in sets {
        let mut piece = Vec::new();
        for output in set {
            let group = mem::take(&mut groups[group_of[output]]);
            if !group.is_empty() && piece.len() + group.len() > max_outputs {
                pieces.push(mem::take(&mut piece));
            }
            piece.extend(group);
        }
        pieces.push(piece);
    }
    pieces
}

/// The sets of outputs that share some of the first sources, each with neighbours close together.
fn components(rows: &[Row], source_count: usize) -> Vec<Vec<usize>> {
    let sources = |output: usize| {
        rows[output].iter().map(|term| term.0).take_while(|&source| source < source_count)
    };
    let mut users = vec![Vec::new(); source_count];
    for output in 0..rows.len() {
        sources(output).for_each(|source| users[source].push(output as u32));
    }
    let mut placed = vec![false; rows.len()];
    let mut components = Vec::new();
    for first in 0..rows.len() {
        if mem::replace(&mut placed[first], true) {
            continue;
        }
        let (mut members, mut next) = (vec![first], 0);
        while let Some(&output) = members.get(next) {
            let neighbours = sources(output).flat_map(|source| mem::take(&mut users[source]));
            let neighbours = neighbours.map(|user| user as usize);
            members.extend(neighbours.filter(|&user| !mem::replace(&mut placed[user], true)));
            next += 1;
        }
        components.push(members);
    }
    components
}
