//! The atlas and the benchmarks that need no peer, on sizes where the answers are known.

use std::fs;
use std::process::Command;

use itertools::Itertools;
use ldic_formats::problem;
use ldic_graph::Digraph;

/// The output of a run that succeeds, or the complaint of one that fails.
fn xtask(arguments: &[&str]) -> Result<String, String> {
    let run = Command::new(env!("CARGO_BIN_EXE_xtask")).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if run.status.success() { Ok(text(run.stdout)) } else { Err(text(run.stderr)) }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[test]
fn the_atlas_of_three_receivers_has_the_papers_cycle() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("atlas.md");
    let report = xtask(&["atlas", "3", "-o", path.to_str().unwrap()]).unwrap();
    assert_has(&report, "16 of 16 problems are exact");
    let cycle = report.lines().find(|line| line.starts_with("| (1, 3) (4/3, 2) |")).unwrap();
    assert_eq!(cycle.matches(r"\|").count(), 3);
    assert!(cycle.ends_with("| 1 |"));
    assert_eq!(fs::read_to_string(path).unwrap(), report);
}

#[test]
fn level_one_closes_all_but_four_problems_on_four_receivers() {
    let report = xtask(&["atlas", "4"]).unwrap();
    assert_has(&report, "218 of 218 problems are exact");
    assert_has(&report, "| query patterns (level 1) | 214 |");
}

#[test]
fn the_general_atlas_of_two_receivers_and_two_messages_has_one_problem_that_coding_helps() {
    // `(1|·),(2|·)` in three ways, and `(1,2|-)` beside `(1|-)` or `(1|2)`.
    let report = xtask(&["atlas", "2", "--messages", "2"]).unwrap();
    assert_has(&report, "5 of 5 problems are exact");
    assert_has(&report, r"| (1, 1) | `(2\|1),(1\|2)` | 1 |");
}

#[test]
fn a_sample_with_sizes_names_them() {
    let report =
        xtask(&["atlas", "3", "--messages", "3", "--sample", "4", "--sizes", "9"]).unwrap();
    assert_has(&report, "## 3 receivers, 3 messages, sizes from 1 to 9, maximum locality");
    assert_has(&report, ") --sizes ");
}

#[test]
fn a_sample_depends_only_on_its_seed() {
    let curves = |seed| {
        let report = xtask(&["atlas", "4", "--sample", "5", "--seed", seed]).unwrap();
        assert_has(&report, "5 of 5 problems");
        report.split_once("### Curves").unwrap().1.to_owned()
    };
    assert_eq!(curves("1"), curves("1"));
    assert_ne!(curves("1"), curves("2"));
}

#[test]
fn isolated_receivers_add_one_each_to_the_rate() {
    let report = xtask(&["atlas", "2", "--isolated", "2", "--require-exact"]).unwrap();
    assert_has(&report, "3 of 3 problems are exact");
    assert_has(&report, r"| (1, 3) | `(1\|2),(2\|1),(3\|-),(4\|-)` | 1 |");
}

#[test]
fn the_known_rates_of_up_to_five_receivers_are_found_and_proven() {
    let table = xtask(&["known", "--max-size", "5", "--time-limit", "600"]).unwrap();
    // The rings on 2, 3, 4 and 5 receivers number 1, 2, 4 and 6.
    assert_has(&table, "| Maleki, Cadambe, Jafar | 13 | 13 | 0 | 0 |");
    assert!(!table.contains("Miss"), "{table}");
}

#[test]
fn curves_on_four_receivers_have_no_gap() {
    let table = xtask(&["bench", "gaps", "--sizes", "4", "--time-limit", "600"]).unwrap();
    assert_has(&table, "| `random:4:0.35:1` | 0.00% |");
    assert_has(&table, "| all | 0.00% |");
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    assert_has(&xtask(&["atlas", "7"]).unwrap_err(), "1..=6");
    assert_has(&xtask(&["atlas", "3", "--time-limit", "nan"]).unwrap_err(), "seconds above 0");
    assert_has(&xtask(&["atlas", "6", "-o", "absent/atlas.md"]).unwrap_err(), "cannot write");
    assert_has(&xtask(&["atlas", "5", "--messages", "5"]).unwrap_err(), "too many problems");
    assert_has(&xtask(&["atlas", "3", "--sizes", "5"]).unwrap_err(), "--sample");
    assert_has(&xtask(&["bench", "demands", "--data", "absent"]).unwrap_err(), "baselines.tsv");
    assert_has(&xtask(&["bench", "chromatic", "--data", "absent"]).unwrap_err(), "expected.tsv");
}

#[test]
fn the_census_of_five_vertices_has_the_known_counts() {
    assert_has(&xtask(&["bench", "census", "--size", "5"]).unwrap(), "| 3 | 5327 | 5327 |");
}

#[test]
fn a_list_passes_the_census_only_with_one_digraph_of_each_class() {
    let labelled = (0..64).map(|mask| {
        let arcs = (0..3).cartesian_product(0..3).filter(|(from, to)| from != to);
        let arcs = arcs.enumerate().filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, arc)| arc);
        Digraph::from_arcs(3, arcs).unwrap()
    });
    let line = |digraph: Digraph| problem::DIGRAPH6.write(&digraph.to_problem()).unwrap();
    let least =
        |digraph: Digraph| (0..3).permutations(3).map(|new| line(digraph.induced(&new))).min();
    let lines = labelled.filter_map(least).unique().collect_vec();
    let census = |lines: &[String]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, lines.join("\n")).unwrap();
        xtask(&["bench", "census", "--size", "3", "--from", file.path().to_str().unwrap()])
    };
    assert_has(&census(&lines).unwrap(), "| 2 | 9 | 9 |");
    assert_has(&census(&lines[1..]).unwrap_err(), "not the counts");
}

#[test]
fn scale_reports_the_rate_of_a_cycle() {
    let table = xtask(&["bench", "scale", "--sizes", "6", "--time-limit", "5"]).unwrap();
    assert_has(&table, "| `cycle:6` | 2 | 5 | 5 |");
    assert_has(&table, "| `random:6:0.60000:1` | 2 |");
}

#[test]
fn demands_are_judged_against_their_baselines_and_peers() {
    let data = tempfile::tempdir().unwrap();
    let folder = data.path().join("demands");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("cycle.txt"), "(1|2),(2|3),(3|1)").unwrap();
    let baselines =
        "file\tbaseline\tat locality 1\tat locality 3/2\ncycle.txt\taudience LP\t2.95\t1.95";
    fs::write(folder.join("baselines.tsv"), baselines).unwrap();
    let small = ["--losses", "(1,2|3),(3|1,2)", "--large", "caching:3:1"];
    let suite = ["bench", "demands", "--data", data.path().to_str().unwrap()];
    let table = xtask(&[suite, small].concat()).unwrap();
    assert_has(&table, "| `cycle.txt` | audience LP, 2.950, plus 2% | yes | 1 | 3 | 2 | 3 |");
    assert_has(&table, "| `cycle.txt` | audience LP, 1.950, plus 2% | no | 3/2 |");
    assert_has(&table, "| the optimum, proven | yes | 1 | 3 | 2 | 2 |");
    assert_has(&table, "| `caching:3:1` | below greedy XOR | no | 1 | 2 | 1.333 | 1 |");
}
