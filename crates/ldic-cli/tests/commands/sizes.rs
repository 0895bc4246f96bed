//! Sizes on the command line, and placement delivery arrays.

use std::fs;

use itertools::Itertools;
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

/// Designs a code, sends files of these lengths with it, and checks every file of every receiver.
/// Returns the design, and the bytes of the broadcast.
fn deliver(problem: &str, options: &str, lengths: &[usize]) -> (Value, u64) {
    let shell = Shell::new();
    let mut rng = fastrand::Rng::with_seed(1);
    for (number, &length) in (1..).zip(lengths) {
        shell.write(&format!("x{number}"), (0..length).map(|_| rng.u8(..)).collect_vec());
    }
    let files = (1..=lengths.len()).map(|number| format!("x{number}")).join(" ");
    let options = options.replace("FILES", &files);
    let design = shell.json(&format!("design {problem} {options} -o code"));
    shell.text(&format!("encode code {files} -o cast"));
    let bytes = |name: &str| fs::read(shell.path(name)).unwrap();
    for (receiver, demand) in (1..).zip(design["problem"]["receivers"].as_array().unwrap()) {
        let listed = |role: &str| demand[role].as_array().unwrap().iter();
        let have = listed("knows").map(|known| format!(" --have {known}=x{known}")).join("");
        shell.text(&format!("decode cast --receiver {receiver} --into {receiver}{have}"));
        for wanted in listed("wants") {
            let got = bytes(&format!("{receiver}/{wanted}"));
            assert!(got == bytes(&format!("x{wanted}")), "{options}: {receiver}/{wanted}");
        }
    }
    (design, bytes("cast").len() as u64)
}

#[test]
fn files_of_unequal_lengths_come_back_from_a_broadcast_shorter_than_they_are() {
    let (problem, lengths) = ("(1,4|2),(2,5|3),(3,4|1,5)", [70_001, 50_021, 30_011, 0, 9_973]);
    for (field, locality) in [2, 256].into_iter().cartesian_product(["1", "9/8", "3"]) {
        let options = format!("--files FILES --field {field} --locality {locality}");
        let (design, sent) = deliver(problem, &options, &lengths);
        assert_eq!(design["field"]["order"], field);
        assert_eq!(design["problem"]["sizes"], json!(lengths.map(|length| length.to_string())));
        assert!(sent < lengths.iter().sum::<usize>() as u64, "{options}: {sent} bytes");
    }
}

#[test]
fn uneven_parts_reach_the_curve_of_a_cycle_at_any_locality() {
    // The 3-cycle has rate 6 − 3r, which even parts reach here only with 10,007 of them.
    let (design, sent) = deliver("cycle:3", "--uneven-parts --locality 12345/10007", &[100_070; 3]);
    assert_eq!((&design["version"], &design["rate"]), (&json!(2), &json!("23007/10007")));
    assert!(design["parts"].as_array().unwrap().iter().all(|parts| parts[4].is_null()), "{design}");
    assert!((230_070..235_000).contains(&sent), "{sent} bytes");
}
