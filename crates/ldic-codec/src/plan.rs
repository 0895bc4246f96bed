//! Cutting a sparse matrix into passes of a kernel, so that zero coefficients cost nothing, units
//! cost an XOR, and rows that multiply the same sources share the work of reading them.

use crate::kernel::{Arithmetic, Kernel, Table, Tables};

/// More sources than this in one pass would defeat the processor's prefetching.
pub(crate) const MAX_SOURCES: usize = 32;

/// One output, as the non-zero coefficient of each source, in increasing order of source.
pub(crate) type Row = Vec<(usize, u8)>;

#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub(crate) arithmetic: Arithmetic,
    pub(crate) outputs: Vec<usize>,
    pub(crate) sources: Vec<usize>,
    /// For each source, a table for each output.
    pub(crate) tables: Vec<Table>,
    /// Whether an earlier pass has begun these outputs.
    pub(crate) continues: bool,
    /// Whether no other pass touches these outputs.
    pub(crate) alone: bool,
}

/// Rows that are computed together, and the sources that they take in that computation.
struct Group {
    outputs: Vec<usize>,
    sources: Vec<usize>,
}

impl Group {
    /// In vector instructions: three to split a source and four for each product.
    fn cost(&self) -> usize {
        self.sources.len() * (3 + 4 * self.outputs.len())
    }

    fn joined(&self, other: &Self) -> Self {
        let mut sources = [&self.sources[..], &other.sources].concat();
        sources.sort();
        sources.dedup();
        Self { outputs: [&self.outputs[..], &other.outputs].concat(), sources }
    }
}

pub(crate) fn passes(rows: &[Row], tables: &Tables, kernel: Kernel) -> Vec<Pass> {
    let single = |output: usize, keep: &dyn Fn(&(usize, u8)) -> bool| Group {
        outputs: vec![output],
        sources: rows[output].iter().filter(|term| keep(term)).map(|term| term.0).collect(),
    };
    let scaled = (0..rows.len()).map(|output| single(output, &|term| term.1 != 1));
    let (binary, scaled): (Vec<_>, _) = scaled.partition(|group| group.sources.is_empty());
    let mut planner = Planner { rows, tables, passes: Vec::new() };
    for group in merged(scaled, kernel.outputs) {
        // A unit on a source that the group reads anyway goes in with the products.
        let is_left = |term: &(usize, u8)| group.sources.binary_search(&term.0).is_err();
        let left = group.outputs.iter().map(|&output| single(output, &is_left));
        let left: Vec<_> = left.filter(|units| !units.sources.is_empty()).collect();
        planner.push(&group, Arithmetic::Products, false, left.is_empty());
        for units in left {
            planner.push(&units, Arithmetic::Sums, true, true);
        }
    }
    for group in binary {
        planner.push(&single(group.outputs[0], &|_| true), Arithmetic::Sums, false, true);
    }
    planner.passes
}

struct Planner<'a> {
    rows: &'a [Row],
    tables: &'a Tables,
    passes: Vec<Pass>,
}

impl Planner<'_> {
    fn push(&mut self, group: &Group, arithmetic: Arithmetic, begun: bool, finishes: bool) {
        let table = |output: usize, source: usize| {
            let row = &self.rows[output];
            self.tables
                .of(row.binary_search_by_key(&source, |term| term.0).map_or(0, |at| row[at].1))
        };
        let column = |&source: &usize| group.outputs.iter().map(move |&row| table(row, source));
        // An output with no terms still needs a pass, to clear it.
        let clearing = group.sources.is_empty().then_some(&[][..]);
        for (index, sources) in group.sources.chunks(MAX_SOURCES).chain(clearing).enumerate() {
            self.passes.push(Pass {
                arithmetic,
                outputs: group.outputs.clone(),
                sources: sources.to_vec(),
                tables: sources.iter().flat_map(column).collect(),
                continues: begun || index > 0,
                alone: !begun && finishes && group.sources.len() <= MAX_SOURCES,
            });
        }
    }
}

fn merged(mut singles: Vec<Group>, most: usize) -> Vec<Group> {
    // Rows that begin with the same sources are the likeliest to share the rest.
    singles.sort_by(|a, b| a.sources.cmp(&b.sources));
    let mut groups: Vec<Group> = Vec::new();
    for single in singles {
        if let Some(last) = groups.last_mut()
            && last.outputs.len() < most
            && let joined = last.joined(&single)
            && joined.cost() < last.cost() + single.cost()
        {
            *last = joined;
        } else {
            groups.push(single);
        }
    }
    groups
}
