//! The checker's formulas, with their lemmas on symmetry, against trying everything.

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use ldic_bounds::best_chain;
use ldic_bounds::refutation::{Decision, Question, decide, refute_chain, refute_colouring};
use ldic_code::{Budget, Code, Refutation};
use ldic_core::{Rational, Search};
use ldic_field::{Gf, Span};
use ldic_graph::{Demand, Digraph, Message, Problem, Receiver};

/// Receiver `i` wants message `i`, and any more want what they draw.
fn random_problem(messages: usize, receivers: usize, rng: &mut Rng) -> Problem {
    let demand = |receiver: usize| {
        let first = if receiver < messages { receiver } else { rng.usize(..messages) };
        let roles = (0..messages).map(|message| if message == first { 0 } else { rng.usize(..8) });
        let roles = roles.collect_vec();
        let with = |is_so: fn(&usize) -> bool| {
            roles.iter().positions(is_so).map(Message::new).collect_vec()
        };
        Demand::new(with(|&role| role == 0), with(|&role| role > 3))
    };
    Problem::new(messages, (0..receivers).map(demand).collect()).unwrap()
}

/// The least localities of each valid encoder of this length.
fn every_code(problem: &Problem, field: &Gf, parts: usize, length: usize) -> Vec<Vec<Rational>> {
    let rows = problem.message_count() * parts;
    let vectors = (0..rows).map(|_| 0..field.size() as u16).multi_cartesian_product();
    let symbols = vectors.filter(|vector| vector.iter().find(|&&entry| entry != 0) == Some(&1));
    let locality = |encoder: &[Vec<u16>], demand: &Demand| {
        let decodes = |read: &Vec<&Vec<u16>>| {
            let is_left = |&(row, entry): &(usize, u16)| {
                entry != 0 && !demand.holds(Message::new(row / parts))
            };
            let mut span = Span::new(field.clone());
            for symbol in read {
                span.insert(symbol.iter().copied().enumerate().filter(is_left).collect());
            }
            let mut wanted = iproduct!(demand.wants(), 0..parts);
            wanted.all(|(message, part)| {
                span.express(vec![(message.index() * parts + part, 1)]).is_some()
            })
        };
        Some(encoder.iter().collect()).filter(decodes)?;
        let fewest = encoder.iter().powerset().find(decodes)?.len();
        Some(Rational::ratio(fewest, demand.wants().len() * parts))
    };
    let localities = |encoder: Vec<Vec<u16>>| {
        problem.demands().iter().map(|demand| locality(&encoder, demand)).collect()
    };
    symbols.combinations(length).filter_map(localities).unique().collect()
}

#[track_caller]
fn check(problem: &Problem, field: &Gf, refutation: &Refutation) {
    assert_eq!(
        ldic_verify::refutation(problem, field, refutation, &Search::default()),
        Ok(()),
        "{problem}"
    );
}

#[test]
fn a_code_is_found_just_when_there_is_one() {
    let (mut rng, mut outcomes) = (Rng::with_seed(1), [0; 2]);
    let shapes = [
        (2, 1, 4, 3),
        (3, 1, 3, 2),
        (3, 1, 4, 2),
        (4, 1, 3, 2),
        (2, 2, 2, 3),
        (2, 2, 3, 3),
        (3, 2, 2, 2),
    ];
    for (order, parts, messages, length) in shapes {
        for _ in 0..if messages * parts > 4 { 4 } else { 25 } {
            let problem = random_problem(messages, messages + rng.usize(..2), &mut rng);
            let field = Gf::new(order).unwrap();
            let codes = every_code(&problem, &field, parts, length);
            let limit = |rng: &mut Rng| Rational::ratio(rng.usize(4..=8), 4);
            let each =
                Budget::Each((0..problem.receiver_count()).map(|_| limit(&mut rng)).collect());
            for budget in [
                Budget::Unlimited,
                Budget::Max(limit(&mut rng)),
                Budget::Average(limit(&mut rng)),
                each,
            ] {
                let exists = codes.iter().any(|localities| budget.allows(localities));
                let question = Question { field: field.clone(), subpackets: parts, length, budget };
                let chain = best_chain(&problem, &Search::default()).receivers;
                match decide(
                    &problem,
                    &chain[..rng.usize(..=chain.len())],
                    &question,
                    usize::MAX,
                    &Search::default(),
                ) {
                    Decision::Found(code) if exists => {
                        assert_eq!(ldic_verify::code(&code, &Search::default()), Ok(()));
                        assert!(
                            code.length() <= length && question.budget.allows(&code.localities())
                        );
                    }
                    Decision::Refuted(refutation) if !exists => {
                        check(&problem, &field, &refutation)
                    }
                    _ => panic!("{problem}, {question:?}: brute force says {exists}"),
                }
                outcomes[usize::from(exists)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn a_colouring_is_refuted_just_when_there_is_none() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let digraph = Digraph::from_fn(7, |i, j| i != j && rng.usize(..4) > 0);
        let (problem, graph) = (digraph.to_problem(), digraph.interference());
        for colours in 1..=4 {
            let is_proper = |colour: Vec<usize>| {
                (0..7).all(|v| graph.neighbours(v).ones().all(|u| colour[u] != colour[v]))
            };
            let exists = (0..7).map(|_| 0..colours).multi_cartesian_product().any(is_proper);
            let refutation = refute_colouring(&problem, colours, usize::MAX, &Search::default());
            assert_eq!(refutation.is_none(), exists, "{problem} in {colours}");
            refutation.inspect(|proof| check(&problem, &Gf::BINARY, proof));
        }
    }
}

#[test]
fn a_chain_is_refuted_just_when_there_is_none() {
    let mut rng = Rng::with_seed(3);
    for most_size in [1, 5].repeat(40) {
        let sizes = (0..5)
            .map(|_| Rational::ratio(rng.usize(1..=most_size), most_size.min(2)))
            .collect_vec();
        let problem = random_problem(5, 6, &mut rng).with_sizes(sizes).unwrap();
        let value =
            |chain: Vec<Receiver>| problem.chain_gains(&chain).into_iter().sum::<Rational>();
        let best = (0..6).map(Receiver::new).permutations(6).map(value).max().unwrap();
        let refuted =
            |above: &Rational| refute_chain(&problem, above, usize::MAX, &Search::default());
        check(&problem, &Gf::BINARY, &refuted(&best).unwrap());
        assert_eq!(refuted(&(best - Rational::ratio(1, 4))), None, "{problem}");
    }
}
