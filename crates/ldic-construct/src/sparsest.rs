//! Sparsest decoding: the dictionary view of §VIII-A. The symbols are a dictionary, and each
//! receiver wants the fewest of them that span its message once its side information is struck out.

use std::collections::BTreeMap;

use ldic_code::{Code, LinearCode, Symbol};
use ldic_core::{Interrupted, Search};
use ldic_field::{Field, Span, SparseVector};
use ldic_graph::Receiver;
use petgraph::unionfind::UnionFind;

/// The search tries only sets smaller than this. It recurses once for each symbol, so this also
/// bounds its stack.
const MOST_CHOSEN: usize = 256;

/// Shrinks each receiver's query set to a smallest subset from which it still decodes, and tells
/// whether all are proven to have the fewest symbols. A receiver that cannot decode keeps its queries.
pub fn sparsest_queries<F: Field>(code: LinearCode<F>, search: &Search) -> (LinearCode<F>, bool) {
    let count = code.queries().len();
    let mut proven = true;
    let shrink = |index: usize| {
        let (query, finished) =
            sparsest(&code, Receiver::new(index), search, 1.0 / (count - index) as f64);
        proven &= finished;
        query
    };
    let queries = (0..count).map(shrink).collect();
    (code.with_queries(queries).expect("the queries only shrank"), proven)
}

/// Symbols and wanted parts that share no unknown part with any others.
struct Piece<F: Field> {
    symbols: Vec<(Symbol, SparseVector<F>)>,
    wanted: Vec<usize>,
}

fn sparsest<F: Field>(
    code: &LinearCode<F>,
    receiver: Receiver,
    search: &Search,
    share: f64,
) -> (Vec<Symbol>, bool) {
    let Some(decoder) = search.check().ok().and_then(|()| code.decoder(receiver).ok()) else {
        return (code.queries()[receiver.index()].clone(), !search.is_over());
    };
    let mut used: Vec<_> =
        decoder.iter().flat_map(|recipe| &recipe.symbols).map(|entry| entry.0).collect();
    used.sort_unstable();
    let (search, mut query, mut proven) = (search.share(share), Vec::new(), true);
    for piece in pieces(code, receiver) {
        let mut best: Vec<_> = (0..piece.symbols.len())
            .filter(|&k| used.binary_search(&piece.symbols[k].0).is_ok())
            .collect();
        if best.len() > piece.wanted.len() {
            let mut tree = Tree {
                field: code.field(),
                piece: &piece,
                chosen: Vec::new(),
                barred: vec![false; piece.symbols.len()],
                search: &search,
            };
            let sizes = piece.wanted.len()..best.len().min(MOST_CHOSEN);
            let smaller = sizes
                .map(|size| tree.explore(&Span::new(code.field().clone()), size))
                .find(|outcome| *outcome != Ok(false));
            proven &= smaller.map_or(best.len() <= MOST_CHOSEN, |outcome| outcome.is_ok());
            if smaller == Some(Ok(true)) {
                best = tree.chosen;
            }
        }
        query.extend(best.into_iter().map(|k| piece.symbols[k].0));
    }
    (query, proven)
}

fn pieces<F: Field>(code: &LinearCode<F>, receiver: Receiver) -> impl Iterator<Item = Piece<F>> {
    let (parts, demand) = (code.subpackets(), &code.problem().demands()[receiver.index()]);
    let unknown = |&symbol: &Symbol| {
        let terms =
            code.symbols()[symbol.index()].iter().filter(|term| !demand.holds(term.message));
        (symbol, terms.map(|term| (term.row(parts), term.coefficient)).collect::<Vec<_>>())
    };
    let symbols: Vec<_> = code.queries()[receiver.index()]
        .iter()
        .map(unknown)
        .filter(|symbol| !symbol.1.is_empty())
        .collect();
    let mut linked = UnionFind::new(code.problem().message_count() * parts);
    for pair in symbols.iter().flat_map(|symbol| symbol.1.windows(2)) {
        linked.union(pair[0].0, pair[1].0);
    }
    let mut pieces = BTreeMap::new();
    for row in code.wanted_parts(receiver).map(|(message, part)| message.index() * parts + part) {
        pieces
            .entry(linked.find_mut(row))
            .or_insert(Piece { symbols: Vec::new(), wanted: Vec::new() })
            .wanted
            .push(row);
    }
    for symbol in symbols {
        if let Some(piece) = pieces.get_mut(&linked.find_mut(symbol.1[0].0)) {
            piece.symbols.push(symbol);
        }
    }
    pieces.into_values()
}

struct Tree<'a, F: Field> {
    field: &'a F,
    piece: &'a Piece<F>,
    chosen: Vec<usize>,
    barred: Vec<bool>,
    search: &'a Search,
}

impl<F: Field> Tree<'_, F> {
    /// Whether `room` more symbols are enough. A tuple of messages that the chosen symbols cannot
    /// tell from zero must be told apart by some further symbol, so only those are tried.
    fn explore(&mut self, span: &Span<F>, room: usize) -> Result<bool, Interrupted> {
        self.search.check()?;
        let (field, piece) = (self.field, self.piece);
        let units = || piece.wanted.iter().map(|&row| vec![(row, field.one())]);
        let Some(hidden) = units().find_map(|unit| span.separate(unit)) else { return Ok(true) };
        let mut with_wanted = span.clone();
        if units().filter(|unit| with_wanted.insert(unit.clone())).count() > room {
            return Ok(false);
        }
        let sees = |symbol: &SparseVector<F>| {
            let product = |&(row, a): &(usize, _)| {
                hidden
                    .binary_search_by_key(&row, |entry| entry.0)
                    .ok()
                    .map(|at| field.mul(a, hidden[at].1))
            };
            !field.is_zero(
                symbol
                    .iter()
                    .filter_map(product)
                    .fold(field.zero(), |sum, term| field.add(sum, term)),
            )
        };
        let options: Vec<_> = (0..piece.symbols.len())
            .filter(|&k| !self.barred[k] && sees(&piece.symbols[k].1))
            .collect();
        for &option in &options {
            let mut wider = span.clone();
            wider.insert(piece.symbols[option].1.clone());
            self.chosen.push(option);
            if self.explore(&wider, room - 1)? {
                return Ok(true);
            }
            self.chosen.pop();
            self.barred[option] = true;
        }
        options.into_iter().for_each(|option| self.barred[option] = false);
        Ok(false)
    }
}
