//! Time-sharing (Lemma 2): the result decodes, and its figures are the weighted means.

use ldic_code::{Code, LinearCode, Subcode};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Digraph, Problem};

fn three_cycle() -> Problem {
    Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]).unwrap().to_problem()
}

/// The cycle code in which `heavy` reads both symbols.
fn rotation(field: &Gf, heavy: usize) -> Subcode<Gf> {
    let code = LinearCode::from_notation(three_cycle(), field.clone(), "x1+x2, x1+x3").unwrap();
    Subcode::embed(&code.pruned(), &[2, 0, 1].map(|step| (heavy + step) % 3)).unwrap()
}

#[test]
fn mixtures_on_the_three_cycle_have_the_mean_figures() {
    let mut random = fastrand::Rng::with_seed(6);
    for order in [2, 3, 4].repeat(30) {
        let field = Gf::new(order).unwrap();
        let rotations = [0, 1, 2].map(|heavy| rotation(&field, heavy));
        let (counts, uncoded) = ([(); 3].map(|()| random.usize(..4)), random.usize(1..3));
        let parts = counts.iter().sum::<usize>() + uncoded;
        let code =
            LinearCode::time_share(&three_cycle(), &field, parts, rotations.iter().zip(counts))
                .unwrap();
        assert_eq!(ldic_verify::code(&code, &Search::default()), Ok(()));
        assert_eq!(code.rate(), Rational::ratio(2 * parts + uncoded, parts));
        assert_eq!(code.localities(), counts.map(|count| Rational::ratio(parts + count, parts)));
    }
}

#[test]
fn five_half_edges_give_rate_five_halves() {
    let problem = Digraph::from_fn(5, |i, j| matches!((i + 5 - j) % 5, 1 | 4)).to_problem();
    let edges: Vec<_> = (0..5).map(|i| Subcode::clique(&Gf::BINARY, &[i, (i + 1) % 5])).collect();
    let code = LinearCode::time_share(&problem, &Gf::BINARY, 2, edges.iter().map(|edge| (edge, 1)))
        .unwrap();
    assert_eq!(ldic_verify::exhaustively(&code, &Search::default()), Ok(()));
    assert_eq!((code.rate(), code.locality()), (Rational::ratio(5, 2), Rational::ONE));
}

#[test]
fn more_slots_than_parts_still_decode() {
    let mut random = fastrand::Rng::with_seed(7);
    for order in [2, 3].repeat(100) {
        let field = Gf::new(order).unwrap();
        let mut subcodes: Vec<_> =
            (0..3).flat_map(|i| [rotation(&field, i), Subcode::clique(&field, &[i])]).collect();
        random.shuffle(&mut subcodes);
        let parts = random.usize(1..5);
        let uses = subcodes.iter().map(|subcode| (subcode, random.usize(..3)));
        let code = LinearCode::time_share(&three_cycle(), &field, parts, uses).unwrap();
        assert_eq!(ldic_verify::code(&code, &Search::default()), Ok(()));
    }
}

#[test]
fn a_subcode_for_a_missing_receiver_is_refused() {
    let stray = Subcode::clique(&Gf::BINARY, &[0, 3]);
    let error = LinearCode::time_share(&three_cycle(), &Gf::BINARY, 1, [(&stray, 1)]).unwrap_err();
    assert_eq!(error.to_string(), "a subcode serves receiver 4, but there are 3");
}
