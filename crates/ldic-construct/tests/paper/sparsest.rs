//! Sparsest query sets against trying every subset.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_construct::sparsest_queries;
use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::{Digraph, Message};

#[test]
fn no_smaller_query_set_decodes() {
    let (mut rng, mut decodable) = (Rng::with_seed(3), 0);
    for round in 0..200 {
        let (field, parts, length) =
            (Gf::new([2, 3][round % 2]).unwrap(), rng.usize(1..=2), rng.usize(3..=8));
        let problem = Digraph::from_fn(4, |_, _| rng.bool()).to_problem();
        let mut symbol = || {
            let rows = (0..4).cartesian_product(0..parts);
            rows.map(|(message, part)| {
                Term::new(Message::new(message), part, rng.u16(..5) % 4 % field.size() as u16)
            })
            .collect()
        };
        let symbols = (0..length).map(|_| symbol()).collect();
        let everything = (0..length).map(Symbol::new).collect_vec();
        let code =
            LinearCode::new(problem.clone(), field, parts, symbols, vec![everything.clone(); 4])
                .unwrap();
        let (sparsest, proven) = sparsest_queries(code.clone(), &Search::default());
        assert!(proven);
        for (receiver, _) in problem.receivers() {
            let decodes = |query: &Vec<Symbol>| {
                code.clone().with_queries(vec![query.clone(); 4]).unwrap().decoder(receiver).is_ok()
            };
            let smallest = everything.iter().copied().powerset().find(decodes);
            let found = &sparsest.queries()[receiver.index()];
            assert_eq!(
                (found.len(), decodes(found)),
                (smallest.as_ref().map_or(length, Vec::len), smallest.is_some())
            );
            decodable += usize::from(smallest.is_some());
        }
    }
    assert!(decodable > 300);
}

/// The first receiver needs all of `x1+x2, x2+x3, …, x300`, so the search goes to its full depth.
#[test]
fn the_deepest_search_fits_a_small_stack() {
    let length = 300;
    let link =
        |first| (first..length).take(2).map(|at| Term::new(Message::new(at), 0, 1)).collect();
    let mut queries = vec![Vec::new(); length];
    queries[0] = (0..length).map(Symbol::new).collect();
    let problem = Digraph::from_fn(length, |_, _| false).to_problem();
    let chain = LinearCode::new(problem, Gf::BINARY, 1, (0..length).map(link).collect(), queries);
    let search = || sparsest_queries(chain.unwrap(), &Search::default());
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(search);
    let (sparsest, proven) = thread.unwrap().join().unwrap();
    assert_eq!((sparsest.queries()[0].len(), proven), (length, false));
}
