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

/// Replays an exported proof on its exported formula, by the definition of LRAT.
#[test]
fn an_exported_refutation_stands_alone() {
    let shell = Shell::new();
    shell.text("tradeoff circulant:7:1,2,4 --max-subpackets 1 -o steps.json");
    shell.text("bounds petersen -o bounds.json");
    for choice in ["steps.json --refutation 1", "bounds.json --quantity mais"] {
        let numbers =
            |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<i64>>();
        let mut clauses: Vec<_> =
            shell.text(&format!("show {choice} --to cnf")).lines().skip(2).map(numbers).collect();
        for line in shell.text(&format!("show {choice} --to lrat")).lines().map(numbers) {
            let [lemma, hints, _] = line[1..].split(|&number| number == 0).collect::<Vec<_>>()[..]
            else {
                panic!()
            };
            let mut refuted = [lemma, &[0]].concat();
            for (place, &hint) in (1..).zip(hints) {
                let open: Vec<_> = clauses[hint as usize - 1]
                    .iter()
                    .filter(|literal| !refuted.contains(literal))
                    .collect();
                assert_eq!(open.len(), usize::from(place < hints.len()));
                refuted.extend(open.into_iter().map(|unit| -unit));
            }
            clauses.push(lemma.to_vec());
            assert_eq!(line[0], clauses.len() as i64);
        }
        assert_eq!(clauses.last(), Some(&Vec::new()));
    }
    shell.fails("show steps.json --refutation 9 --to cnf", 2, "1. No scalar code over GF(2)");
    shell.fails("show code.json --to lrat", 2, "has no refutation");
}
