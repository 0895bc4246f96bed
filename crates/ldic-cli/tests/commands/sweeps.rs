//! Sweeps over families and files, and their tables and figures.
//!
//! The directed `N`-cycle has the corners (1, N) and (2(N − 1)/N, N − 1).

use crate::shell::Shell;

/// One column of a table whose cells before it hold no comma.
fn column(csv: &str, title: &str) -> Vec<String> {
    let mut rows = csv.lines().map(|row| row.split(','));
    let at = rows.next().unwrap().position(|heading| heading == title).expect(title);
    rows.map(|mut row| row.nth(at).unwrap().to_owned()).collect()
}

fn with_curves() -> Shell {
    let shell = Shell::new();
    shell.write("a&b.txt", "1 2\n2 3\n3 1");
    shell.write("list", "absent.txt\ncycle:3..5\n\"a&b.txt\"\n");
    assert_eq!(shell.run("batch tradeoff list -o out").status, Some(0));
    shell
}

#[test]
fn a_table_has_a_row_for_each_member_and_file() {
    let csv = with_curves().text("show out --to csv");
    assert_eq!(column(&csv, "line"), ["1", "2", "2", "2", "3"]);
    assert_eq!(column(&csv, "name"), ["absent.txt", "cycle:3", "cycle:4", "cycle:5", "a&b.txt"]);
    assert_eq!(column(&csv, "rate_at_1_upper"), ["", "3", "4", "5", "3"]);
    assert_eq!(column(&csv, "rate_lower"), ["", "2", "3", "4", "2"]);
    assert_eq!(column(&csv, "locality_fraction"), ["", "4/3", "3/2", "8/5", "4/3"]);
    assert_eq!(column(&csv, "error")[0], "absent.txt: there is no such file");
    assert!(csv.ends_with(",\"(1, 3) (4/3, 2)\",\n"), "{csv}");
}

#[test]
fn a_figure_draws_equal_curves_once() {
    let shell = with_curves();
    let svg = shell.run("show out --to svg");
    assert!(svg.stderr.contains("leaves out 1 line with an error"), "{svg:?}");
    assert!(svg.stdout.contains(">cycle:3 and 1 more<") && svg.stdout.contains(">cycle:5<"));
    assert_eq!(svg.stdout.matches("<circle").count(), 6);
    assert!(
        shell
            .run("show out --to pgfplots")
            .stdout
            .contains("(1.000000,5.000000) (1.600000,4.000000)")
    );

    shell.write("list", "a&b.txt\ncycle:4");
    shell.write("named", shell.text("batch tradeoff list --measure avg"));
    assert!(shell.text("show named --to svg").contains(">a&amp;b.txt<"));
    assert!(shell.text("show named --to pgfplots").contains(r"{a\&b.txt}"));
    shell.write("mixed", shell.read("out") + &shell.read("named"));
    shell.fails("show mixed --to svg", 2, "another --measure");
    shell.fails("show out --to latex", 2, "holds many documents");
}

#[test]
fn a_false_answer_is_not_converted() {
    let shell = with_curves();
    shell.write("out", shell.read("out").replace(r#""rate":"4""#, r#""rate":"7/2""#));
    shell.fails("show out --to csv -o table.csv", 1, "is invalid");
    assert!(!shell.path("table.csv").exists());
}

#[test]
fn designs_resume_within_a_range_and_know_their_budget() {
    let (shell, command) = (Shell::new(), "batch design cycle:3..5 --locality 3/2 -o out");
    shell.text(command);
    let whole = shell.read("out");
    shell.write("out", &whole[..whole.find('\n').unwrap() + 9]);
    assert_eq!(shell.json(command)["resumed"], 1);
    assert_eq!(shell.read("out"), whole);
    assert_eq!(column(&shell.text("show out --to csv"), "rate_fraction"), ["2", "3", "25/6"]);
    shell.fails("batch design cycle:3..5 --avg-locality 3/2 -o out", 2, "other options");
    shell.fails("show out --to svg", 2, "is no curve");
    shell.fails("design cycle:3..5", 2, "stands for several problems");
}

#[test]
fn each_code_in_a_bounds_file_exports_and_reads_back() {
    let shell = Shell::new();
    shell.text("bounds undirected-cycle:5 -o bounds.json");
    let rates =
        [("chromatic", "3"), ("fractional-chromatic", "5/2"), ("minrank", "3"), ("rate", "5/2")];
    for (quantity, rate) in rates {
        shell.text(&format!("show bounds.json --quantity {quantity} --to latex -o code.tex"));
        assert_eq!(shell.json("verify --problem bounds.json --code code.tex")["rate"], rate);
    }
    assert!(shell.text("show bounds.json --to numpy").contains("rate 5/2"));
    shell.fails("show bounds.json --quantity mais", 2, "no code for mais");
    shell.fails("show cycle:3 --quantity rate", 2, "needs bounds");
}
