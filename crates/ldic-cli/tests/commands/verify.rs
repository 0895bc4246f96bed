use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::shell::{Shell, utf16};

#[test]
fn every_sample_is_valid() {
    let shell = Shell::new();
    for sample in std::fs::read_dir(shell.path(".")).unwrap() {
        let name = sample.unwrap().file_name().into_string().unwrap();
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
    let typed = "verify --problem complete:3 --code x1+x2+x3 --field 65521";
    shell.fails(&format!("{typed} --exhaustive"), 2, "65521^3 tuples");
    shell.text(&format!("{typed} -o own.json"));
    shell.fails("verify own.json --exhaustive --json", 2, "no verdict");
}

#[test]
fn ends_on_trust_are_named_and_never_called_proven() {
    let shell = Shell::new();
    let ends = "taken on trust for the upper end of mais, the lower end of minrank";
    let text = shell.text("verify bounds.json");
    assert!(text.contains(ends) && !text.contains("prove the bounds"), "{text}");

    let line = |name| shell.read(name).replace('\n', "") + "\n";
    shell.edit("designed-code.json", "/lower_bound", json!("3/2"));
    let names = ["bounds.json", "designed-code.json", "edited.json", "code.json"];
    shell.write("batch", names.map(line).concat());
    let verdict = shell.json("verify batch");
    assert_eq!([&verdict["documents"], &verdict["without_gap"], &verdict["on_trust"]], [4, 2, 1]);
    assert_eq!(verdict["by_search"], json!(["mais", "minrank"]));
    assert!(shell.text("verify batch").contains(ends));
    let listing = shell.text("show batch");
    assert!(listing.lines().map(|row| row.contains(ends)).eq([true, false, false, false]));
}

#[test]
fn skipped_keys_are_named() {
    let shell = Shell::new();
    let cases = [
        ("code.json", "average_locality", "average-locality", "average-locality"),
        ("bounds.json", "minrank", "min-rank", "bounds.min-rank"),
        ("table-code.json", r#""rate""#, r#""lower_bound""#, "lower_bound"),
        ("problem.json", r#""labels""#, r#""the\nlabels""#, r#""the\nlabels""#),
        ("tradeoff.json", r#""exact""#, r#""note":1,"exact""#, "note"),
        ("tradeoff.json", "average_locality", "mean", "upper[1].code.mean"),
        (
            "bounds.json",
            r#""given":{}"#,
            r#""given":{"message":[1]}"#,
            "bounds.rate.witness.certificate.proof.steps[5].shannon.given.message",
        ),
    ];
    for (sample, from, to, place) in cases {
        assert_eq!(shell.json(&format!("verify {sample}"))["skipped"], Value::Null);
        let edited = shell.read(sample).replacen(from, to, 1).replace('\n', "");
        shell.write("edited", &edited);
        assert_eq!(shell.json("verify edited")["skipped"], json!([place]));
        assert!(shell.text("verify edited").contains(&format!("not checked: {place}.")));

        shell.write("batch", format!("{}{edited}\n{edited}\n", shell.read("batch.jsonl")));
        assert_eq!(shell.json("verify batch")["skipped"], json!([format!("{place} (line 3)")]));
        assert!(shell.text("show batch").contains(place));
    }
    assert!(shell.run("show edited").stderr.contains("warning: unknown keys were skipped"));
}

#[test]
fn a_key_given_twice_is_refused() {
    let shell = Shell::new();
    let cases = [
        ("code.json", "rate", r#""1""#),
        ("code.json", "version", "1"),
        ("problem.json", "knows", "[]"),
        ("tradeoff.json", "subpackets", "1"),
        ("tradeoff.json", "acyclic", "[1]"),
        ("bounds.json", "mais", r#"{"lower":"9","upper":"9","witness":{}}"#),
    ];
    for (sample, key, value) in cases {
        let twice = format!(r#""{key}":{value},"{key}":"#);
        shell.write("edited", shell.read(sample).replacen(&format!(r#""{key}":"#), &twice, 1));
        shell.fails("verify edited", 2, &format!("duplicate field `{key}`"));
    }
    shell.write("edited", shell.read("code.json").replace("\"order\"", r#""a":1,"a":2,"order""#));
    shell.fails("verify edited", 2, "duplicate field `field.a`");
}

#[test]
fn a_document_past_the_limit_on_other_files_is_read() {
    let shell = Shell::new();
    shell.write("list", "cycle:3\ncycle:4\n");
    let padding = format!("{}\"problem\"", " ".repeat(ldic_formats::MAX_FILE_BYTES));
    shell.write("large", shell.text("batch tradeoff list").replacen("\"problem\"", &padding, 1));
    assert_eq!(shell.json("verify large")["documents"], 2);
    assert_eq!(shell.json("batch tradeoff list -o large --no-sync")["resumed"], 2);
    shell.write("large", shell.read("code.json").replacen("\"problem\"", &padding, 1));
    assert_eq!(shell.json("verify large")["valid"], true);
}
