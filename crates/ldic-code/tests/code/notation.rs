//! Symbols in text.

use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_field::Gf;
use ldic_graph::{Digraph, Message, Problem, Receiver};

fn cycle(labels: [&str; 3]) -> Problem {
    let problem = Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)]).unwrap().to_problem();
    problem.with_labels(labels.map(String::from).to_vec()).unwrap()
}

const PLAIN: [&str; 3] = ["1", "2", "3"];

fn spelt(code: &LinearCode) -> String {
    let symbols = (0..code.length()).map(|index| code.spell_symbol(Symbol::new(index)));
    symbols.collect::<Vec<_>>().join(", ")
}

fn read(labels: [&str; 3], order: u64, text: &str) -> String {
    LinearCode::from_notation(cycle(labels), Gf::new(order).unwrap(), text)
        .map_or_else(|error| error.to_string(), |code| spelt(&code))
}

#[test]
fn the_spellings_of_papers_are_the_same_code() {
    let spellings = [
        "x1+x2, x1+x3",
        "X2 + X1; x3 - x1;",
        "c1 = x1 + x2\r\nc2 = x1 +\r\n x3\r\n",
        "x₁ ⊕ x₂, x₁ ⊕ x₃",
        r"$c_{1} = x_1 \oplus x_{2}$, $x_1+x_3$",
        "x1[1] + 1*x2[1], x1[1] + x3[1] + 0*x2[1]",
    ];
    for text in spellings {
        assert_eq!(read(PLAIN, 2, text), "x1 + x2, x1 + x3", "{text}");
    }
}

#[test]
fn coefficients_and_parts_become_terms() {
    let code =
        LinearCode::from_notation(cycle(PLAIN), Gf::new(5).unwrap(), "2*x1[2] - x3[1]").unwrap();
    assert_eq!(
        code.symbols(),
        [vec![Term::new(Message::new(0), 1, 2), Term::new(Message::new(2), 0, 4)]]
    );
    assert_eq!(code.subpackets(), 2);
    assert_eq!(read(PLAIN, 5, "−2x_{1,2} + x2[1] + x2[1]"), "-2*x1[2] + 2*x2[1]");
    assert_eq!(read(PLAIN, 4, "3*x1 - 2*x2"), "3*x1 + 2*x2");
}

#[test]
fn labels_come_before_positions() {
    assert_eq!(read(["0", "1", "2"], 2, "x0 + x2"), "x0 + x2");
    assert!(read(["0", "1", "2"], 2, "x3").contains("no message 3: the 3 messages are x0 to x2"));
    assert_eq!(read(["ann", "b, c", "d"], 2, "x_ann + x_{b, c}, x3"), "x_ann + x_{b, c}, x_d");
}

#[test]
fn a_fault_names_its_symbol_and_cause() {
    let cases = [
        (" , ", "there is no symbol"),
        ("x1, x4", "symbol 2: there is no message 4"),
        ("x0", "symbol 1: there is no message 0"),
        ("2*x1", "coefficient 2 is not in GF(2)"),
        ("x1 x2", "expected +, - or a comma"),
        ("x1*x2", "expected +, - or a comma"),
        ("x1 + 1", "a message such as x1"),
        ("x1 +", "the text ends"),
        ("x1[0]", "parts are numbered from 1"),
        ("x1[2", "a ] is missing"),
        ("x1[2] + x2", "some terms name a part and some do not"),
        ("x1[1000000000]", "1000000000 subpackets"),
    ];
    for (text, cause) in cases {
        assert!(read(PLAIN, 2, text).contains(cause), "{}", read(PLAIN, 2, text));
    }
}

#[test]
fn a_decoder_is_spelt_with_its_signs() {
    let code =
        LinearCode::from_notation(cycle(PLAIN), Gf::new(3).unwrap(), "x1+x2, x1+x3").unwrap();
    let decoder = code.decoder(Receiver::new(1)).unwrap();
    assert_eq!(code.spell_recipe(&decoder[0]), "x2 = c1 - c2 + x3");
}

#[test]
fn what_is_printed_reads_back_and_no_mutation_of_it_panics() {
    let mut random = fastrand::Rng::with_seed(2);
    for order in [2, 3, 4, 7, 9, 256, 65521].repeat(100) {
        let labels = random.choice([PLAIN, ["0", "5", "7"], ["é", "a b", "2"]]).unwrap();
        let mut term =
            |_| Term::new(Message::new(random.usize(..3)), random.usize(..3), random.u16(..order));
        let symbols = (0..4).map(|terms| (0..terms).map(&mut term).collect()).collect();
        let field = Gf::new(order.into()).unwrap();
        let code =
            LinearCode::new(cycle(labels), field.clone(), 3, symbols, vec![vec![]; 3]).unwrap();
        let again = LinearCode::from_notation(cycle(labels), field, &spelt(&code)).unwrap();
        assert_eq!(again.symbols(), code.symbols());

        let mut text: Vec<char> = spelt(&code).chars().collect();
        let at = random.usize(..text.len());
        text[at] = random.choice("x_{}[]=*+-,09₁é\n".chars().collect::<Vec<_>>()).unwrap();
        assert!(!read(labels, order.into(), &String::from_iter(text)).is_empty());
    }
}
