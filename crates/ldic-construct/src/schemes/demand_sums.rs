//! Sums by demand, as in coded caching: a message goes to each of its wanters in a symbol of that
//! receiver's own choosing, at locality 1 (Maddah-Ali and Niesen).
//!
//! Where several want one message, some of those symbols are sums of others. Dropping them lowers
//! the rate, and their readers read the others instead (Yu, Maddah-Ali and Avestimehr).

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::{Field, Span, SparseVector, normalised};

use super::general::general;
use super::peeling::{Item, cover};
use crate::Inapplicable;
use crate::task::{Scheme, Task};

/// The most demands, since dropping symbols takes an elimination.
const MOST_DEMANDS: usize = 5000;

/// The most choices of the symbols that stay. Each favours other receivers.
const BASES: usize = 24;

/// A sum, and the receivers that it serves.
type Sum<F> = (SparseVector<F>, Vec<usize>);

pub(crate) struct DemandSums;

impl<F: Field> Scheme<F> for DemandSums {
    fn name(&self) -> &'static str {
        "demand-sums"
    }

    fn summary(&self) -> &'static str {
        "for general demands: a sum for each demand, less those that others imply, as in coded caching"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        let (demands, field) = (general(task)?, task.field());
        let each = demands.vertices.iter().enumerate().flat_map(|(number, vertex)| {
            vertex
                .wanters
                .chunks(1)
                .map(move |wanters| (number, Item { wanters, knowers: &vertex.knowers }))
        });
        let (vertices, items): (Vec<_>, Vec<_>) = each.take(MOST_DEMANDS + 1).unzip();
        if items.len() > MOST_DEMANDS {
            return Err(Inapplicable::new(format!("there are more than {MOST_DEMANDS} demands")));
        }
        let groups = cover(&items, &vec![1; items.len()], &[(1, usize::MAX)], 1, search);
        if groups.iter().map(|used| used.0.items.len()).sum::<usize>() < items.len() {
            return Ok(Vec::new());
        }
        let sum = |members: Vec<usize>| {
            let terms = members.iter().map(|&item| (vertices[item], field.one())).collect();
            (normalised(field, terms), members.iter().map(|&item| items[item].wanters[0]).collect())
        };
        let mut sums = groups.into_iter().map(|used| sum(used.0.items)).collect_vec();
        let (mut codes, mut rng) = (vec![code(task, &sums, false)], Rng::with_seed(search.seed()));
        let mut turns = (0..demands.receivers()).collect_vec();
        for _ in (0..BASES).take_while(|_| items.len() > demands.order() && !search.is_over()) {
            rng.shuffle(&mut turns);
            sums.sort_by_cached_key(|sum| {
                sum.1.iter().map(|&receiver| turns[receiver]).sorted().collect_vec()
            });
            codes.push(code(task, &sums, true));
        }
        Ok(codes.into_iter().flatten().collect())
    }

    fn serves_general_demands(&self) -> bool {
        true
    }
}

/// The code of these sums, or of those that earlier ones do not imply.
fn code<F: Field>(task: &Task<F>, sums: &[Sum<F>], drops: bool) -> Option<Subcode<F>> {
    let (mut span, mut symbols) = (Span::new(task.field().clone()), Vec::new());
    let mut queries = vec![Vec::new(); task.demands().receivers()];
    for (sum, readers) in sums {
        let reads = match drops.then(|| span.express(sum.clone())).flatten() {
            Some(others) => others.into_iter().map(|term| term.0).collect(),
            None => {
                if drops {
                    span.insert(sum.clone());
                }
                symbols.push(sum.clone());
                vec![symbols.len() - 1]
            }
        };
        readers.iter().for_each(|&reader| queries[reader].extend(&reads));
    }
    let slots = (0..task.demands().order()).collect();
    Subcode::for_receivers(slots, symbols, queries.into_iter().enumerate().collect()).ok()
}
