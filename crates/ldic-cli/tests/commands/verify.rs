use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::shell::{Shell, utf16};

#[test]
fn every_sample_is_valid() {
    let shell = Shell::new();
    let names = [
        "problem",
        "code",
        "designed-code",
        "table-code",
        "tradeoff",
        "tradeoff-with-gap",
        "bounds",
    ];
    for name in names.map(|name| format!("{name}.json")).into_iter().chain(["batch.jsonl".into()]) {
        assert_eq!(shell.json(&format!("verify {name} --exhaustive"))["valid"], true);
        assert!(shell.pipe(&shell.read(&name), "verify -").stdout.starts_with("Valid."), "{name}");
    }
    let expected = json!({
        "format": "ldic-verification", "version": 1, "valid": true,
        "rate": "2", "locality": "2", "average_locality": "4/3", "queries": [[1], [1, 2], [2]],
    });
    assert_eq!(shell.json("verify code.json"), expected);
    assert_eq!(shell.json("verify bounds.json")["by_search"], json!(["mais", "minrank"]));
}

#[test]
fn a_false_document_gives_its_reason_and_status_1() {
    let shell = Shell::new();
    let cases = [
        ("code.json", "/symbols/0", json!([[2, 1, 1]]), "receiver 1 cannot decode message 1"),
        ("code.json", "/queries/1", json!([2]), "receiver 2 cannot decode message 2"),
        ("code.json", "/rate", json!("3/2"), "the rate is 2, not 3/2"),
        ("tradeoff.json", "/certificates/0/proof/patterns/1/weight", json!("1/2"), "certificate 1"),
        (
            "tradeoff.json",
            "/lower/1/rate",
            json!("21/10"),
            "1/10 above what the certificates prove",
        ),
    ];
    for (sample, pointer, replacement, reason) in cases {
        shell.edit(sample, pointer, replacement);
        for flag in ["", " --exhaustive"] {
            let text = shell.run(&format!("verify edited.json{flag}"));
            assert!(text.status == Some(1) && text.stdout.starts_with("Invalid: "), "{text:?}");
            let run = shell.run(&format!("verify edited.json --json{flag}"));
            let verdict: Value = serde_json::from_str(&run.stdout).unwrap();
            assert!(run.status == Some(1) && verdict["valid"] == false, "{run:?}");
            assert!(verdict["reason"].as_str().unwrap().contains(reason), "{verdict}");
        }
    }
}

#[test]
fn a_code_file_is_read_however_it_was_saved() {
    let shell = Shell::new();
    let (clean, expected) = (shell.read("code.json"), shell.json("verify code.json"));
    let variants = [
        utf16(&clean),
        format!("\u{feff}\r\n{}", clean.replace('\n', "\r\n")).into_bytes(),
        format!("# From the paper\n```json\n{clean}```\n").into_bytes(),
        clean.replace("[1,1,1]", "[1.0,1.0,1.0,]").into_bytes(),
    ];
    for bytes in variants {
        shell.write("saved", bytes);
        assert_eq!(shell.json("verify saved"), expected);
        assert_eq!(shell.json("show saved")["rate"], "2");
    }
}

#[test]
fn a_users_own_code_gets_its_smallest_queries() {
    let shell = Shell::new();
    assert_snapshot!(
        shell.text("verify --problem cycle:3 --code x1+x2,x1+x3 --field 3 --exhaustive")
    );
    // Elimination would have receiver 2 add the first two symbols, but the third is enough.
    let verdict = shell.json("verify --problem cycle:3 --code x1+x2,x1+x3,x2+x3");
    assert_eq!(
        (&verdict["queries"], &verdict["smallest_queries"]),
        (&json!([[1], [3], [2]]), &json!(true))
    );
    let general = shell.json("verify --problem (1,2|3),(3|1) --code x1+x3,x2");
    assert_eq!((&general["queries"], &general["locality"]), (&json!([[1, 2], [1]]), &json!("1")));
    let halves =
        shell.json("verify --problem complete:2 --code 2*x1[2]-x2[1],-x1[1]+x2[2] --field 5");
    assert_eq!(halves["rate"], "1");
}

#[test]
fn a_users_own_code_that_fails_is_not_written() {
    let shell = Shell::new();
    let run = shell.run("verify --problem problem.json --code x_ann+x_bob -o own.json");
    assert!(run.status == Some(1) && run.stdout.contains("message 2 is \"bob\""), "{run:?}");
    assert!(!shell.path("own.json").exists());
}

#[test]
fn a_check_that_is_too_large_gives_no_verdict() {
    let shell = Shell::new();
    let own = "verify --problem complete:3 --code x1+x2+x3 --field 65521";
    shell.fails(&format!("{own} --exhaustive"), 2, "65521^3 tuples");
    shell.text(&format!("{own} -o own.json"));
    shell.fails("verify own.json --exhaustive --json", 2, "no verdict");
}
