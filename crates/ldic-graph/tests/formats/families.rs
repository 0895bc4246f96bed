use ldic_graph::is_family;

use crate::{PENTAGON, check, refused};

#[test]
fn each_family() {
    assert_eq!(check("", "cycle:2", "(1|2),(2|1)").format, None);
    check("", " cycle:4\n", "(1|2),(2|3),(3|4),(4|1)");
    check("", "undirected-cycle:5", PENTAGON);
    check("", "complete:1", "(1|-)");
    check("", "complete:3", "(1|2,3),(2|1,3),(3|1,2)");
    check("", "circulant:4:1,2", "(1|2,3),(2|3,4),(3|1,4),(4|1,2)");
    check("", "circulant:5:-1,6,1", PENTAGON);
    check("", "random:2:0:1", "(1|-),(2|-)");
    check("", "random:2:1:1", "(1|2),(2|1)");
}

/// The expected problems come from the Python function in `docs/problems.md`.
#[test]
fn random_problems_never_change() {
    check("", "random:6:0.5:7", "(1|2,3,6),(2|1,3,4,5,6),(3|1),(4|3),(5|2,3,4),(6|2,3,5)");
    check(
        "",
        "random:7:0.3:18446744073709551615",
        "(1|4),(2|3,5,6),(3|1,4,7),(4|1,7),(5|1,7),(6|1),(7|1,2,3)",
    );
    check("", "random:6:1/2:7", "(1|2,3,6),(2|1,3,4,5,6),(3|1),(4|3),(5|2,3,4),(6|2,3,5)");
}

#[test]
fn bad_parameters() {
    refused("", "cycel:5", "there is no family called `cycel`; did you mean `cycle`?");
    refused("", "undirected_cycle:5", "did you mean `undirected-cycle`?");
    refused("", "wheel:5", "choose from cycle, undirected-cycle");
    refused("", "cycle:1", "N must be at least 2");
    refused("", "cycle:five", "N must be a whole number");
    refused("", "random:5:0.5", "write random:N:p:seed");
    refused("", "random:5:1.5:1", "from 0 to 1");
    refused("", "random:5:NaN:1", "from 0 to 1");
    refused("", "random:5:0.5:-1", "the seed must be");
    refused("", "circulant:4:1,4", "with offset 4, each receiver knows the message it wants");
    refused("", "circulant:4:", "an offset must be a whole number");
}

#[test]
fn a_family_is_told_from_a_path_or_a_problem() {
    for text in ["cycle:5", "cycel:5", "cycle:", "random:30:0.5:7", "circulant:8:1,2"] {
        assert!(is_family(text), "{text}");
    }
    for text in ["cycle", "cycle.txt", r"C:\graph.txt", "run:1.txt", "1: 2", ":DaY_~", "ann: bob"] {
        assert!(!is_family(text), "{text}");
    }
}
