use ldic_formats::{Format, problem};
use ldic_graph::Problem;

use crate::{PENTAGON, SAMPLE};

fn written(text: &str, format: Format) -> String {
    format.write(&crate::problem(text)).unwrap_or_else(|error| error.to_string())
}

#[test]
fn each_format() {
    assert_eq!(written(SAMPLE, problem::BAR), "(1|2,3),(2|3),(3|1)\n");
    assert_eq!(written(SAMPLE, problem::SETS), "{1: [2,3], 2: [3], 3: [1]}\n");
    assert_eq!(written(SAMPLE, problem::MATRIX), "0 1 1\n0 0 1\n1 0 0\n");
    assert_eq!(written(SAMPLE, problem::EDGES), "1 2\n1 3\n2 3\n3 1\n");
    assert_eq!(written("(1|2),(2|-),(3|-)", problem::EDGES), "source,target\n3\n1,2\n");
    assert_eq!(written(SAMPLE, problem::DIGRAPH6), "&BX_\n");
    assert_eq!(written(PENTAGON, problem::GRAPH6), "Dhc\n");
    assert_eq!(
        written("(1|2,3),(2|1,3),(3|1,2),(4|-),(5|-),(6|7),(7|6)", problem::SPARSE6),
        ":Fa@x^\n"
    );
    assert_eq!(written("(1|3),(2|-),(3|1)", problem::DIMACS), "p edge 3 1\ne 1 3\n");
    assert_eq!(
        written("(1|-)", problem::JSON).trim_end(),
        r#"{"format":"ldic-problem","version":1,"messages":1,"receivers":[{"wants":[1],"knows":[]}]}"#
    );
}

#[test]
fn a_format_says_what_it_cannot_hold() {
    for format in [problem::GRAPH6, problem::SPARSE6, problem::DIMACS] {
        assert!(written(SAMPLE, format).contains("the arc 1 -> 2 is one-way"));
    }
    for format in [problem::SETS, problem::MATRIX, problem::EDGES, problem::DIGRAPH6] {
        assert!(written("(1,2|3),(3|1)", format).contains("receiver 1 wants 1,2; use bar or json"));
    }
    let spare = r#"{"messages": 2, "receivers": [{"wants": [1], "knows": []}]}"#;
    assert!(written(spare, problem::BAR).contains("nobody wants or knows message 2"));
    assert_eq!(written("(2|3),(1|2),(1|3)", problem::BAR), "(2|3),(1|2),(1|3)\n");
}

#[test]
fn only_json_holds_sizes() {
    let sized = "(1|2),(2|1)".parse::<Problem>().unwrap().with_spelt_sizes(["1", "0.5"]).unwrap();
    for format in problem::DETECTED {
        let read_back =
            format.write(&sized).ok().map(|text| crate::read("", &text).unwrap().problem);
        assert_eq!(read_back, (format == problem::JSON).then(|| sized.clone()));
    }
}
