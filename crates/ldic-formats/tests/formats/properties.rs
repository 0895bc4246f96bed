//! Seeded random tests.

use fastrand::Rng;
use ldic_formats::{Format, decode_text, problem};
use ldic_graph::{Demand, Digraph, Message, Problem};

use crate::{read, spellings};

const PIECES: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "10",
    "99999999999999999999",
    "-",
    "*",
    "x",
    "a",
    "é",
    "李",
    " ",
    "\n",
    "\r",
    "\t",
    ",",
    ";",
    ":",
    "=",
    "|",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "“",
    "\\",
    "_",
    "$",
    "&",
    "#",
    "%",
    "~",
    "?",
    ".",
    "->",
    "∅",
    "\u{a0}",
    "source",
    "target",
    "p edge ",
    "e ",
    "{}",
    "\\mid",
    "sep=",
];

/// Asserts that the problem reads back from this format, and returns what was read.
#[track_caller]
fn round_trip(problem: &Problem, format: Format) -> Problem {
    let text = format.write(problem).unwrap();
    let reading = read("", &text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!((&reading.problem, reading.format), (problem, Some(format)), "{text}");
    let is_apt = |warning: &String| {
        ["no cycle", "no arcs", "receivers", "nobody wants"].iter().any(|apt| warning.contains(apt))
    };
    assert!(reading.warnings.iter().all(is_apt), "{text}");
    reading.problem
}

fn round_trip_digraph(digraph: &Digraph) {
    let symmetric = *digraph == digraph.transposed();
    let problem = digraph.to_problem();
    for format in problem::DETECTED {
        if symmetric || ![problem::GRAPH6, problem::SPARSE6, problem::DIMACS].contains(&format) {
            round_trip(&problem, format);
        } else {
            assert!(format.write(&problem).is_err());
        }
    }
}

#[test]
fn every_small_digraph_reads_back() {
    for order in 1..=4 {
        for mut arcs in 0..1u32 << (order * (order - 1)) {
            round_trip_digraph(&Digraph::from_fn(order, |_, _| {
                let present = arcs & 1 == 1;
                arcs >>= 1;
                present
            }));
        }
    }
}

#[test]
fn random_graphs_read_back() {
    let mut rng = Rng::with_seed(1);
    for order in (1..=70).chain([8, 16].repeat(50)) {
        let density = rng.f64().powi(3);
        let digraph = Digraph::from_fn(order, |_, _| rng.f64() < density);
        round_trip_digraph(&digraph);
        round_trip_digraph(&Digraph::from_fn(order, |i, j| digraph.has_arc(i.min(j), i.max(j))));
    }
}

#[test]
fn general_problems_read_back() {
    let mut rng = Rng::with_seed(2);
    let mut in_bar_notation = 0;
    for _ in 0..1000 {
        let (messages, receivers) = (rng.usize(1..5), rng.usize(1..6));
        let demand = |_| {
            let mut all: Vec<_> = (0..messages).map(Message::new).collect();
            rng.shuffle(&mut all);
            let (wants, rest) = all.split_at(rng.usize(1..=messages.min(2)));
            Demand::new(wants.to_vec(), rest.iter().copied().filter(|_| rng.bool()))
        };
        let problem = Problem::new(messages, (0..receivers).map(demand).collect()).unwrap();
        for &format in problem::DETECTED.iter().filter(|&&format| format.write(&problem).is_ok()) {
            round_trip(&problem, format);
            in_bar_notation += usize::from(format == problem::BAR);
        }
    }
    assert!(in_bar_notation > 500);
}

#[test]
fn awkward_labels_never_change_the_problem() {
    let mut rng = Rng::with_seed(3);
    let mut kept = 0;
    for _ in 0..5000 {
        let order = rng.usize(1..5);
        let label = |_| (0..rng.usize(1..4)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        let labels: Vec<String> = (0..order).map(label).collect();
        let problem =
            Digraph::from_fn(order, |_, _| rng.bool()).to_problem().with_labels(labels).unwrap();
        assert_eq!(round_trip(&problem, problem::JSON).labels(), problem.labels());
        if let Some(labels) = round_trip(&problem, problem::EDGES).labels() {
            assert_eq!(Some(labels), problem.labels());
            kept += 1;
        }
    }
    assert!(kept > 1000);
}

fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..5) {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let end = text.floor_char_boundary(start + [0, 1, 1, 3, 1000][rng.usize(..5)]);
        text.replace_range(
            start..end,
            if rng.bool() { PIECES[rng.usize(..PIECES.len())] } else { "" },
        );
    }
    text
}

#[test]
fn mutated_text_gives_a_sound_problem_or_a_one_line_error() {
    use spellings::{BAR, DIMACS, EDGES, JSON, MATRIX, SETS};

    let short =
        ["&BX_", ">>graph6<<Dhc", ":DaY_~", "circulant:8:1,2", "random:5:0.5:7", "0 1\n1 0"];
    let borrowed = [
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1\n3 2 1",
        "%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0",
        "(0, 0) (1, 0) {}\n(1, 0) (0, 0) {}",
        "a,#b\n#b,a",
        "`Graph('Dhc')`",
    ];
    let seeds = [BAR, SETS, MATRIX, EDGES, JSON, DIMACS, &short, &borrowed].concat();
    let mut rng = Rng::with_seed(4);
    for _ in 0..40_000 {
        let text = mutated(seeds[rng.usize(..seeds.len())], &mut rng);
        let format = if rng.bool() {
            ""
        } else {
            rng.choice([&problem::DETECTED[..], &problem::ON_REQUEST].concat()).unwrap().name()
        };
        let flag = ["", "", "undirected", "interference", "transpose"][rng.usize(..5)];
        match read(&format!("{format} {flag}"), &text) {
            Ok(reading) => {
                let (messages, demands) =
                    (reading.problem.message_count(), reading.problem.demands());
                assert_eq!(Problem::new(messages, demands.to_vec()).unwrap().demands(), demands);
            }
            Err(error) => assert!(!error.to_string().contains(['\n', '\r']), "{text:?}"),
        }
    }
}

#[test]
fn any_bytes_are_decoded_or_refused() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20_000 {
        let likely = [0, 0, b'1', b' ', 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0xdc, 0x81];
        let bytes: Vec<_> =
            (0..rng.usize(..10)).map(|_| likely[rng.usize(..likely.len())]).collect();
        assert!(!decode_text(&bytes).is_ok_and(|text| text.is_empty() || text.contains('\0')));
    }
}

/// A program's `parse` has a small reader of its own, which must never give another problem.
#[test]
fn parsing_bar_notation_agrees_with_reading_it() {
    let (mut rng, mut agreed) = (Rng::with_seed(9), 0);
    for _ in 0..3000 {
        let (receivers, greatest) = (rng.usize(1..5), rng.usize(1..6));
        let mut list = |most| {
            (0..rng.usize(1..=most))
                .map(|_| rng.usize(1..=greatest).to_string())
                .collect::<Vec<_>>()
                .join(",")
        };
        let text = (0..receivers)
            .map(|_| format!("({}|{})", list(1 + greatest / 5), list(2)))
            .collect::<Vec<_>>()
            .join(",");
        if let Ok(parsed) = text.parse::<Problem>() {
            assert_eq!(crate::read("", &text).map(|reading| reading.problem), Ok(parsed), "{text}");
            agreed += 1;
        }
    }
    assert!(agreed > 100, "{agreed}");
    assert!(
        "0 1\n1 0".parse::<Problem>().unwrap_err().to_string().contains("neither bar notation")
    );
}
