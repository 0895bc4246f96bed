use ldic_graph::{Format, Problem, to_dot, write};

use crate::{PENTAGON, SAMPLE};

fn written(text: &str, format: Format) -> String {
    write(&text.parse().unwrap(), format).unwrap_or_else(|error| error.to_string())
}

#[test]
fn each_format() {
    assert_eq!(written(SAMPLE, Format::Bar), "(1|2,3),(2|3),(3|1)\n");
    assert_eq!(written(SAMPLE, Format::Sets), "{1: [2,3], 2: [3], 3: [1]}\n");
    assert_eq!(written(SAMPLE, Format::Matrix), "0 1 1\n0 0 1\n1 0 0\n");
    assert_eq!(written(SAMPLE, Format::Edges), "1 2\n1 3\n2 3\n3 1\n");
    assert_eq!(written("(1|2),(2|-),(3|-)", Format::Edges), "source,target\n3\n1,2\n");
    assert_eq!(written(SAMPLE, Format::Digraph6), "&BX_\n");
    assert_eq!(written(PENTAGON, Format::Graph6), "Dhc\n");
    assert_eq!(
        written("(1|2,3),(2|1,3),(3|1,2),(4|-),(5|-),(6|7),(7|6)", Format::Sparse6),
        ":Fa@x^\n"
    );
    assert_eq!(written("(1|3),(2|-),(3|1)", Format::Dimacs), "p edge 3 1\ne 1 3\n");
    assert_eq!(
        written("(1|-)", Format::Json).trim_end(),
        r#"{"format":"ldic-problem","version":1,"messages":1,"receivers":[{"wants":[1],"knows":[]}]}"#
    );
}

#[test]
fn a_format_says_what_it_cannot_hold() {
    for format in [Format::Graph6, Format::Sparse6, Format::Dimacs] {
        assert!(written(SAMPLE, format).contains("the arc 1 -> 2 is one-way"));
    }
    for format in [Format::Sets, Format::Matrix, Format::Edges, Format::Digraph6] {
        assert!(written("(1,2|3),(3|1)", format).contains("receiver 1 wants 1,2; use bar or json"));
    }
    let spare = r#"{"messages": 2, "receivers": [{"wants": [1], "knows": []}]}"#;
    assert!(written(spare, Format::Bar).contains("nobody wants or knows message 2"));
    assert_eq!(written("(2|3),(1|2),(1|3)", Format::Bar), "(2|3),(1|2),(1|3)\n");
}

#[test]
fn dot() {
    let dot = |text: &str| to_dot(&text.parse().unwrap()).replace("\n  ", " ");
    assert_eq!(dot(SAMPLE), "digraph problem { 1; 2; 3; 1 -> 2; 1 -> 3 [dir=both]; 2 -> 3;\n}\n");
    assert!(dot("(1,2|3),(3|1)").contains("1 -> r1; 2 -> r1; r1 -> 3 [style=dashed];"));
    let labels = vec![r#"a "b" \N &lt;"#.to_owned()];
    let problem = "(1|-)".parse::<Problem>().unwrap().with_labels(labels).unwrap();
    assert!(to_dot(&problem).contains(r#"1 [label="a \"b\" \\N &amp;lt;"];"#));
}

#[test]
fn a_drawing_shows_sizes() {
    let problem = "(1|2),(2|1)".parse::<ldic_graph::Problem>().unwrap().with_sizes(["3", "1/2"]);
    assert!(ldic_graph::to_dot(&problem.unwrap()).contains("  2 [xlabel=\"size 1/2\"];\n"));
}
