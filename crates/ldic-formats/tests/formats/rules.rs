//! What a file means: numbering, labels, options, and what draws a warning.

use crate::{PENTAGON, SAMPLE, check, refused, warns};

#[track_caller]
fn labels(text: &str, expected: &str) -> String {
    crate::accepted("", text, expected).problem.labels().unwrap_or_default().join(" ")
}

#[test]
fn no_side_information() {
    for nothing in ["-", "", "∅", r"\emptyset", r"\varnothing", "[]", "{}", "−", "–", "—"] {
        check("", &format!("(1|{nothing}),(2|1)"), "(1|-),(2|1)");
        check("", &format!("1: {nothing}\n2: 1"), "(1|-),(2|1)");
    }
    for text in ["[[],[1]]", "{{},{1}}", "{[], 1}", "[set(), {1}]", r"K_1=\emptyset, K_2=\{1\}"] {
        check("", text, "(1|-),(2|1)");
    }
    for text in ["(1|)", "[[]]", "{1: []}", "K1={}", "0", "[1]", "@", "&@?", "p edge 1 0"] {
        check("", text, "(1|-)");
    }
}

#[test]
fn general_problems_keep_their_order() {
    for text in ["(1,2|3),(3|1)", "(1|2),(1|3),(2|1),(3|1)", "(3|1),(1,2|3)"] {
        check("", text, text);
    }
    check("", "(1|2)\n(1|3)\n(2|1)\n(3|1)", "(1|2),(1|3),(2|1),(3|1)");
    let greedy = format!("({}|-)", itertools::join(1..=1000, ","));
    check("", &greedy, &greedy);
    check("", "1 1 *\n* 0 1", "(1,2|3),(3|1)");
    check("matrix", "1 1 2\n2 0 1", "(1,2|3),(3|1)");
}

#[test]
fn numbers_keep_their_order_and_their_gaps() {
    assert_eq!(labels("1 2\n1 3\n2 3\n3 1", SAMPLE), "");
    assert_eq!(labels("2 0\n0 1\n0 2\n1 2", SAMPLE), "0 1 2");
    assert_eq!(labels("[[1,2],[2],[0]]", SAMPLE), "0 1 2");
    check("", "4 2\n2 4", "(1|-),(2|4),(3|-),(4|2)");
    for text in ["4 5\n5 4", "{4: [5], 5: [4]}"] {
        warns("", text, "(1|-),(2|-),(3|-),(4|5),(5|4)", "only 2 of the 5 receivers are named");
    }
    check("", "{3: [1], 1: [3]}", "(1|3),(2|-),(3|1)");
    warns("", "{0: [1, 2], 1: [2]}", "(1|2,3),(2|3),(3|-)", "receiver 2 has no set");
}

#[test]
fn names_are_numbered_as_they_appear() {
    assert_eq!(labels("z y\nz x\ny x\nx z", SAMPLE), "z y x");
    assert_eq!(
        labels("node9: node5 node1\nnode5: node1\nnode1: node9", SAMPLE),
        "node9 node5 node1"
    );
    assert_eq!(labels(",Zoë,李,c d\nZoë,0,1,1\n李,0,0,1\nc d,1,0,0", SAMPLE), "Zoë 李 c d");
    assert_eq!(labels("Zoë Al\nAl Zoe\u{308}", "(1|2),(2|1)"), "Zoë Al");
    assert_eq!(labels("from,to\na;b,c\td\nc\td,a;b", "(1|2),(2|1)"), "a;b c\td");
    refused("", "1 2\n2 3\n3 n/a", "line 3: `n/a` is not the number of a message");
    check("edges", "1 2\n1 t\n2 t\nt 1", SAMPLE);
}

#[test]
fn transpose_reverses_every_arc() {
    for text in [SAMPLE, "[[2,3],[3],[1]]", "1 * *\n0 1 *\n* 0 1", "1 2\n1 3\n2 3\n3 1", "&BX_"] {
        check("transpose", text, "(1|3),(2|1),(3|1,2)");
    }
    check("transpose", "cycle:3", "(1|3),(2|1),(3|2)");
    refused("transpose", "(1,2|3),(3|1)", "--transpose: this needs a problem in which");
}

#[test]
fn interference_is_the_complement() {
    let dimacs = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1";
    for text in ["Dhc", ":DaY_~", dimacs, "1 2\n2 3\n3 4\n4 5\n5 1", PENTAGON, "undirected-cycle:5"]
    {
        check("interference", text, "(1|3,4),(2|4,5),(3|1,5),(4|1,2),(5|2,3)");
    }
    for text in [SAMPLE, "&BX_", "0 1 1\n0 0 1\n1 0 0", "1->2, 1->3, 2->3, 3->1"] {
        check("interference", text, "(1|-),(2|1),(3|2)");
        check("interference transpose", text, "(1|2),(2|3),(3|-)");
        check("interference undirected", text, "(1|-),(2|-),(3|-)");
    }
}

#[test]
fn an_acyclic_edge_list_suggests_undirected() {
    warns("", "1 2\n2 3\n1 3", "(1|2,3),(2|3),(3|-)", "--undirected");
    check("undirected", "1 2\n2 3\n1 3", "(1|2,3),(2|1,3),(3|1,2)");
}

#[test]
fn a_dimacs_header_fixes_the_vertices() {
    check("", "p edge 4 1\ne 2 3", "(1|-),(2|3),(3|2),(4|-)");
    warns(
        "",
        "p edge 3 2\ne 1 2",
        "(1|2),(2|1),(3|-)",
        "counts each twice, or the file is cut off",
    );
    warns("", "p edge 3 1\ne 1 2\ne 2 3\ne 1 3", "(1|2,3),(2|1,3),(3|1,2)", "header says 1");
}

#[test]
fn repeats_count_once_and_self_loops_are_dropped() {
    check("", "1 2\n1 2\n1 3\n2 3\n3 1", SAMPLE);
    check("", "(1|2,3,2),(2|3),(3|1)", SAMPLE);
    warns("", "1 2\n1 3\n2 2\n2 3\n3 1", SAMPLE, "line 3: dropped the self-loop at 2");
    warns("", "0 1 1\n0 1 1\n1 0 0", SAMPLE, "line 2: dropped the self-loop at 2");
    warns("", "&Bx_", SAMPLE, "self-loop at 1");
    warns("", "p edge 2 2\ne 1 2\ne 2 2", "(1|2),(2|1)", "line 3: dropped the self-loop at 2");
    refused("", "(1|2),(2|2)", "line 1: receiver 2 knows message 2, which it wants");
    refused("", "1: 2\n2: 1 2", "line 2: receiver 2 knows message 2, which it wants");
    refused("", "[[2],[2]]", "receiver 2 knows message 2, which it wants");
}

#[test]
fn several_problems_are_for_batch() {
    let json = r#"{"messages": 1, "receivers": [{"wants": [1], "knows": []}]}"#;
    let lines = [
        SAMPLE,
        "(1|-)",
        "&BX_",
        "Dhc",
        "[[2],[1]]",
        "[0 1; 1 0]",
        "{1: [2], 2: []}",
        "cycle:3",
        json,
    ];
    for (first, second) in itertools::iproduct!(lines, lines) {
        refused(
            "",
            &format!("{first}\n\n{second}\n"),
            "line 3: a second problem starts here: use `ldic batch`",
        );
    }
    check("", "(1|2),(2|1),\n(3|4),(4|3)", "(1|2),(2|1),(3|4),(4|3)");
    check("", "(1|2),(2|1)\n(3|4),(4|3)", "(1|2),(2|1),(3|4),(4|3)");
    check("", "(1|2),(2|1),\n(1|-),(2|-)", "(1|2),(2|1),(1|-),(2|-)");
}

#[test]
fn an_ambiguous_file_names_the_flag_that_decides() {
    refused("", "1 0\n0 1", "--from matrix or --from edges");
    check("matrix", "1 0\n0 1", "(1|-),(2|-)");
    check("edges", "1 0\n0 1", "(1|2),(2|1)");
    refused("", "1 2\n0 1", "--from matrix or --from edges");
    refused("", "BX_", "--from digraph6");
    refused("", "1 2 3\n2 3\n3 1", "--from sets");
    refused("", "1 3 1\n3 2 1", "--from edges");
    refused("", "0 1 1\n1 2 1\n2 0 1", "--from edges");
    refused("", "x 1 1\n0 x 1\n1 0 x", "--from matrix");
    refused("", "[[1,2],[1,3],[2,3],[3,1]]", "--from edges");
    refused("", r#"{"nodes": [{"id": 1}], "links": []}"#, "--undirected");
    // Both readings agree here, so there is nothing to decide.
    check("", "0 1\n1 0", "(1|2),(2|1)");
    check("", "1 2\n2 1", "(1|2),(2|1)");
}

#[test]
fn a_doubtful_reading_is_reported() {
    warns("", "[[2,3],[3,1],[1,2]]", "(1|2,3),(2|1,3),(3|1,2)", "--from edges");
    warns("", "source,target\n1,\n1,2\n2,1", "(1|2),(2|1)", "line 2: an entry on its own");
    warns("", "source,target\n1,\n2,", "(1|-),(2|-)", "no arcs");
    warns("", "Ann Bob\nBob ANN.", "(1|2),(2|3),(3|-)", "line 2: `ANN.` and `Ann` are read as two");
    warns("", "tail head\nhead tail", "(1|2),(2|-)", "its words are also receivers");
    check("", "{[2,3],[3,1],[1,2]}", "(1|2,3),(2|1,3),(3|1,2)");
    warns("", "1 2\n2 1\n3", "(1|2),(2|1),(3|-)", "line 3: an entry on its own");
    warns("", "Side information matrix\n0 1 1\n0 0 1\n1 0 0", SAMPLE, "names of the messages");
}
