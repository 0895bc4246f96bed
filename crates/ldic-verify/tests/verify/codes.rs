//! The algebraic check, the exhaustive check and the check of tables, against the definition.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Code, LinearCode, Symbol, TableCode, Term};
use ldic_core::Search;
use ldic_field::{Field, Gf};
use ldic_graph::{Demand, Digraph, Message, Problem};
use ldic_verify::Failure;

/// Any problem: a receiver may want several messages, and several may want the same.
fn random_problem(random: &mut Rng, messages: usize) -> Problem {
    let demand = |_| {
        let mut roles: Vec<_> = (0..messages).map(|_| random.u8(..8)).collect();
        roles[random.usize(..messages)] = 0;
        let with = |wanted: fn(&u8) -> bool| {
            roles.iter().positions(wanted).map(Message::new).collect_vec()
        };
        Demand::new(with(|&role| role == 0), with(|&role| role > 2))
    };
    Problem::new(messages, (0..3).map(demand).collect()).unwrap()
}

fn random_queries(random: &mut Rng, length: usize) -> Vec<Vec<Symbol>> {
    (0..3).map(|_| (0..length).filter(|_| random.u8(..8) > 0).map(Symbol::new).collect()).collect()
}

fn random_code(random: &mut Rng, order: u16) -> LinearCode {
    let (messages, parts) =
        if order > 3 { (3, 1) } else { (random.usize(2..4), random.usize(1..3)) };
    let length = random.usize(1..messages * parts + 4);
    let mut term = |row| Term::from_entry((row, random.u16(..order)), parts);
    let symbols = (0..length).map(|_| (0..messages * parts).map(&mut term).collect()).collect();
    let (problem, queries) = (random_problem(random, messages), random_queries(random, length));
    LinearCode::new(problem, Gf::new(order.into()).unwrap(), parts, symbols, queries).unwrap()
}

fn tuples(letters: u16, parts: usize) -> Vec<Vec<u16>> {
    (0..parts).map(|_| 0..letters).multi_cartesian_product().collect()
}

fn tabulated(code: &LinearCode) -> TableCode {
    let (field, parts) = (code.field(), code.subpackets());
    let encode = |tuple: &Vec<u16>| {
        let add =
            |sum, term: &Term| field.add(sum, field.mul(term.coefficient, tuple[term.row(parts)]));
        code.symbols().iter().map(|terms| terms.iter().fold(0, add)).collect()
    };
    let letters = field.size() as u16;
    let table =
        tuples(letters, code.problem().message_count() * parts).iter().map(encode).collect();
    TableCode::new(code.problem().clone(), letters, parts, table, code.queries().to_vec()).unwrap()
}

/// Checks a verdict against the definition, and that its two tuples really are confused.
#[track_caller]
fn check_verdict(code: &TableCode, verdict: Result<(), Failure>) -> bool {
    let (parts, demands) = (code.subpackets(), code.problem().demands());
    let all = tuples(code.alphabet(), code.problem().message_count() * parts);
    let values = |row: usize, messages: &[Message]| {
        messages
            .iter()
            .flat_map(|message| &all[row][message.index() * parts..][..parts])
            .collect_vec()
    };
    let view = |receiver: usize, row: usize| {
        let read = code.queries()[receiver].iter().map(|symbol| code.table()[row][symbol.index()]);
        (read.collect_vec(), values(row, demands[receiver].knows()))
    };
    let decodes = |receiver: usize| {
        let pairs =
            (0..all.len()).map(|row| (view(receiver, row), values(row, demands[receiver].wants())));
        pairs.into_group_map().values().all(|wanted| wanted.iter().all_equal())
    };
    assert_eq!(verdict.is_ok(), (0..demands.len()).all(decodes), "{code:?}");
    let Err(failure) = verdict else { return true };
    let Failure::Undecodable(ambiguity) = failure else { panic!("{failure}") };
    let [first, second] = ambiguity.tuples.map(|entries| {
        let mut tuple = vec![0; all[0].len()];
        entries.iter().for_each(|(row, value)| tuple[*row] = value.parse().unwrap());
        all.binary_search(&tuple).unwrap()
    });
    let receiver = ambiguity.receiver.index();
    assert_eq!(view(receiver, first), view(receiver, second));
    assert!(demands[receiver].wants().contains(&ambiguity.message));
    assert_ne!(values(first, &[ambiguity.message]), values(second, &[ambiguity.message]));
    false
}

#[test]
fn all_checks_agree_on_random_linear_codes() {
    let (mut random, search) = (Rng::with_seed(8), Search::default());
    let mut valid = 0;
    for order in [2, 2, 3, 4, 5, 9].repeat(100) {
        let code = random_code(&mut random, order);
        let table = tabulated(&code);
        check_verdict(&table, ldic_verify::table(&table, &search));
        check_verdict(&table, ldic_verify::exhaustively(&code, &search));
        valid += usize::from(check_verdict(&table, ldic_verify::code(&code, &search)));
    }
    assert!((150..450).contains(&valid), "only one kind was tried: {valid} of 600 are valid");
}

#[test]
fn views_too_long_for_a_word_are_still_told_apart() {
    let mut random = Rng::with_seed(9);
    for _ in 0..50 {
        let short = random_code(&mut random, 2);
        let mut symbols = short.symbols().to_vec();
        symbols.resize(80, symbols[0].clone());
        let queries = random_queries(&mut random, 80);
        let code = LinearCode::new(
            short.problem().clone(),
            Gf::BINARY,
            short.subpackets(),
            symbols,
            queries,
        )
        .unwrap();
        check_verdict(&tabulated(&code), ldic_verify::exhaustively(&code, &Search::default()));
    }
}

fn three_cycle() -> Problem {
    Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]).unwrap().to_problem()
}

#[test]
fn a_code_from_the_symmetric_group_is_valid_until_an_entry_changes() {
    // The letters are the permutations of three things: c1 = x1·x2 and c2 = x1·x3 in that group.
    let group = (0..3).permutations(3).collect_vec();
    let product = |a: u16, b: u16| {
        let composed =
            group[usize::from(b)].iter().map(|&i| group[usize::from(a)][i]).collect_vec();
        group.binary_search(&composed).unwrap() as u16
    };
    let table =
        tuples(6, 3).iter().map(|x| vec![product(x[0], x[1]), product(x[0], x[2])]).collect_vec();
    let is_valid = |table| {
        let queries =
            [&[0][..], &[0, 1], &[1]].map(|query| query.iter().copied().map(Symbol::new).collect());
        let code = TableCode::new(three_cycle(), 6, 1, table, queries.to_vec()).unwrap();
        check_verdict(&code, ldic_verify::table(&code, &Search::default()))
    };
    assert!(is_valid(table.clone()));
    for row in (0..table.len()).step_by(7) {
        let mut changed = table.clone();
        changed[row][row % 2] = (table[row][row % 2] + 1) % 6;
        assert!(!is_valid(changed));
    }
}

#[test]
fn a_table_of_the_wrong_shape_is_refused() {
    let refusal = |alphabet, table| {
        TableCode::new(three_cycle(), alphabet, 1, table, vec![vec![]; 3]).unwrap_err().to_string()
    };
    assert!(refusal(1, vec![vec![0]]).contains("needs at least 2"));
    assert!(refusal(2, vec![vec![0]; 7]).contains("7 rows, but there are 2^3"));
    assert!(refusal(2, vec![vec![2]; 8]).contains("the letters are 0 to 1"));
    assert!(refusal(2, (0..8).map(|row| vec![0; 1 + row / 7]).collect()).contains("row 8"));
}

#[test]
fn a_check_that_is_too_large_or_stopped_refutes_nothing() {
    let code = LinearCode::from_notation(three_cycle(), Gf::BINARY, "x1[9]").unwrap();
    let search = Search::default();
    let failure = ldic_verify::exhaustively(&code, &search).unwrap_err();
    assert!(!failure.is_refutation() && failure.to_string().contains("2^27"), "{failure}");
    search.stop();
    assert_eq!(ldic_verify::code(&code, &search), Err(Failure::Undecided));
}

/// The second block has the shape of the first, and is singular only with the last coefficient 1.
#[test]
fn a_block_that_nearly_repeats_another_is_checked_for_itself() {
    for (last, is_valid) in [("2*x3", true), ("x3", false)] {
        let text = format!("x1+x2, x1+2*x2, x4+x3, x4+{last}");
        let (problem, field) = ("(1,2,3,4|-)".parse().unwrap(), Gf::new(3).unwrap());
        let code = LinearCode::from_notation(problem, field, &text).unwrap();
        assert_eq!(ldic_verify::code(&code, &Search::default()).is_ok(), is_valid);
    }
}
