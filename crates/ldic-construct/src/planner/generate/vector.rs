//! Vector codes, by annealing.
//!
//! A few of the subcodes that a mixture uses, side by side, are a vector code that just breaks even
//! at the mixture's prices. A local search from there is the pricing step of column generation.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Budget, Subcode};
use ldic_field::{Field, Span};
use ldic_graph::Search;
use ldic_search::decoding::{CodeKind, Queries, refined_decodings};

use crate::effort::share;
use crate::planner::piece::Piece;
use crate::planner::time_sharing::{Objective, TimeSharing};
use crate::{Prices, Task};

/// The name credited with these codes.
const VECTOR_SEARCH: &str = "vector-search";

/// The moves of one search, and the most subcodes that it starts from.
const MOVES: usize = 500;
const MOST_STARTS: usize = 6;

/// Adds codes that narrow the gap at these budgets, until so many searches in a row find none.
pub(in crate::planner) fn search<F: Field>(
    piece: &mut Piece<F>,
    budgets: &[Budget],
    patience: usize,
    search: &Search,
) {
    let mut rng = Rng::with_seed(search.seed());
    for (done, budget) in budgets.iter().enumerate() {
        let (bound, search) =
            (piece.bound(budget), search.share(share::one_of(budgets.len() - done)));
        let mut program = TimeSharing::new(&piece.pool, &Objective::Rate(budget.clone()));
        while program.solve(&search).is_some_and(|cost| program.exceeds(cost, &bound))
            && let Some(mut prices) = program.prices(0)
        {
            let in_use = program.in_use().map(|number| &piece.pool.subcodes[number]);
            prices.in_use = in_use.filter_map(|subcode| queries(&piece.task, subcode)).collect();
            let runs = (0..patience).take_while(|_| !search.is_over());
            if !runs
                .map(|_| search.fork(rng.u64(..)))
                .any(|search| add_codes(piece, &prices, &search))
            {
                break;
            }
            program.take_new(&piece.pool);
        }
    }
}

/// Whether one search gave the pool a code.
fn add_codes<F: Field>(piece: &mut Piece<F>, prices: &Prices, search: &Search) -> bool {
    let (Prices { worth, toll, in_use, .. }, mut rng) = (prices, Rng::with_seed(search.seed()));
    let (task, known, most_parts) = (&piece.task, piece.pool.len(), piece.most_parts());
    let starts = (0..rng.usize(2..=MOST_STARTS)).filter_map(|_| rng.choice(in_use)).collect_vec();
    refined_decodings(task.digraph(), CodeKind::Vector, worth, toll, &starts, MOVES, search)
        .iter()
        .filter_map(|decoding| decoding.subcode(task.digraph(), task.field()))
        .filter(|subcode| subcode.shares().all(|share| share.1 <= most_parts))
        .for_each(|subcode| _ = piece.pool.add(subcode, VECTOR_SEARCH));
    piece.pool.len() > known
}

/// The symbols that each slot is decoded from, where a subcode only says what each receiver reads.
fn queries<F: Field>(task: &Task<F>, subcode: &Subcode<F>) -> Option<Queries> {
    let (slots, mut queries) = (subcode.slots(), Vec::new());
    for (receiver, query) in subcode.queries(std::iter::once) {
        let mut rows = vec![Vec::new(); slots.len()];
        for symbol in query {
            subcode.symbols()[symbol]
                .iter()
                .for_each(|&(slot, own)| rows[slot].push((symbol, own)));
        }
        let lacked = slots.iter().positions(|&message| !task.digraph().has_arc(receiver, message));
        for slot in slots.iter().positions(|&message| message == receiver) {
            let mut others = Span::new(task.field().clone());
            lacked
                .clone()
                .filter(|&own| own != slot)
                .for_each(|own| _ = others.insert(rows[own].clone()));
            let vector = others.separate(rows[slot].clone())?;
            queries.push((receiver, vector.into_iter().map(|entry| entry.0).collect()));
        }
    }
    Some(queries)
}
