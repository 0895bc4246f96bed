//! Each way to write the same problem.

use ldic_formats::{Format, problem};

use crate::{PENTAGON, SAMPLE, check, warns};

#[track_caller]
fn all_spell(expected: &str, format: Format, spellings: &[&str]) {
    for text in spellings {
        assert_eq!(check("", text, expected).format, Some(format), "{text:?}");
        check(format.name(), text, expected);
    }
}

pub(crate) const BAR: &[&str] = &[
    "(1|2,3),(2|3),(3|1)",
    "(1 | 2, 3) (2 | 3) (3 | 1)",
    "(1|2,3)\n(2|3)\n(3|1)",
    "(3|1),(1|3,2),(2|3)",
    r"$(1\mid 2,3),\,(2\mid 3),\,(3\mid 1)$.",
    "\\[\n\\left(1 \\,\\middle|\\, 2,3\\right),\\quad (2\\vert 3), \\\\\n(3\\mid1)\n\\]",
    r"(x_1 \mid x_2, x_{3}), (x_2 \mid x_3), (x_3 \mid x_1)",
    "P = {(1|{2,3}); (2|{3}); (3|{1})}",
    "(1∣2,3), (2∣3) and (3∣1).",
    "（1｜2，3），（2｜3），（3｜1）",
    "\"(1|2,3),(2|3),(3|1)\"",
    "(1|2,3), # the first\n(2|3),\n(3|1)",
    "(0|1,2),(1|2),(2|0)",
    "(a|b,c),(b|c),(c|a)",
];

pub(crate) const SETS: &[&str] = &[
    "{[2,3],[3],[1]}",
    "{[2 3], 3, 1};",
    "K = {[2 3]; 3; 1}; % side information",
    "[[2,3],[3],[1]]",
    "[[1,2],[2],[0]]",
    "[{2, 3}, {3}, {1}]",
    "{2,3}, {3}, {1}",
    "[2, 3]\n[3]\n[1]",
    "{1: [2,3], 2: [3], 3: [1]}",
    "{3: [1], 1: [2,3], 2: [3]}",
    "G = DiGraph({0: [1,2], 1: [2], 2: [0]})",
    r#"{"1": [2,3], "2": [3], "3": [1]}"#,
    "{'Ann Lee': ['Bob', 'Cat'], 'Bob': ['Cat'], 'Cat': ['Ann Lee']}",
    "K1={2,3}, K2={3}, K3={1}",
    r"K_1 = \{2,3\}, K_2 = \{3\}, K_3 = \{1\}",
    r"$\mathcal{K}_{1} = \{x_2,x_3\}$, $\mathcal{K}_{2} = \{x_3\}$ and $\mathcal{K}_{3} = \{x_1\}$.",
    "K{1} = [2 3];\nK{2} = 3;\nK{3} = 1;",
    "K₁ = {2, 3}\nK₂ = {3}\nK₃ = {1}",
    "1: 2 3\n2: 3\n3: 1",
    "1: 2, 3; 2: 3; 3: 1",
    "Receiver 1: 2, 3\nReceiver 2: 3\nReceiver 3: 1",
    "ann: bob cat\nbob: cat\ncat: ann",
];

pub(crate) const MATRIX: &[&str] = &[
    "1 * *\n0 1 *\n* 0 1",
    "1 x x\n0 1 x\nx 0 1",
    "1 ? ?\n0 1 ?\n? 0 1",
    "1 ∗ ∗\n0 1 ∗\n∗ 0 1",
    "* 0 1\n1 * *\n0 1 *",
    "0 1 1\n0 0 1\n1 0 0",
    "1 1 1\n0 1 1\n1 0 1",
    "- 1 1\n0 - 1\n1 0 -",
    "1 2 2\n0 1 2\n2 0 1",
    "011\n001\n100",
    ",1,1\n0,0,1\n1,0,0",
    "[0 1 1; 0 0 1; 1 0 0]",
    "0 1 1; 0 0 1; 1 0 0",
    "A = [0 1 1\n     0 0 1\n     1 0 0];",
    "A =\n\n     0     1     1\n     0     0     1\n     1     0     0",
    "[[0,1,1],[0,0,1],[1,0,0]]",
    "[[0. 1. 1.]\n [0. 0. 1.]\n [1. 0. 0.]]",
    "np.array([[0, 1,\n 1], [0, 0, 1], [1, 0, 0]])",
    "[0 1 1]\n[0 0 1]\n[1 0 0]",
    "\\begin{pmatrix}\n1 & * & \\ast \\\\\n0 & 1 & * \\\\\n* & 0 & 1\n\\end{pmatrix}",
    "0.000000000000000000e+00 1.000000000000000000e+00 1.000000000000000000e+00\n\
     0.000000000000000000e+00 0.000000000000000000e+00 1.000000000000000000e+00\n\
     1.000000000000000000e+00 0.000000000000000000e+00 0.000000000000000000e+00",
    "0,0;1,0;1,0\n0,0;0,0;1,0\n1,0;0,0;0,0",
    "FALSE,TRUE,TRUE\nFALSE,FALSE,TRUE\nTRUE,FALSE,FALSE",
    "\"a\",\"b\",\"c\"\n\"a\",0,1,1\n\"b\",0,0,1\n\"c\",1,0,0",
    "   0  1  2\n0  0  1  1\n1  0  0  1\n2  1  0  0",
    ",a,b,c\nc,1,0,0\na,0,1,1\nb,0,0,1",
    ",x1,x2,x3\nR3,1,0,0\nR2,0,0,1\nR1,0,1,1",
    ",3,1,2\n1,1,0,1\n2,1,0,0\n3,0,1,0",
    ",a,b,c\na,,x,x\nb,,,x\nc,x,,",
    ",a,b,c\na,,1,1\nb,0,,1\nc,1,0,",
    ",,,\n,0,1,1\n,0,0,1\n,1,0,0",
];

pub(crate) const EDGES: &[&str] = &[
    "1 2\n1 3\n2 3\n3 1",
    "1 2 {}\n1 3 {}\n2 3 {}\n3 1 {}",
    "1 2 {'weight': 3, 'colour': 'red'}\n1 3 {}\n2 3 {}\n3 1 {}",
    "1 -> 2\n1 -> 3\n2 -> 3\n3 -> 1",
    "1->2, 1->3, 2->3, 3->1",
    "1 → 2;\n2 → 3;\n1 <-> 3;",
    "1 2, 1 3, 2 3, 3 1",
    "source,target\n1,2\n1,3\n2,3\n3,1",
    "Target;Source\n2;1\n3;1\n3;2\n1;3",
    "from to\n1 2\n1 3\n2 3\n3 1",
    ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,1",
    "0 1\n0 2\n1 2\n2 0",
    "3 1\n2 3\n1 3\n1 2",
    "1.0\t2.0\n1.0\t3.0\n2.0\t3.0\n3.0\t1.0",
    "ann bob\nann cat\nbob cat\ncat ann",
    "c e\nc p\ne p\np c",
    "Ann Lee,Room #1\nAnn Lee,\"Cat, Jr\"\nRoom #1,\"Cat, Jr\"\n\"Cat, Jr\",Ann Lee",
    "[(1, 2), (1, 3), (2, 3), (3, 1)]",
    "[1 2; 1 3; 2 3; 3 1]",
    "Receiver,Knows\n1,\"2,3\"\n2,3\n3,1",
    "Receiver;Knows\nAnn Lee;Bob, Cat\nBob;Cat\nCat;Ann Lee",
];

pub(crate) const JSON: &[&str] = &[
    r#"{"format": "ldic-problem", "version": 1, "messages": 3, "new": [[]], "receivers": [
        {"wants": [1], "knows": [2, 3]}, {"wants": [2], "knows": [3]}, {"wants": [3], "knows": [1]}]}"#,
    r#"{"messages": 3, "receivers": [
        {"wants": [1], "knows": [3, 2]}, {"wants": [2], "knows": [3]}, {"wants": [3], "knows": [1]}]}"#,
    r#"{"format": "ldic-code", "version": 1, "subpackets": 1, "problem": {"messages": 3, "receivers": [
        {"wants": [1], "knows": [2, 3]}, {"wants": [2], "knows": [3]}, {"wants": [3], "knows": [1]}]}}"#,
    r#"{"directed": true, "graph": {}, "nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [
        {"source": 0, "target": 1}, {"source": 0, "target": 2},
        {"source": 1, "target": 2}, {"source": 2, "target": 0}]}"#,
    r#"{"directed": true, "nodes": [{"id": "z"}, {"id": [0, 1]}, {"id": "a"}], "edges": [
        {"source": "z", "target": [0,1]}, {"source": "z", "target": "a"},
        {"source": [0, 1], "target": "a"}, {"source": "a", "target": "z", "key": 0}]}"#,
];

pub(crate) const DIMACS: &[&str] = &[
    "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1",
    "p col 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1",
    "p edge 5 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\ne 4 5\ne 5 4\ne 5 1\ne 1 5",
    "p edge 5 10\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\ne 4 5\ne 5 4\ne 5 1\ne 1 5",
    "c (1|2)\nc\np edge 5 5\nn 1 7\nc 2 3\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne\t5  1",
];

#[test]
fn bar() {
    all_spell(SAMPLE, problem::BAR, BAR);
}

#[test]
fn sets() {
    all_spell(SAMPLE, problem::SETS, SETS);
    warns("sets", "1 2 3\n2 3\n3 1", SAMPLE, "first entry of each line");
}

#[test]
fn matrices() {
    all_spell(SAMPLE, problem::MATRIX, MATRIX);
}

#[test]
fn spreadsheets_with_or_without_headers_and_labels() {
    let bodies =
        [["0,1,1", "0,0,1", "1,0,0"], ["1,*,*", "0,1,*", "*,0,1"], ["1,2,2", "0,1,2", "2,0,1"]];
    let names =
        [["a", "b", "c"], ["1", "2", "3"], ["0", "1", "2"], ["x", "y", "z"], ["x1", "x2", "x3"]];
    for (body, names) in itertools::iproduct!(bodies, names) {
        let (header, plain) = (names.join(","), body.join("\n"));
        let labelled = [0, 1, 2].map(|row| format!("{},{}", names[row], body[row])).join("\n");
        let tables = [
            format!("{header}\n{plain}"),
            format!(",{header}\n{labelled}"),
            format!("receiver,{header}\n{labelled}"),
            format!("{header}\n{labelled}"),
            labelled,
            plain,
        ];
        for (table, separator) in itertools::iproduct!(tables, [",", ";", "\t", ", "]) {
            all_spell(SAMPLE, problem::MATRIX, &[&table.replace(',', separator)]);
        }
    }
}

#[test]
fn edge_lists() {
    all_spell(SAMPLE, problem::EDGES, EDGES);
    check("edges", "[[1,2],[1,3],[2,3],[3,1]]", SAMPLE);
    check("undirected", "1 2\n2 3\n3 4\n4 5\n5 1", PENTAGON);
    check("", "1 -- 2\n2 -- 3\n3 -- 4\n4 -- 5\n5 -- 1", PENTAGON);
    warns("", "1 2 0.5\n1 3 1.0\n2 3 2.5\n3 1 1.0", SAMPLE, "weights");
    warns("", "a b 1\na c 1\nb c 2\nc a 1", SAMPLE, "weights");
    warns("", "source,target,weight\n1,2,1\n1,3,1\n2,3,2\n3,1,1", SAMPLE, "weights");
    warns("edges", "1 2 1\n1 3 1\n2 3 2\n3 1 1", SAMPLE, "weights");
    warns("edges", ",V1,V2\n1,1,2\n2,1,3\n3,2,3\n4,3,1", SAMPLE, "`V1 V2` is taken as a header");
    warns("", "u,v\n1,2\n1,3\n2,3\n3,1", SAMPLE, "taken as a header");
}

#[test]
fn nauty_formats() {
    all_spell(SAMPLE, problem::DIGRAPH6, &["&BX_", ">>digraph6<<&BX_", "'&BX_'"]);
    check("digraph6", "BX_", SAMPLE);
    all_spell(PENTAGON, problem::GRAPH6, &["Dhc", ">>graph6<<Dhc", ">>graph6<<\nDhc"]);
    all_spell(PENTAGON, problem::SPARSE6, &[":DaY_~", ">>sparse6<<:DaY_~"]);
    // The examples in nauty's description of the formats.
    check("", "DQc", "(1|3,5),(2|4),(3|1),(4|2,5),(5|1,4)");
    check("", ":Fa@x^", "(1|2,3),(2|1,3),(3|1,2),(4|-),(5|-),(6|7),(7|6)");
    check("", "&DI?AO?", "(1|3,5),(2|-),(3|-),(4|2,5),(5|-)");
}

#[test]
fn graph6_of_every_size() {
    // At 28 and 60 vertices the text starts with a bracket, and from 63 the size is long.
    for (order, size) in
        [(28usize, "["), (33, "`"), (60, "{"), (62, "}"), (63, "~??~"), (70, "~?@E")]
    {
        let text = format!("{size}_{}", "?".repeat((order * (order - 1) / 2).div_ceil(6) - 1));
        let rest: String = (3..=order).map(|receiver| format!(",({receiver}|-)")).collect();
        all_spell(&format!("(1|2),(2|1){rest}"), problem::GRAPH6, &[&text]);
    }
}

#[test]
fn dimacs() {
    all_spell(PENTAGON, problem::DIMACS, DIMACS);
}

#[test]
fn json() {
    all_spell(SAMPLE, problem::JSON, JSON);
    let undirected = r#"{"directed": false, "nodes": [{"id": 1}, {"id": 2}, {"id": 9}],
        "links": [{"source": 1, "target": 2}]}"#;
    all_spell("(1|2),(2|1),(3|-)", problem::JSON, &[undirected]);
}
