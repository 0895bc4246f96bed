//! Exports and figures of documents with sizes and uneven parts.

use ldic_code::{Code, Curve, Document, LinearCode, Point};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Problem;
use ldic_render::{Language, latex, matrices, pgfplots, svg};

/// The 3-cycle with sizes 3, 2 and 1, whose first message has parts of 1/2 and 5/2.
fn code() -> LinearCode {
    let json = include_str!("../../../../fixtures/v2/code.json").replacen(
        r#"["1","2"]"#,
        r#"["1/2", "5/2"]"#,
        1,
    );
    let Ok(Document::Code(document)) = Document::from_json(&json) else { panic!("not a code") };
    document.code
}

#[track_caller]
fn check(text: &str, pieces: &[&str]) {
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "{piece:?} is not in\n{text}"));
}

#[test]
fn scripts_define_the_sizes() {
    check(
        &matrices(&code(), Language::NumPy),
        &[
            "import Fraction",
            "sizes = [3, 2, 1]",
            "parts = [[Fraction(1, 2), Fraction(5, 2)], [1, 1], [1]]",
        ],
    );
    check(&matrices(&code(), Language::Matlab), &["parts = {[1/2, 5/2], [1, 1], [1]};"]);
    check(&matrices(&code(), Language::Sage), &["symbol_sizes = [1, 1, QQ((5, 2)), 1]"]);
}

#[test]
fn latex_gives_the_size_of_each_part() {
    let sizes = "$|x_{1,1}| = 1/2$,\n$|x_{1,2}| = 5/2$,\n$|x_{2,1}| = 1$,\n$|x_{2,2}| = 1$,\n$|x_{3}| = 1$.";
    check(&latex(&code()), &[sizes, "c_{2} &= x_{2,1} + x_{3}"]);
}

#[test]
fn latex_reads_back_as_the_same_symbols() {
    let written = |problem: &str, field: Gf, sums: &str| {
        LinearCode::from_notation(
            ldic_formats::read(problem, &Default::default()).unwrap().problem,
            field,
            sums,
        )
        .unwrap()
    };
    let long = (1..=20).map(|i| format!("{}*x{i}", i % 4 + 1)).collect::<Vec<_>>().join(" + ");
    let labels = ["50%", r"$|é| = 1$ \begin{align}"].map(String::from).to_vec();
    let awkward = "complete:2".parse::<Problem>().unwrap().with_labels(labels).unwrap();
    for code in [
        code(),
        written("complete:20", Gf::new(5).unwrap(), &format!("{long}, 0, -x1")),
        written("complete:2", Gf::with_modulus(8, 13).unwrap(), "5*x1[1] + x2[2], x1[2] + 7*x2[1]"),
        written("0 1\n1 2\n2 0\n0 2", Gf::BINARY, "x0+x1, x0+x2"),
        LinearCode::from_notation(awkward, Gf::BINARY, "x1+x2").unwrap(),
    ] {
        let (read, _) =
            ldic_formats::read_code(code.problem().clone(), None, &latex(&code)).unwrap();
        assert_eq!(
            (read.symbols(), read.field(), read.parts()),
            (code.symbols(), code.field(), code.parts())
        );
    }
    let other = ldic_formats::read_code(code().problem().clone(), Gf::new(3).ok(), &latex(&code()));
    check(&other.unwrap_err().to_string(), &["over GF(2), not GF(3)"]);
}

#[test]
fn a_script_reads_back_as_the_same_code() {
    let (problem, field) =
        ("complete:2".parse::<Problem>().unwrap(), Gf::with_modulus(8, 13).unwrap());
    for sums in ["5*x1[1] + x2[2], x1[2] + 7*x2[1]", "x1 + 3*x2", "x1 + x2, x2"] {
        let written = LinearCode::from_notation(problem.clone(), field.clone(), sums).unwrap();
        for language in [Language::NumPy, Language::Matlab, Language::Sage] {
            let read =
                ldic_formats::read_code(problem.clone(), None, &matrices(&written, language));
            assert_eq!(read.unwrap().0, written, "{language:?}");
        }
    }
    let sized = matrices(&code(), Language::NumPy);
    let refusal = ldic_formats::read_code(code().problem().clone(), None, &sized).unwrap_err();
    check(&refusal.to_string(), &["a script with sizes"]);
}

#[test]
fn the_rate_axis_counts_in_a_power_of_ten() {
    let Ok(Document::Tradeoff(mut curve)) =
        Document::from_json(include_str!("../../../../fixtures/v2/tradeoff.json"))
    else {
        panic!("not a curve")
    };
    curve.upper.clear();
    for (rate, power) in
        [("3e6".to_owned(), 6), ("3e-9".into(), -9), (format!("3{}", "0".repeat(600)), 600)]
    {
        let rate: Rational = rate.parse().unwrap();
        curve.lower = Curve::hull([Point { locality: Rational::ONE, rate }]);
        check(&pgfplots(&curve), &[&format!(r"\beta / 10^{{{power}}}"), "(1.000000,3.000000)"]);
        check(&svg(&curve), &[&format!(">{power}</tspan>"), ">3.0<"]);
    }
}
