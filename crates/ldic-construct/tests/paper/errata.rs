//! Where the paper needs correcting: the printed form fails, and the corrected one holds.

use itertools::Itertools;
use ldic_code::{Code, FittingMatrix, LinearCode, Measure};
use ldic_construct::Planner;
use ldic_construct::operations::{AisCover, Alphabets, Recoded, null_vectors};
use ldic_construct::schemes::cycle_code;
use ldic_core::{Rational, Search};
use ldic_graph::Receiver;

use crate::{at_rate, design, gf, problem, reads, verified, within};

fn written(text: &str, size: u64, symbols: &str) -> LinearCode {
    LinearCode::from_notation(problem(text), gf(size), symbols).unwrap()
}

#[test]
fn example_2_adds_the_side_information() {
    let code = written("cycle:4", 3, "x1+x2, x1+x3, x1+x4");
    let decoder = code.decoder(Receiver::new(1)).unwrap();
    assert_eq!(code.spell_recipe(&decoder[0]), "x2 = c1 - c2 + x3");
}

#[test]
fn theorem_4_time_shares_every_code_of_an_odd_cycle() {
    let (cycle, field) = (problem("cycle:7"), gf(3));
    let mixed = |numbers: &[usize]| {
        let ring = (0..7).collect_vec();
        let codes = numbers.iter().map(|&number| cycle_code(&field, &ring, number)).collect_vec();
        let uses = codes.iter().map(|code| (code, 1));
        verified(LinearCode::time_share(&cycle, &field, numbers.len(), uses).unwrap()).locality()
    };
    assert_eq!(mixed(&[1, 3, 5, 7, 2, 4, 6]), Rational::ratio(12, 7));
    assert_eq!(mixed(&[1, 3, 4, 7, 2, 4, 6]), Rational::ratio(13, 7));
}

#[test]
fn theorem_9_holds_for_each_rank_up_to_n() {
    let circulant = problem("circulant:7:1,2,3,4");
    for rate in 3..=9 {
        let code = design(&circulant, &gf(3), "circular", &at_rate(rate), None).unwrap();
        // At rate 9 the printed bound is negative.
        let rank = rate.min(7);
        assert!(code.locality() <= Rational::ratio(rank * (8 - rank), 7), "rate {rate}");
    }
}

#[test]
fn corollary_3_needs_windows_no_larger_than_the_problem() {
    let path = problem("(1|2),(2|3),(3|-)").digraph().unwrap();
    assert_eq!(AisCover::windows(&path, 3).unwrap().locality(3), 1.into());
    let refusal = AisCover::windows(&path, 4).unwrap_err().to_string();
    assert_eq!(refusal, "a window must have from 1 to N = 3 receivers, not 4");
}

#[test]
fn lemma_9_needs_the_matrix_of_the_decoders() {
    let code = verified(written("(1|2,3),(2|1),(3|-)", 2, "x1+x2, x3").pruned());
    // Receiver 1 could also add in x3. That matrix has a null vector with everyone in its support,
    // and yet the three reads are fewer than twice the min-rank.
    let sum = |rows: &[usize]| rows.iter().map(|&row| (row, 1)).collect();
    let other = FittingMatrix { columns: vec![sum(&[0, 1, 2]), sum(&[0, 1]), sum(&[2])] };
    assert!(other.fits(&code.problem().digraph().unwrap(), &gf(2)));
    assert_eq!((other.rank(&gf(2)), reads(&code)), (2, vec![1, 1, 1]));
    let [null] = &null_vectors(&code, &Search::default()).unwrap()[..] else { panic!() };
    assert_eq!((null.entries.len(), null.reads, null.minrank), (2, 2, 1));
}

#[test]
fn changing_the_alphabet_raises_a_locality_of_1() {
    let (code, alphabets) = (written("cycle:2", 3, "x1+x2"), Alphabets { message: 3, channel: 2 });
    assert!(Recoded::linear(code.clone(), alphabets, &Rational::ZERO).is_err());
    let code = Recoded::linear(code, alphabets, &Rational::ratio(1, 50)).unwrap();
    let bits = code.query(Receiver::new(0)).unwrap().len() as f64;
    let locality = bits / (code.message_length() as f64 * 3f64.log2());
    assert!(1.0 < locality && locality <= 1.02);
}

#[test]
fn a_2_cycle_has_locality_1() {
    let curve =
        Planner::default().tradeoff(&problem("cycle:2"), Measure::Max, &Search::new(0)).unwrap();
    assert_eq!((curve.exact, curve.lower.at(&1.into())), (true, Some(1.into())));
    let code = design(&problem("(1|2),(2|1),(3|1)"), &gf(3), "shortest-cycle", &within(1), None);
    assert_eq!(code.unwrap().rate(), 2.into());
}
