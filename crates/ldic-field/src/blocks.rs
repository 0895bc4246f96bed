//! The symbols that a receiver reads, as blocks that share no unknown part.
//!
//! A large code repeats one block many times in a row, on other parts. Elimination is cubic in the
//! size of a block, so it is done only for the first of such a row.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::{Field, Span, SparseVector};

/// A part, and its coefficient in each symbol of a block.
type Column<F> = (usize, SparseVector<F>);

/// A block that stands for its repeats.
struct Model<'a, F: Field, T> {
    symbols: &'a [SparseVector<F>],
    span: Span<F>,
    columns: Vec<Column<F>>,
    derived: Vec<Option<T>>,
}

/// Calls `visit` with each wanted part that the symbols hold, the position of its block's first
/// symbol, and what `derive` gives for it. That is called with the span of a block, its symbols and
/// a part, and must not depend on how the parts are numbered.
pub fn for_each_wanted_part<F: Field, T>(
    field: &F,
    symbols: &[SparseVector<F>],
    is_wanted: impl Fn(usize) -> bool,
    derive: impl Fn(&Span<F>, &[SparseVector<F>], usize) -> T,
    mut visit: impl FnMut(usize, usize, &T),
) {
    let (mut start, mut previous) = (0, None::<Model<F, T>>);
    for end in block_ends::<F>(symbols) {
        let block = &symbols[start..end];
        let columns = columns::<F>(block);
        let repeated = previous.take().and_then(|model| Some((model.places(&columns)?, model)));
        let (places, mut model) = repeated
            .unwrap_or_else(|| ((0..columns.len()).collect(), Model::new(field, block, &columns)));
        for (&(part, _), place) in columns.iter().zip(places).filter(|entry| is_wanted(entry.0.0)) {
            let derive = || derive(&model.span, model.symbols, model.columns[place].0);
            visit(part, start, model.derived[place].get_or_insert_with(derive));
        }
        (start, previous) = (end, Some(model));
    }
}

/// Each position such that no part is in a symbol before it and in another from it on.
fn block_ends<F: Field>(symbols: &[SparseVector<F>]) -> Vec<usize> {
    let (mut firsts, mut ends) = (FxHashMap::default(), Vec::new());
    for (position, symbol) in symbols.iter().enumerate() {
        let first = symbol.iter().map(|entry| *firsts.entry(entry.0).or_insert(position)).min();
        while ends.pop_if(|end| first.is_some_and(|first| first < *end)).is_some() {}
        ends.push(position + 1);
    }
    ends
}

fn columns<F: Field>(block: &[SparseVector<F>]) -> Vec<Column<F>> {
    let mut columns = FxHashMap::<_, SparseVector<F>>::default();
    for (position, symbol) in block.iter().enumerate() {
        symbol
            .iter()
            .for_each(|&(part, weight)| columns.entry(part).or_default().push((position, weight)));
    }
    columns.into_iter().collect()
}

impl<'a, F: Field, T> Model<'a, F, T> {
    fn new(field: &F, symbols: &'a [SparseVector<F>], columns: &[Column<F>]) -> Self {
        let mut span = Span::new(field.clone());
        symbols.iter().for_each(|symbol| _ = span.insert(symbol.clone()));
        let derived = columns.iter().map(|_| None).collect();
        Self { symbols, span, columns: columns.to_vec(), derived }
    }

    /// The place of each column among its own, if they are the same in some order.
    fn places(&self, columns: &[Column<F>]) -> Option<Vec<usize>> {
        let mut free =
            (columns.len() == self.columns.len()).then(|| (0..columns.len()).collect_vec())?;
        let place = |(_, column): &Column<F>| {
            let at = free.iter().position(|&place| self.columns[place].1 == *column)?;
            Some(free.swap_remove(at))
        };
        columns.iter().map(place).collect()
    }
}
