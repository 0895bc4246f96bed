//! Proofs in LaTeX.

use crate::shell::Shell;

/// The rows of each proof, without their reasons.
fn rows(latex: &str) -> Vec<String> {
    let rows = latex.lines().filter_map(|line| line.split_once(r" \quad&& \parbox"));
    rows.map(|row| row.0.replace(r" &\times{} \quad&", ":").replace('&', "")).collect()
}

#[test]
fn an_orbit_of_inequalities_is_one_row() {
    let shell = Shell::new();
    shell.text("tradeoff cycle:3 -o curve.json");
    let latex = shell.text("show curve.json --to latex");
    // Each of the three pairs is acyclic, and so reads two symbols.
    assert!(rows(&latex).contains(&r"3: \lvert Y_{1,2}\rvert \ge 2".into()), "{latex}");
    assert!(latex.contains(r"\[ \beta \ge 6 - 3 r. \]"), "{latex}");
}

#[test]
fn the_proof_for_an_odd_cycle_is_short_and_runs_from_the_rate_to_the_bound() {
    let shell = Shell::new();
    for order in [5, 13, 21] {
        shell.text(&format!("bounds undirected-cycle:{order} --only rate -o bounds.json"));
        let latex = shell.text("show bounds.json --to latex");
        let (rows, bound) = (rows(&latex), format!(r"\beta \ge \tfrac{{{order}}}{{2}}."));
        assert!(rows.len() <= 8 && rows[0].contains(r"\beta \ge h_{1}"), "{latex}");
        assert!(latex.split_once("what remains is").unwrap().1.contains(&bound), "{latex}");
    }
}
