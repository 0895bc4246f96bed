//! Files from other tools, which are easily taken for another problem.

use crate::{PENTAGON, SAMPLE, accepted, check, refused, warns};

const TRIANGLE: &str = "(1|2,3),(2|1,3),(3|1,2)";

fn file(name: &str) -> String {
    let path = format!("{}/../../fixtures/pitfalls/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn backticks_and_sage_calls_hold_a_problem() {
    let problem = "(1|4,5),(2|4),(3|4,5,6),(4|1,2,3),(5|1,3,6,7),(6|3,5,7),(7|5,6)";
    check("", &file("backticks.txt"), problem);
    let problem = "(1|2,3,4,5,7),(2|1,5,6),(3|1,5),(4|1,7),(5|1,2,3),(6|2,7),(7|1,4,6)";
    check("", &file("sage-call.txt"), problem);
    for text in ["`(1|2,3),(2|3),(3|1)`", "```&BX_```", "G = DiGraph(\"BX_\")"] {
        check("", text, SAMPLE);
    }
    // The data of these is a backtick, 100001, and a backslash, 011101.
    check("", "`C``", "(1|2),(2|1),(3|4),(4|3)");
    for text in [r"Graph('C\\')", r"Graph(r'C\')"] {
        check("", text, "(1|3,4),(2|3),(3|1,2,4),(4|1,3)");
    }
    let framed = format!("`{}`", "?".repeat(87));
    for text in [format!("`{framed}`"), framed] {
        assert_eq!(crate::read("", &text).unwrap().problem.receiver_count(), 33);
    }
    refused("", "`Dhc`\n`Dhc`", "line 2: a second problem");
}

#[test]
fn matrix_market() {
    check("", &file("matrix-market.mtx"), PENTAGON);
    check("", &file("matrix-market-array.mtx"), "(1|2),(2|3),(3|4),(4|1)");
    let matrix = |rest| format!("%%MatrixMarket matrix {rest}");
    check("", &matrix("array real symmetric\n3 3\n0\n1\n0\n0\n1\n0"), "(1|2),(2|1,3),(3|2)");
    check("", &matrix("array real skew-symmetric\n3 3\n0\n-1\n0"), "(1|3),(2|-),(3|1)");
    check("", &matrix("coordinate real general\n3 3 2\n1 2 0.5\n2 1 0"), "(1|2),(2|-),(3|-)");
    let pattern = |rest| format!("%%MatrixMarket matrix coordinate pattern general\n{rest}");
    refused("", &pattern("3 3 3\n1 2\n2 1"), "line 2: this size calls for 3 entries, but 2 follow");
    refused("", &pattern("3 3 1\n1 4"), "line 3: expected a row and a column from 1 to 3");
    refused("", &pattern("3 4 1\n1 2"), "line 2: expected the size of a square matrix");
    refused("", &pattern("99999 99999 0"), "the limit is 10000");
}

#[test]
fn other_formats_are_refused_by_name() {
    refused("", &file("pajek.net"), "line 1: Pajek is not read");
    refused("", &file("metis.graph"), "METIS, which is not read");
    refused("", "4 4\n2 3\n1 3\n1 2 4\n3", "METIS, which is not read");
    refused("", "4 4 1\n2 5 3 1\n1 5 3 2\n1 1 2 2 4 7\n3 7", "METIS, which is not read");
    refused("", "4 4 011\n9 2 5 3 1\n8 1 5 3 2\n1 1 1 2 2 4 7\n2 3 7", "METIS, which is not read");
    refused(
        "",
        "% two weights\n3 2 10 2\n5 1 2\n6 1 1 3\n7 1 2",
        "line 2: this is the header of METIS",
    );
    refused("", "graph [\n  node [\n    id 0\n  ]\n]", "line 1: GML is not read");
    refused("", "Creator \"igraph\"\nVersion 1\ngraph\n[", "line 1: GML is not read");
    refused("", "<?xml version='1.0'?>\n<graphml>", "GraphML");
}

#[test]
fn a_row_that_may_be_no_arc_is_refused() {
    refused("undirected", &file("count-header.txt"), "line 1: this row may count the vertices");
    refused("", "3 3\nann bob\nbob cat\ncat ann", "line 1: this row may count the vertices");
    warns("edges", "3 2\n1 2\n2 3", "(1|2),(2|3),(3|2)", "line 1: this row is read as an arc");
    refused("", "who whom\na b\nb a", "line 1: this row shares no name with the others");
    warns("edges", "who whom\na b\nb a", "(1|2),(2|-),(3|4),(4|3)", "may be a header");
    for flags in ["", "edges"] {
        refused(flags, &file("total-row.csv"), "line 6: `Total` starts a row of totals");
    }
    refused(
        "",
        &file("total-row.csv").replace("Total", "Summe"),
        "line 6: this row may be a total",
    );
    refused("", ",a,b\na,0,1\nb,1,0\nTotal,1,1", "line 4: `Total` starts a row of totals");
    check("", "from,to\nTotal,Sum\nSum,Total", "(1|2),(2|1)");
}

#[test]
fn names_may_be_tuples_or_start_like_comments() {
    let square = "(1|2,3),(2|1,4),(3|1,4),(4|2,3)";
    let text = file("tuple-nodes.txt");
    for text in [
        text.replace("{}", "{'at': (1, 2)}"),
        text.replace(" {}", ""),
        text.replace(") ", "),"),
        text,
    ] {
        let problem = check("undirected", &text, square).problem;
        assert_eq!(problem.labels().unwrap(), ["(0, 0)", "(1, 0)", "(0, 1)", "(1, 1)"]);
    }
    check("", "(1, 2), (1, 3),\n(2, 3), (3, 1)", SAMPLE);
    check("", &file("hash-name.csv"), "(1|2),(2|1,3),(3|2)");
    check("", "#export\n#a #b\n#a c\n#b c\nc #a", SAMPLE);
    check("", ",a,#b,c\na,0,1,1\n#b,0,0,1\nc,1,0,0", SAMPLE);
}

#[test]
fn columns_that_change_the_meaning_are_used() {
    accepted("", &file("gephi.csv"), TRIANGLE);
    accepted("", "Source,Target,Type\n1,2,Directed\n2,3,Directed\n1,3,Undirected", SAMPLE);
    let slip = file("gephi.csv").replacen("Undirected", "Undirectd", 1);
    refused("", &slip, "line 2: the type must be `Directed` or `Undirected`");
    check("", &file("knows-columns.csv"), SAMPLE);
    warns("", ",knows,receiver\n3,2,1\n,1,2", "(1|2),(2|1)", "other columns are ignored");
    check("", "receiver,knows 1,knows 2\n1,2,3\n2,,3\n3,1,", SAMPLE);
    warns("", "receiver,knows,,room\n1,2,3,2\n2,3,,1\n3,1,,2", SAMPLE, "other columns are ignored");
}

#[test]
fn minus_one_marks_side_information_only_in_a_fitting_pattern() {
    check("", &file("minus-one.txt"), "(1|2),(2|3,4),(3|1),(4|2)");
    refused("", "0 1 -1\n-1 0 1\n1 -1 0", "row 1 does not have its only 1 on the diagonal");
}

#[test]
fn three_dots_continue_a_line_only_in_matlab() {
    check("interference", &file("directed-interference.m"), "(1|2),(2|3),(3|1)");
    check("", "[0 1 ... % more\n1; 0 0 1; 1 0 0]", SAMPLE);
    check("", "K = {[2 ...\n3], ...\n[3], [1]};", SAMPLE);
    refused("", "(1|2), ...\n(5|1)", "found `...`");
    refused("edges", "[[1 2]\n [2 3]\n ...\n [9 1]]", "line 3: expected an entry");
}

#[test]
fn a_message_may_be_known_and_not_wanted() {
    warns("", &file("unwanted.txt"), "(2|1,3),(3|2,4)", "line 1: nobody wants message 0");
    warns("", "(2|3),(1|2),(1|3)", "(2|3),(1|2),(1|3)", "nobody wants message 3");
    refused("", "(1|2),(2|4)", "receiver 2 knows message 4, which nobody wants");
}
