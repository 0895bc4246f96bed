//! The layers of the workspace, as `cargo metadata` reports them.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

/// Each crate, and the crates of the workspace that it may use, directly or not.
const LAYERS: &[(&str, &[&str])] = &[
    ("field", &[]),
    ("graph", &[]),
    ("code", &["field", "graph"]),
    ("lp", &["graph", "code"]),
    ("search", &["field", "graph", "code"]),
    ("bounds", &["field", "graph", "code", "lp", "search"]),
    ("construct", &["field", "graph", "code", "lp", "search", "bounds"]),
    ("verify", &["field", "graph", "code"]),
    ("codec", &["field", "graph", "code"]),
    ("render", &["field", "graph", "code"]),
    ("cli", &["field", "graph", "code", "bounds", "construct", "verify", "codec", "render"]),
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
    let short = |package: &Value| package["name"].as_str()?.strip_prefix("ldic-").map(String::from);
    let mut seen = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let Some(name) = short(package) else { continue };
        let (_, allowed) =
            LAYERS.iter().find(|layer| layer.0 == name).expect("a crate has no layer");
        let dependencies = package["dependencies"].as_array().unwrap().iter();
        for used in dependencies.filter(|dependency| dependency["kind"] != "dev").filter_map(short)
        {
            assert!(allowed.contains(&&*used), "ldic-{name} depends on ldic-{used}");
        }
        seen += 1;
    }
    assert_eq!(seen, LAYERS.len());
}

#[test]
fn only_the_searching_crates_pull_in_a_solver() {
    for (name, _) in LAYERS {
        let package = format!("--package=ldic-{name}");
        let tree = cargo(&["tree", &package, "--edges=no-dev", "--prefix=none"]);
        let names: BTreeSet<_> = tree.lines().filter_map(|line| line.split(' ').next()).collect();
        let has_solver = SOLVERS.iter().any(|solver| names.contains(solver));
        assert_eq!(
            has_solver,
            ["lp", "search", "bounds", "construct", "cli"].contains(name),
            "ldic-{name}"
        );
    }
}
