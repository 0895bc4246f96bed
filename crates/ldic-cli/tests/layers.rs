//! The layers of the workspace, as `cargo metadata` reports them.

use std::process::Command;

use serde_json::Value;

/// Each crate, and the crates of the workspace that it may use, directly or not.
const LAYERS: &[(&str, &[&str])] = &[
    ("ldic-field", &[]),
    ("ldic-graph", &[]),
    ("ldic-code", &["ldic-field", "ldic-graph"]),
    ("ldic-lp", &["ldic-graph", "ldic-code"]),
    ("ldic-search", &["ldic-field", "ldic-graph", "ldic-code"]),
    ("ldic-bounds", &["ldic-field", "ldic-graph", "ldic-code", "ldic-lp", "ldic-search"]),
    (
        "ldic-construct",
        &["ldic-field", "ldic-graph", "ldic-code", "ldic-lp", "ldic-search", "ldic-bounds"],
    ),
    ("ldic-verify", &["ldic-field", "ldic-graph", "ldic-code"]),
    ("ldic-codec", &["ldic-field", "ldic-graph", "ldic-code"]),
    ("ldic-render", &["ldic-field", "ldic-graph", "ldic-code"]),
    ("ldic", &["ldic-field", "ldic-graph", "ldic-code", "ldic-construct", "ldic-verify"]),
    ("ldic-fleet", &["ldic-field", "ldic-codec", "ldic"]),
    (
        "ldic-cli",
        &[
            "ldic-field",
            "ldic-graph",
            "ldic-code",
            "ldic-verify",
            "ldic-codec",
            "ldic-render",
            "ldic-fleet",
            "ldic",
        ],
    ),
    ("ldic-py", &["ldic-graph", "ldic-code", "ldic-verify", "ldic-codec", "ldic-render", "ldic"]),
];

const SOLVERS: [&str; 5] = ["good_lp", "microlp", "clarabel", "highs", "cadical"];

fn cargo(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO")).args(arguments).arg("--offline").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_crate_depends_only_on_the_layers_above_it() {
    let metadata = cargo(&["metadata", "--format-version=1", "--no-deps"]);
    let metadata: Value = serde_json::from_str(&metadata).unwrap();
    let own = |package: &Value| {
        package["name"].as_str().filter(|name| name.starts_with("ldic")).map(String::from)
    };
    let mut seen = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let Some(name) = own(package) else { continue };
        let (_, allowed) =
            LAYERS.iter().find(|layer| layer.0 == name).expect("a crate has no layer");
        let dependencies = package["dependencies"].as_array().unwrap().iter();
        for used in dependencies.filter(|dependency| dependency["kind"] != "dev").filter_map(own) {
            assert!(allowed.contains(&&*used), "{name} depends on {used}");
        }
        seen += 1;
    }
    assert_eq!(seen, LAYERS.len());
}

fn depends_on(names: &[&str], package: &str, flags: &[&str]) -> bool {
    let package = format!("--package={package}");
    let tree = cargo(&[&["tree", &package, "--edges=no-dev", "--prefix=none"], flags].concat());
    tree.lines().filter_map(|line| line.split(' ').next()).any(|name| names.contains(&name))
}

fn has_solver(package: &str, flags: &[&str]) -> bool {
    depends_on(&SOLVERS, package, flags)
}

/// A global pool ignores a search's number of threads, and hangs in a forked process.
#[test]
fn no_search_can_reach_a_global_pool_of_threads() {
    assert!(depends_on(&["rayon-core"], "xtask", &[]));
    assert!(!depends_on(&["rayon-core"], "ldic-py", &[]));
}

#[test]
fn only_the_searching_crates_pull_in_a_solver() {
    let without =
        ["ldic-field", "ldic-graph", "ldic-code", "ldic-verify", "ldic-codec", "ldic-render"];
    for (name, _) in LAYERS {
        assert_eq!(has_solver(name, &[]), !without.contains(name), "{name}");
    }
}

#[test]
fn a_site_needs_no_solver() {
    assert!(!has_solver("ldic-fleet", &["--no-default-features", "--features=http,udp"]));
    assert!(!has_solver("ldic-cli", &["--no-default-features"]));
}
