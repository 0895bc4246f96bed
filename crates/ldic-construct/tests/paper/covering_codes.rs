use itertools::Itertools;
use ldic_construct::covering_code::CoveringCode;
use ldic_core::Search;
use ldic_field::{add_scaled, normalised};

use crate::gf;

/// The length of the code found, once every syndrome has been written with few enough columns.
fn length(size: u16, checks: usize, radius: usize, seed: u64) -> usize {
    let field = gf(size.into());
    let code = CoveringCode::shortest(&field, checks, radius, &Search::new(seed)).unwrap();
    let columns = code.columns().unwrap();
    for digits in (0..checks).map(|_| 0..size).multi_cartesian_product() {
        let syndrome = normalised(&field, digits.into_iter().enumerate().collect());
        let terms = code.express(&syndrome);
        assert!(terms.len() <= radius && terms.iter().all(|term| columns.contains(&term.0)));
        let sum =
            terms.iter().fold(Vec::new(), |sum, term| add_scaled(&field, &sum, term.1, &term.0));
        assert_eq!(sum, syndrome);
    }
    assert_eq!(code.length(), Some(columns.len()));
    columns.len()
}

#[test]
fn the_search_finds_the_shortest_codes() {
    let shortest = [
        (2, 2, 3, &[4, 5, 9, 13][..]),
        (2, 3, 4, &[5, 6, 7, 11]),
        (3, 2, 3, &[4, 8]),
        (3, 3, 4, &[5, 8]),
    ];
    for ((size, radius, first, lengths), seed) in shortest.into_iter().cartesian_product(2..4) {
        let found = (first..first + lengths.len()).map(|checks| length(size, checks, radius, seed));
        assert_eq!(found.collect_vec(), lengths, "GF({size}), radius {radius}, seed {seed}");
    }
}

#[test]
fn perfect_codes_and_their_sums_are_used() {
    assert_eq!([length(2, 3, 1, 0), length(3, 3, 1, 0), length(4, 2, 1, 0)], [7, 13, 5]);
    assert_eq!([length(2, 11, 3, 0), length(3, 5, 2, 0)], [23, 11]);
    assert_eq!([length(2, 4, 9, 0), length(256, 1, 1, 0)], [4, 1]);
    assert!(length(2, 14, 4, 0) <= 23 + 7 && length(16, 4, 2, 0) <= 17 + 17);
}

#[test]
fn a_code_too_long_to_list_still_decomposes() {
    let code = CoveringCode::shortest(&gf(256), 10_000, 7, &Search::new(0)).unwrap();
    assert_eq!((code.length(), code.columns()), (None, None));
    assert_eq!(code.express(&(0..10_000).map(|row| (row, 9)).collect()).len(), 7);
    assert!(CoveringCode::shortest(&gf(2), 3, 0, &Search::new(0)).is_err());
}
