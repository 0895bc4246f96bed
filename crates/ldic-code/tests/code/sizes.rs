//! Problems with sizes, and codes with uneven parts.

use ldic_code::{Code, CodeDocument, Document, LinearCode, Symbol, TableCode, to_json};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Problem;
use serde_json::{Value, json};

fn sized(problem: &str, sizes: &str) -> Problem {
    problem.parse::<Problem>().unwrap().with_spelt_sizes(sizes.split(',')).unwrap()
}

fn edited(edits: &[(&str, Value)]) -> Result<LinearCode, String> {
    let mut value: Value = include_str!("../../../../fixtures/v2/code.json").parse().unwrap();
    for (pointer, replacement) in edits {
        *value.pointer_mut(pointer).unwrap() = replacement.clone();
    }
    match Document::from_json(&value.to_string()).map_err(|error| error.to_string())? {
        Document::Code(document) => Ok(document.code),
        other => panic!("{other:?}"),
    }
}

fn written(code: LinearCode) -> Value {
    to_json(&CodeDocument::new(code)).parse().unwrap()
}

fn figures(code: &LinearCode) -> String {
    format!("{} at {:?}", code.rate(), code.localities())
}

#[test]
fn sizes_are_part_of_a_problem() {
    let plain: Problem = "(1|2),(2|1)".parse().unwrap();
    assert_eq!(sized("(1|2),(2|1)", "1,2/2"), plain);
    let other = sized("(1|2),(2|1)", "1,0.5");
    assert_eq!(plain.clone().with_sizes([Rational::ONE, Rational::ratio(1, 2)]).unwrap(), other);
    assert_ne!(other, plain);
    assert!(other.digraph().unwrap_err().to_string().contains("sizes"));

    let table = TableCode::new(other, 2, 1, vec![vec![0]; 4], vec![vec![]; 2]);
    assert!(table.unwrap_err().to_string().contains("cannot take sizes"));
}

#[test]
fn a_symbol_is_as_long_as_its_longest_term() {
    let code = edited(&[]).unwrap();
    assert_eq!((figures(&code), code.subpackets()), ("5 at [1, 1, 2]".into(), 2));
    assert_eq!(code.spell_symbol(Symbol::new(1)), "x2[1] + x3");
    assert_eq!(edited(&[("/version", json!(1))]), Ok(code));
    assert_eq!(figures(&edited(&[("/parts/0", json!(["2", "1"]))]).unwrap()), "5 at [1, 1, 3]");

    let halves = "x1[1] + x2[1], x1[2] + x2[2], x2[1], 0";
    let code = LinearCode::from_notation(sized("(1|2),(2|1)", "3,1"), Gf::BINARY, halves).unwrap();
    assert_eq!(figures(&code), "7/2 at [7/6, 7/2]");
    assert_eq!(figures(&code.pruned()), "3 at [1, 3]");
}

#[test]
fn a_receiver_that_wants_only_empty_messages_reads_nothing() {
    let code = LinearCode::from_notation(sized("(1|-),(2|-)", "0,5"), Gf::BINARY, "x1+x2").unwrap();
    assert_eq!((figures(&code), code.queries()[0].len()), ("5 at [1, 1]".into(), 0));
    assert_eq!(code.spell_symbol(Symbol::new(0)), "x2");
}

#[test]
fn only_sizes_and_uneven_parts_make_version_2() {
    let unit = |parts| {
        written(edited(&[("/problem/sizes", json!([1, 1, 1])), ("/parts", parts)]).unwrap())
    };
    let even = unit(json!([["1/2", "1/2"], ["1/2", "1/2"], ["1/2", "1/2"]]));
    assert_eq!(
        [&even["version"], &even["subpackets"], &even["parts"]],
        [&json!(1), &json!(2), &Value::Null]
    );
    let uneven = unit(json!([["1/3", "2/3"], ["1/2", "1/2"], ["1"]]));
    assert_eq!([&uneven["version"], &uneven["problem"]["sizes"]], [&json!(2), &Value::Null]);
}

#[test]
fn bad_sizes_and_parts_are_refused_with_their_place() {
    let long = |digits: usize, last: &str| format!("1/1{}{last}", "0".repeat(digits));
    let cases = [
        ("/problem/sizes/1", json!("-2"), "size of message 2: -2 is negative"),
        ("/problem/sizes/1", json!(-2), "size of message 2: -2 is negative"),
        ("/problem/sizes/2", json!("big"), "size of message 3: \"big\" is not a number"),
        ("/problem/sizes", json!(["3", "2"]), "2 sizes for 3 messages"),
        ("/problem/sizes", json!([long(600, "1"), long(600, "3"), 1]), "more than 1000 digits"),
        ("/parts", json!([["3"]]), "1 lists of parts for 3 messages"),
        ("/parts/0", json!(["1", "1"]), "parts of message 1 add up to 2, but its size is 3"),
        ("/parts/0", json!(["4", "-1"]), "part 2 of message 1: -1 is negative"),
        ("/parts/0", json!(["3"]), "symbol 3 uses part 2 of message 1, but there are 1"),
        ("/parts", Value::Null, "exactly one of `subpackets` and `parts`"),
    ];
    for (pointer, replacement, cause) in cases {
        let error = edited(&[(pointer, replacement)]).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
