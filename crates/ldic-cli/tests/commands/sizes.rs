//! Sizes on the command line, and placement delivery arrays.

use serde_json::{Value, json};

use crate::shell::Shell;

fn json_of(shell: &Shell, input: &str, arguments: &str) -> Value {
    let run = shell.pipe(input, arguments);
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"))
}

#[test]
fn sizes_come_from_a_list_or_from_files() {
    let shell = Shell::new();
    shell.write("a", "abc");
    shell.write("b", "");
    let sizes = |arguments| json_of(&shell, "", arguments)["sizes"].clone();
    assert_eq!(sizes("show cycle:3 --sizes 3,0.5,0 --json"), json!(["3", "1/2", "0"]));
    assert_eq!(sizes("show caching:2:1 --sizes 1,1,1,1 --json"), Value::Null);
    for (arguments, error) in [
        ("show cycle:3 --sizes -1,2,3", "--sizes: the size of message 1: -1 is negative"),
        ("bounds cycle:3 --sizes 1,2", "--sizes: there are 2 sizes for 3 messages"),
        ("show code.json --sizes 1,2,3", "are for problems, and this is a result"),
        ("show cycle:2 --sizes 1,2 --to bar", "the messages have sizes; use json"),
        ("design cycle:3 --files a b", "the problem has 3 messages, so it needs as many files"),
        ("design cycle:2 --files a c", "--files: c: there is no such file"),
        ("design cycle:2 --files a b -o a", "a is also an input"),
    ] {
        let run = shell.pipe("", arguments);
        assert!(run.status == Some(2) && run.stderr.contains(error), "{arguments}: {run:?}");
    }
    let answer = json_of(&shell, "cycle:3\n", "batch bounds - --sizes 1,2");
    assert_eq!(answer["error"], "--sizes: there are 2 sizes for 3 messages");
}

#[test]
fn the_delivery_of_an_array_is_checked() {
    let shell = Shell::new();
    shell.write("array", "* 1 2\n1 * 3\n2 3 *\n");
    for arguments in ["--from pda array -o own.json", "--problem array --from pda --exhaustive"] {
        assert_eq!(json_of(&shell, "", &format!("verify {arguments} --json"))["valid"], true);
    }
    let code: Value = serde_json::from_str(&shell.read("own.json")).unwrap();
    assert_eq!((&code["rate"], &code["queries"]), (&json!("1"), &json!([[1, 2], [1, 3], [2, 3]])));
    let run = shell.pipe("* 1 2\n3 * 4\n1 5 *\n", "verify --from pda -");
    assert!(run.status == Some(1) && format!("{run:?}").contains("but row 3, column 2 is not *"));
}
