use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::shell::{Run, Shell};

#[test]
fn each_kind_of_document_has_its_text() {
    let shell = Shell::new();
    for name in ["problem", "designed-code", "table-code", "tradeoff-with-gap", "bounds"] {
        assert_snapshot!(name, shell.text(&format!("show {name}.json")));
        let sample: Value = serde_json::from_str(&shell.read(&format!("{name}.json"))).unwrap();
        assert_eq!(shell.json(&format!("show {name}.json")), sample);
    }
}

#[test]
fn a_problem_is_a_file_a_pipe_an_argument_or_a_family() {
    let shell = Shell::new();
    shell.write("cycle", "1 2\n2 3\n3 1\n");
    for input in
        ["cycle", "(1|2),(2|3),(3|1)", "cycle:3", "code.json", "(1|3),(2|1),(3|2) --transpose"]
    {
        assert_eq!(shell.text(&format!("show {input} --to bar")), "(1|2),(2|3),(3|1)\n");
    }
    assert_eq!(shell.pipe("&BX_\n", "show - --to bar").stdout, "(1|2,3),(2|3),(3|1)\n");
    assert_eq!(shell.text("show BX_ --from digraph6 --to bar"), "(1|2,3),(2|3),(3|1)\n");
    assert_eq!(shell.text("show cycle --interference --to bar"), "(1|-),(2|-),(3|-)\n");
}

#[test]
fn a_warning_goes_to_standard_error() {
    let run = Shell::new().pipe("1 2\n2 3\n", "show - --json");
    assert!(run.stderr.starts_with("warning:") && run.stderr.contains("--undirected"), "{run:?}");
    assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["messages"], 3);
}

#[test]
fn a_code_is_exported_with_its_labels_as_text() {
    let shell = Shell::new();
    shell.edit("problem.json", "/labels", json!(["a_b & 5%", "it's \"x\"\n\\y", "中"]));
    shell.text("verify --problem edited.json --code x1+2*x2,x2+3*x3 --field 4 -o own.json");
    for format in ["latex", "numpy", "matlab", "sage"] {
        assert_snapshot!(format, shell.text(&format!("show own.json --to {format}")));
    }
}

#[test]
fn a_large_encoder_is_exported_by_its_entries() {
    let shell = Shell::new();
    let symbols: Vec<_> = (1..=101).map(|message| format!("x{message}")).collect();
    shell.write("symbols.txt", symbols.join("\n"));
    shell.text("verify --problem cycle:101 --code symbols.txt -o own.json");
    assert!(shell.text("show own.json --to numpy").contains("np.zeros((101, 101)"));
    assert!(shell.text("show own.json --to matlab").contains("sparse(1 + [0, 1, 2,"));
    let (short, long) = (shell.text("show own.json"), shell.text("show own.json --all"));
    assert!(
        short.contains("... and 81 more") && short.contains("--all") && !short.contains("c101 =")
    );
    assert!(long.contains("c101 = x101") && !long.contains("..."));
}

#[test]
fn a_curve_is_exported_and_gives_up_its_codes() {
    let shell = Shell::new();
    for format in ["csv", "pgfplots", "svg"] {
        assert_snapshot!(format, shell.text(&format!("show tradeoff-with-gap.json --to {format}")));
    }
    shell.text("show tradeoff.json --corner 2 -o corner.json");
    assert_eq!(shell.json("verify corner.json")["locality"], "4/3");
    shell.fails("show tradeoff.json --corner 3", 2, "no corner 3: the curve has 2");
    shell.fails("show tradeoff.json --to numpy", 2, "--corner");
    shell.fails("show cycle:3 --to csv", 2, "needs a curve");
}

#[test]
fn an_invalid_code_is_not_shown() {
    let shell = Shell::new();
    shell.edit("code.json", "/queries/1", json!([1]));
    shell.fails("show edited.json --to latex", 1, "receiver 2 cannot decode");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let shell = Shell::new();
    shell.write("list", "cycle:3\n".repeat(5000));
    for arguments in
        ["show complete:300 --all", "show complete:300 --to edges", "batch bounds list --only mais"]
    {
        let mut child = shell.start(arguments);
        drop(child.stdout.take());
        let run = Run::of(child);
        assert!(run.status == Some(0) && run.stderr.is_empty(), "{arguments}: {run:?}");
    }
}

#[test]
fn each_command_has_an_example_and_completions() {
    let shell = Shell::new();
    let script = shell.text("completions bash");
    let commands = [
        "show",
        "bounds",
        "tradeoff",
        "design",
        "verify",
        "encode",
        "decode",
        "batch",
        "completions",
    ];
    for command in commands {
        let help = shell.text(&format!("{command} --help"));
        let (_, examples) = help.split_once("Example").unwrap();
        assert!(
            examples.contains(&format!("ldic {command} ")) && script.contains(command),
            "{help}"
        );
    }
}
