use std::io::Write;
use std::process::Child;

use serde_json::{Value, json};

use crate::shell::{Shell, utf16};

const LIST: &str = "# cycles\ncycle:3\n\n(1|2),(2|7)\n&BX_\nundirected-cycle:5\ncycle:0\ncycle:6";
const COMMAND: &str = "batch bounds list --only minrank";

fn with_list() -> (Shell, String) {
    let shell = Shell::new();
    shell.write("list", LIST);
    let run = shell.run(COMMAND);
    assert!(run.status == Some(0) && run.stderr.contains("2 of 6 lines gave an error"), "{run:?}");
    (shell, run.stdout)
}

fn answers(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_line_gets_its_answer_or_its_error_in_order() {
    let (shell, whole) = with_list();
    let brief = |answer: &Value| {
        json!([answer["line"], answer["bounds"]["minrank"]["upper"], answer["error"].is_string()])
    };
    let expected = json!([
        [2, "2", false],
        [4, null, true],
        [5, "2", false],
        [6, "3", false],
        [7, null, true],
        [8, "5", false]
    ]);
    assert_eq!(Value::from_iter(answers(&whole).iter().map(brief)), expected);
    assert_eq!(shell.pipe(LIST, "batch bounds - --only minrank --threads 7").stdout, whole);
    for saved in [
        utf16(&LIST.replace('\n', "\r\n")),
        format!("\u{feff}{}", LIST.replace('\n', "\r")).into_bytes(),
    ] {
        shell.write("list", saved);
        assert_eq!(shell.run(COMMAND).stdout, whole);
    }
}

#[test]
fn a_list_is_read_as_show_reads_a_file() {
    let (shell, text) = (Shell::new(), "(café|thé),(thé|cafè),(cafè|café)");
    let legacy: Vec<_> = text.chars().map(|c| c as u8).collect();
    for saved in [text.as_bytes().to_vec(), legacy, utf16(text)] {
        shell.write("list", saved);
        let labels = json!(["café", "thé", "cafè"]);
        assert_eq!(shell.json("show list")["labels"], labels);
        assert_eq!(answers(&shell.text(COMMAND))[0]["problem"]["labels"], labels);
    }
    shell.write("list", &utf16(text)[2..]);
    for command in ["show list", COMMAND] {
        shell.fails(command, 2, "save the file as UTF-8");
    }
    shell.write("#1.txt", "cycle:3");
    shell.write("list", "# a comment\n(a\u{1}|b)\n#1.txt");
    let found = answers(&shell.run(COMMAND).stdout);
    assert!(found[0]["error"].as_str().unwrap().contains("not text"));
    assert_eq!(found[1]["name"], "#1.txt");
}

#[test]
fn a_slow_line_keeps_its_place() {
    let shell = Shell::new();
    shell.write("list", format!("random:150:0.5:1\n{}", "cycle:4\n".repeat(300)));
    let found = answers(&shell.text(&format!("{COMMAND} --time-limit 0.3 --threads 3")));
    assert!(found.iter().map(|answer| answer["line"].as_u64().unwrap()).eq(1..=301));
}

#[test]
fn the_shards_make_up_the_whole() {
    let (shell, whole) = with_list();
    for count in [4, 7] {
        let shard =
            |number| answers(&shell.run(&format!("{COMMAND} --shard {number}/{count}")).stdout);
        let mut merged: Vec<_> = (1..=count).flat_map(shard).collect();
        merged.sort_by_key(|answer| answer["line"].as_u64());
        assert_eq!(merged, answers(&whole));
    }
}

#[test]
fn a_file_cut_anywhere_is_resumed_to_the_same_bytes() {
    let (shell, whole) = with_list();
    let line_ends = whole.match_indices('\n').flat_map(|(at, _)| [at, at + 1, at + 4]);
    for end in line_ends.chain([0, 1, 100]).filter(|&end| end <= whole.len()) {
        shell.write("out", &whole[..end]);
        let run = shell.run(&format!("{COMMAND} -o out --json"));
        let report: Value = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(report["resumed"], whole[..end].matches('\n').count());
        assert_eq!(shell.read("out"), whole, "cut at {end}");
    }
}

#[test]
fn a_file_from_another_run_is_refused_and_kept() {
    let (shell, whole) = with_list();
    shell.write("changed", LIST.replace("&BX_", "cycle:4"));
    shell.write("shorter", "# cycles\ncycle:3\n");
    let cases = [
        (&*whole, "batch tradeoff list", "other options"),
        (&whole, "batch bounds list --only mais", "other options"),
        (&whole, "batch bounds list --only minrank --field 3", "other options"),
        (&whole, "batch bounds list --only minrank --transpose", "other options"),
        (&whole, "batch bounds list --only minrank --shard 1/2", "another list or shard"),
        (&whole, "batch bounds changed --only minrank", "another problem than line 5"),
        (&whole, "batch bounds shorter --only minrank", "beyond the end"),
        ("my notes\n", COMMAND, "not an answer"),
        ("{\"one\": \"line with no end\"}", COMMAND, "not an answer"),
    ];
    for (content, command, cause) in cases {
        shell.write("out", content);
        shell.fails(&format!("{command} -o out"), 2, cause);
        assert_eq!(shell.read("out"), content);
    }
}

/// A run that has answered two lines and is at work on a third, which it cannot finish.
fn stuck(shell: &Shell) -> Child {
    let mut child = shell.start("batch bounds - --only minrank --time-limit 1000 -o out");
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"cycle:3\ncycle:4\nrandom:150:0.5:1\ncycle:5\n")
        .unwrap();
    while !shell.path("out").exists() || shell.read("out").matches('\n').count() < 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    child
}

#[test]
fn a_killed_run_has_kept_its_answers_and_freed_its_file() {
    let shell = Shell::new();
    let mut child = stuck(&shell);
    shell.write("list", "cycle:3\ncycle:4\ncycle:6\n");
    let again = format!("{COMMAND} --time-limit 1000 -o out");
    let meanwhile = shell.run(&again);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(meanwhile.stderr.contains("another ldic batch is writing"), "{meanwhile:?}");
    assert_eq!(shell.json(&again)["resumed"], 2);
    assert_eq!(answers(&shell.read("out")).len(), 3);
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_no_answer_that_was_cut_short() {
    let shell = Shell::new();
    let child = stuck(&shell);
    crate::shell::send("INT", &child);
    let run = crate::shell::Run::of(child);
    assert!(run.status == Some(130) && run.stderr.contains("the same command resumes"), "{run:?}");
    assert_eq!(answers(&shell.read("out")).len(), 2);
}

#[test]
fn a_file_of_answers_is_verified_and_listed() {
    let (shell, whole) = with_list();
    shell.write("out", &whole);
    let verdict = shell.json("verify out");
    assert_eq!([&verdict["documents"], &verdict["without_gap"], &verdict["errors"]], [4, 4, 2]);
    assert!(shell.text("show out").starts_with("2       cycle:3  minrank = 2\n4       error: "));
    assert!(
        shell.pipe(whole.lines().next().unwrap(), "show -").stdout.starts_with("minrank = 2\n")
    );

    shell.write("out", whole.replace(r#""lower":"5","upper":"5""#, r#""lower":"4","upper":"4""#));
    let run = shell.run("verify out");
    assert!(run.status == Some(1) && run.stdout.starts_with("Invalid: line 6: minrank"), "{run:?}");
    shell.write("out", &whole[..whole.len() - 9]);
    shell.fails("verify out", 2, "line 6: the JSON ends early");
}
