//! The operations, on random valid codes.

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use ldic_code::{Code, LinearCode, Symbol, TableCode, Term};
use ldic_construct::operations::*;
use ldic_construct::sparsest_queries;
use ldic_core::{Rational, Search};
use ldic_graph::{Digraph, Problem, Receiver, vertex_set};

use crate::brute_force::girth;
use crate::{gf, hidden_circulant, problem, random_digraph, reads, verified};

/// Random symbols and queries, with more of both until every receiver decodes.
fn random_code(rng: &mut Rng, digraph: &Digraph, size: u16, parts: usize) -> LinearCode {
    let (mut symbols, mut queries) = (Vec::new(), vec![Vec::new(); digraph.order()]);
    loop {
        let (problem, field) = (digraph.to_problem(), gf(size.into()));
        let code =
            LinearCode::new(problem, field, parts, symbols.clone(), queries.clone()).unwrap();
        let is_stuck = |&receiver: &usize| code.decoder(Receiver::new(receiver)).is_err();
        let Some(stuck) = (0..digraph.order()).find(is_stuck) else { return code };
        let rows =
            digraph.knows(stuck).ones().chain([stuck]).flat_map(|m| m * parts..(m + 1) * parts);
        let symbol = Symbol::new(symbols.len());
        symbols.push(rows.map(|row| Term::from_entry((row, rng.u16(..size)), parts)).collect());
        queries[stuck].push(symbol);
        queries.iter_mut().filter(|_| rng.u8(..4) > 0).for_each(|query| query.push(symbol));
    }
}

fn random_codes(parts: usize) -> impl Iterator<Item = (Digraph, LinearCode)> {
    let mut rng = Rng::with_seed(parts as u64);
    iproduct!(0..12, 2..=6, [2, 3, 4]).map(move |(_, order, size)| {
        let digraph = random_digraph(&mut rng, order);
        let code = random_code(&mut rng, &digraph, size, parts);
        (digraph, code)
    })
}

/// Example 2's code for the 3-cycle, with the values of its first symbol shuffled by no linear map.
fn non_linear_code() -> TableCode {
    let table = iproduct!(0..4u16, 0..4, 0..4)
        .map(|(a, b, c)| vec![[0, 1, 3, 2][usize::from((a + b) % 4)], (a + c) % 4]);
    let queries =
        [&[0][..], &[0, 1], &[1]].map(|query| query.iter().map(|&k| Symbol::new(k)).collect());
    TableCode::new(problem("cycle:3"), 4, 1, table.collect(), queries.into()).unwrap()
}

#[test]
fn the_normal_form_has_plain_private_symbols() {
    for (_, code) in random_codes(1).chain(random_codes(2)) {
        let normal = verified(normal_form(&code).unwrap());
        assert!(normal.length() <= code.length());
        assert!(reads(&normal).iter().zip(reads(&code)).all(|(&new, old)| new <= old));
        let mut private = 0;
        for (symbol, terms) in normal.symbols().iter().enumerate() {
            let readers = normal.queries().iter().positions(|q| q.contains(&Symbol::new(symbol)));
            let readers = readers.collect_vec();
            assert!(!readers.is_empty() && !terms.is_empty());
            assert!(
                readers.len() > 1 || terms.iter().all(|term| term.message.index() == readers[0])
            );
            private += usize::from(readers.len() == 1);
        }
        let single = single_queries(&normal);
        let order = Rational::from(normal.queries().len());
        let bound = Rational::from(2) * normal.rate() - order * normal.average_locality();
        let bound = (bound * Rational::from(normal.subpackets())).max(Rational::ZERO);
        assert_eq!((single.count, Rational::from(single.bound)), (private, bound));
        assert!(single.count >= single.bound);
    }
}

#[test]
fn symmetrising_evens_out_the_queries() {
    let mut rng = Rng::with_seed(8);
    for (order, steps, parts) in iproduct!(4..=7, [&[1][..], &[1, 3]], 1..=2) {
        let digraph = hidden_circulant(&mut rng, order, steps);
        let code = random_code(&mut rng, &digraph, 3, parts);
        let even = verified(symmetrise(&code, &Search::default()).unwrap());
        assert_eq!(
            (even.rate(), even.localities()),
            (code.rate(), vec![code.average_locality(); order])
        );
        let ring = digraph.circular_order(&Search::default()).unwrap().unwrap();
        let queries = ring.iter().map(|&receiver| &even.queries()[receiver]);
        let shared = |(a, b): (&Vec<Symbol>, &Vec<Symbol>)| {
            a.iter().filter(|symbol| b.contains(symbol)).count()
        };
        assert!(queries.circular_tuple_windows().map(shared).all_equal());
    }
    let even = symmetrise_table(&non_linear_code(), &Search::default()).unwrap();
    assert_eq!(ldic_verify::table(&even, &Search::default()), Ok(()));
    assert_eq!((even.rate(), reads(&even)), (2.into(), vec![4; 3]));
    assert!(symmetrise_table(&even, &Search::default()).is_err());
}

#[test]
fn null_vectors_bound_the_reads() {
    let mut checked = 0;
    for (digraph, code) in random_codes(1) {
        let (matrix, field) = (fitting_matrix(&code).unwrap(), code.field());
        let nulls = null_vectors(&code, &Search::default()).unwrap();
        assert!(matrix.fits(&digraph, field));
        assert_eq!(nulls.len() + matrix.rank(field), digraph.order());
        for null in nulls {
            let add = |sum: Vec<_>, &(receiver, weight): &(usize, u16)| {
                ldic_field::add_scaled(field, &sum, weight, &matrix.columns[receiver])
            };
            assert_eq!(null.entries.iter().fold(Vec::new(), add), []);
            assert!(null.cycle.len() >= 2 && null.symbols >= null.minrank);
            assert!(
                null.cycle.iter().circular_tuple_windows().all(|(&a, &b)| digraph.has_arc(a, b))
            );
            assert!(!null.independent || null.reads >= 2 * null.symbols);
            checked += usize::from(null.independent);
        }
    }
    assert!(checked > 20);
}

#[test]
fn acyclic_sets_and_their_covers_lower_the_locality() {
    for (digraph, code) in random_codes(1) {
        let (order, search) = (digraph.order(), Search::default());
        let size = girth(&digraph).map_or(order, |girth| girth - 1);
        let (windows, best) =
            (AisCover::windows(&digraph, size), AisCover::best(&digraph, 99, &search));
        let windows = windows.unwrap();
        assert_eq!(windows.locality(3), Rational::ratio(size + (order - size) * 3, order));
        assert!(best.locality(3) <= windows.locality(3));
        for cover in [windows, best] {
            let shared = verified(cover.code(&code).unwrap());
            assert!(
                shared.rate() <= code.rate() && shared.locality() <= cover.locality(code.length())
            );
            let single = verified(acyclic_code(&code, &cover.sets()[0]).unwrap());
            assert!(cover.sets()[0].iter().all(|&member| reads(&single)[member] == 1));
        }
    }
}

#[test]
fn the_best_cover_with_few_sets_matches_brute_force() {
    let mut rng = Rng::with_seed(14);
    for (_, most) in iproduct!(0..12, 1..=4) {
        let digraph = random_digraph(&mut rng, 5);
        let sets = (0..5).powerset().filter(|set| digraph.is_acyclic(&vertex_set(5, set.clone())));
        let share = |sets: &[Vec<usize>]| {
            let held = |vertex| sets.iter().filter(|set| set.contains(&vertex)).count();
            Rational::ratio((0..5).map(held).min().unwrap(), sets.len())
        };
        let covers = (1..=most).flat_map(|count| sets.clone().combinations_with_replacement(count));
        let found = AisCover::best(&digraph, most, &Search::default());
        assert_eq!(Some(share(found.sets())), covers.map(|sets| share(&sets)).max());
    }
}

#[test]
fn separation_keeps_to_the_radius() {
    let search = Search::default();
    for ((_, code), radius) in random_codes(1).take(15).zip([1, 2].into_iter().cycle()) {
        assert!(verified(separate(&code, radius, &search).unwrap()).locality() <= radius.into());
    }
    let code = LinearCode::from_notation(problem("cycle:3"), gf(3), "x1+x2, x1+x3").unwrap();
    assert_eq!(separate(&code, 1, &search).unwrap().length(), 4);
}

#[test]
fn sparsest_queries_match_brute_force() {
    for (_, code) in random_codes(1).filter(|case| case.1.length() <= 8) {
        let fewest = |(receiver, query): (usize, &Vec<Symbol>)| {
            let decodes = |read: &Vec<Symbol>| {
                let queries = vec![read.clone(); code.queries().len()];
                code.clone().with_queries(queries).unwrap().decoder(Receiver::new(receiver)).is_ok()
            };
            query.iter().copied().powerset().find(decodes).unwrap().len()
        };
        let expected = code.queries().iter().enumerate().map(fewest).collect_vec();
        assert_eq!(reads(&verified(sparsest_queries(code, &Search::default()).0)), expected);
    }
}

fn round_trip(rng: &mut Rng, old: &impl Code, new: &Recoded, alphabets: Alphabets) {
    let Alphabets { message, channel } = alphabets;
    let top = (message - 1) as u16;
    let mut messages = vec![vec![top; new.message_length()]; old.problem().message_count()];
    messages[1..].iter_mut().flatten().for_each(|letter| *letter = rng.u16(..=top));
    let broadcast = new.encode(&messages).unwrap();
    assert!(broadcast.len() == new.length() && broadcast.iter().all(|&l| u32::from(l) < channel));
    let in_bits = |letters: usize| {
        letters as f64 * f64::from(channel).log(message.into()) / new.message_length() as f64
    };
    assert!(in_bits(new.length()) <= 1.05 * old.rate().to_f64());
    for ((receiver, demand), locality) in old.problem().receivers().zip(old.localities()) {
        let read = new.query(receiver).unwrap().iter().map(|&place| broadcast[place]).collect_vec();
        let known = demand.knows().iter().map(|m| messages[m.index()].clone()).collect_vec();
        assert_eq!(
            new.decode(receiver, &read, &known).unwrap(),
            [messages[receiver.index()].clone()]
        );
        assert!(in_bits(read.len()) <= 1.05 * locality.to_f64());
    }
}

#[test]
fn recoded_messages_come_back() {
    let (mut rng, epsilon) = (Rng::with_seed(15), Rational::ratio(1, 20));
    let sizes = iproduct!([2, 3, 10, 65_536], [2, 4, 7, 256]);
    for ((_, code), (message, channel)) in random_codes(2).zip(sizes) {
        let alphabets = Alphabets { message, channel };
        let linear = Recoded::linear(code.clone(), alphabets, &epsilon).unwrap();
        round_trip(&mut rng, &code, &linear, alphabets);
        let table = Recoded::table(non_linear_code(), alphabets, &epsilon).unwrap();
        round_trip(&mut rng, &non_linear_code(), &table, alphabets);
    }
}

#[test]
fn operations_refuse_what_their_theorems_exclude() {
    let written = |text: &str, symbols| {
        LinearCode::from_notation(text.parse::<Problem>().unwrap(), gf(2), symbols).unwrap()
    };
    let (good, bad) = (written("cycle:3", "x1+x2, x1+x3"), written("cycle:3", "x1+x2"));
    let (search, digraph) = (Search::default(), good.problem().digraph().unwrap());
    let recoded =
        Recoded::linear(good.clone(), Alphabets { message: 2, channel: 2 }, &1.into()).unwrap();
    let refusals = [
        normal_form(&bad).err(),
        fitting_matrix(&symmetrise(&good, &search).unwrap()).err(),
        symmetrise(&written("(1|2),(2|-)", "x1, x2"), &search).err(),
        acyclic_code(&good, &[0, 1, 2]).err(),
        acyclic_code(&good, &[3]).err(),
        AisCover::new(&digraph, vec![vec![0, 1]]).err(),
        AisCover::windows(&digraph, 3).err(),
        Recoded::linear(good.clone(), Alphabets { message: 1, channel: 2 }, &1.into()).err(),
        recoded.encode(&[vec![0], vec![1]]).err(),
        recoded.encode(&[vec![0], vec![1], vec![2]]).err(),
        recoded.decode(Receiver::new(3), &[], &[]).err(),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap().to_string()).join("\n"));
}
