//! Cutting a sparse matrix into passes of a kernel, so that zero coefficients cost nothing, units
//! cost an XOR, and rows that multiply the same sources share the work of reading them.

use crate::kernel::{MAX_OUTPUTS, Table, Tables};

/// More sources than this in one pass would defeat the processor's prefetching.
const MAX_SOURCES: usize = 32;

/// One output, as the non-zero coefficient of each source, in increasing order of source.
pub(crate) type Row = Vec<(usize, u8)>;

#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub(crate) outputs: Vec<usize>,
    pub(crate) sources: Vec<usize>,
    /// For each source, a table for each output. A plain sum has none.
    pub(crate) tables: Vec<Table>,
    /// Whether an earlier pass has begun these outputs.
    pub(crate) continues: bool,
    /// Whether no other pass touches these outputs.
    pub(crate) alone: bool,
}

/// Rows that are multiplied together, and every source that one of them scales.
#[derive(Default)]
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

pub(crate) fn passes(rows: &[Row], tables: &Tables) -> Vec<Pass> {
    let mut passes = Vec::new();
    for group in groups(rows) {
        let first = passes.len();
        for (index, sources) in group.sources.chunks(MAX_SOURCES).enumerate() {
            let column = |&source: &usize| {
                group.outputs.iter().map(move |&output| tables.of(entry(&rows[output], source)))
            };
            passes.push(Pass {
                outputs: group.outputs.clone(),
                sources: sources.to_vec(),
                tables: sources.iter().flat_map(column).collect(),
                continues: index > 0,
                alone: false,
            });
        }
        for &output in &group.outputs {
            let sources = rows[output].iter().map(|term| term.0);
            let units = sources.filter(|source| group.sources.binary_search(source).is_err());
            push_sums(&mut passes, output, &units.collect::<Vec<_>>(), !group.sources.is_empty());
        }
        if let [only] = &mut passes[first..] {
            only.alone = true;
        }
    }
    passes
}

fn entry(row: &Row, source: usize) -> u8 {
    row.binary_search_by_key(&source, |term| term.0).map_or(0, |at| row[at].1)
}

fn push_sums(passes: &mut Vec<Pass>, output: usize, sources: &[usize], begun: bool) {
    // An output with no terms still needs a pass, to clear it.
    let clearing = (sources.is_empty() && !begun).then_some(sources);
    for (index, sources) in sources.chunks(MAX_SOURCES).chain(clearing).enumerate() {
        passes.push(Pass {
            outputs: vec![output],
            sources: sources.to_vec(),
            tables: Vec::new(),
            continues: begun || index > 0,
            alone: false,
        });
    }
}

fn groups(rows: &[Row]) -> Vec<Group> {
    let single = |(output, row): (usize, &Row)| Group {
        outputs: vec![output],
        sources: row.iter().filter(|term| term.1 != 1).map(|term| term.0).collect(),
    };
    let mut singles: Vec<_> = rows.iter().enumerate().map(single).collect();
    // Rows that begin with the same sources are the likeliest to share the rest.
    singles.sort_by(|a, b| a.sources.cmp(&b.sources));
    let mut groups: Vec<Group> = Vec::new();
    for single in singles {
        if let Some(last) = groups.last_mut().filter(|last| last.outputs.len() < MAX_OUTPUTS)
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
