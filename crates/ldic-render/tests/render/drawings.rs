//! Problems for Graphviz.

use ldic_code::Document;
use ldic_graph::Problem;

fn to_dot(problem: &Problem) -> String {
    ldic_render::export(&Document::Problem(problem.clone()), "dot").unwrap()
}

#[test]
fn dot() {
    let dot = |text: &str| to_dot(&text.parse().unwrap()).replace("\n  ", " ");
    assert_eq!(
        dot("(1|2,3),(2|3),(3|1)"),
        "digraph problem { 1; 2; 3; 1 -> 2; 1 -> 3 [dir=both]; 2 -> 3;\n}\n"
    );
    assert!(dot("(1,2|3),(3|1)").contains("1 -> r1; 2 -> r1; r1 -> 3 [style=dashed];"));
    let labels = vec![r#"a "b" \N &lt;"#.to_owned()];
    let problem = "(1|-)".parse::<Problem>().unwrap().with_labels(labels).unwrap();
    assert!(to_dot(&problem).contains(r#"1 [label="a \"b\" \\N &amp;lt;"];"#));
}

#[test]
fn a_drawing_shows_sizes() {
    let problem = "(1|2),(2|1)".parse::<Problem>().unwrap().with_spelt_sizes(["3", "1/2"]);
    assert!(to_dot(&problem.unwrap()).contains("  2 [xlabel=\"size 1/2\"];\n"));
}
