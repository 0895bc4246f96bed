//! `ldic encode`, `ldic decode`, and `ldic show` of a broadcast file.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::{Value, json};

const LDIC: &str = env!("CARGO_BIN_EXE_ldic");
const ENCODE: &str = "encode code x1 x2 x3 -o cast";
const DECODE: &str = "decode cast --receiver 1 --have 2=x2 -o got";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/broadcast").join(name)
}

/// The messages of the sample broadcast follow this rule too.
fn message(number: usize, length: usize) -> Vec<u8> {
    (0..length).map(|at| ((at * at + 7 * number * (at + 1)) % 251) as u8).collect()
}

/// The directed cycle, coded as `x1 + xj`.
fn cycle(order: usize) -> Value {
    let receivers = (1..=order).map(|i| json!({"wants": [i], "knows": [i % order + 1]}));
    let symbols = (2..=order).map(|j| json!([[1, 1, 1], [j, 1, 1]]));
    let queries = (1..=order).map(|i| json!([(i - 1).max(1), i.min(order - 1)]));
    json!({
        "format": "ldic-code", "version": 1, "field": {"order": 2}, "subpackets": 1,
        "problem": {"messages": order, "receivers": Value::from_iter(receivers)},
        "symbols": Value::from_iter(symbols), "queries": Value::from_iter(queries),
    })
}

/// A directory with a `code` and its messages `x1`, `x2` and so on.
struct Files(tempfile::TempDir);

impl Files {
    fn new(code: &Value, lengths: &[usize]) -> Self {
        let files = Self(tempfile::tempdir().unwrap());
        files.write("code", code.to_string());
        for (number, &length) in (1..).zip(lengths) {
            files.write(&format!("x{number}"), message(number, length));
        }
        files
    }

    fn encoded() -> Self {
        let files = Self::new(&cycle(3), &[30_000, 20_000, 10]);
        files.succeeds(ENCODE);
        files
    }

    fn of_sample(code: &str) -> Self {
        let code = serde_json::from_slice(&fs::read(fixture(code)).unwrap()).unwrap();
        let files = Self::new(&code, &[16_501, 700, 0]);
        files.succeeds(ENCODE);
        files
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// Runs `ldic`, after a shell command if the line has one before a `&&`.
    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(LDIC);
        let arguments = line.rsplit_once("&&").map_or(line, |(setup, arguments)| {
            command = Command::new("sh");
            command.args(["-c", &format!(r#"{setup} && exec "$0" "$@""#), LDIC]);
            arguments
        });
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).output().unwrap()
    }

    fn succeeds(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("{line} --json"))).unwrap()
    }

    /// The command says just this, prints nothing, and leaves every file as it was.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, start: &str) {
        let contents = || -> std::collections::BTreeMap<_, _> {
            let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
            paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
        };
        let (before, output) = (contents(), self.run(line));
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(error.starts_with(&format!("error: {start}")), "{line}: {error}");
        assert_eq!((output.status.code(), error.lines().count()), (Some(status), 1), "{line}");
        assert!(output.stdout.is_empty() && contents() == before, "{line} left something");
    }
}

#[test]
fn a_receiver_reads_only_its_share() {
    let files = Files::encoded();
    let shown = files.json("show cast");
    let header = shown["header_size"].as_u64().unwrap();
    let second = json!({"offset": header + 30_000, "length": 30_000});
    assert_eq!(shown["symbols"], json!([{"offset": header, "length": 30_000}, second]));
    for (receiver, have, share) in [(1, 2, 30_000), (2, 3, 60_000), (3, 1, 30_000)] {
        let line = format!("decode cast --receiver {receiver} --have {have}=x{have} -o got");
        assert_eq!(files.json(&line)["bytes_read"], header + share);
        assert_eq!(files.read("got"), files.read(&format!("x{receiver}")));
    }
    files.write("cast", &files.read("cast")[..header as usize + 30_000]);
    assert_eq!(
        files.succeeds("decode cast --receiver 1 --have 3=absent 2=x2 -o got"),
        "Decoded message 1 as got: 30000 bytes\n\
         Read 30118 of the broadcast's 60118 bytes (50.1%): the header and 1 symbol\n"
    );
    assert_eq!(files.run("decode cast --receiver 1 --have 2=x2 -o -").stdout, files.read("x1"));
}

#[test]
fn every_sample_still_decodes() {
    for (version, code, summary) in [
        (1, "code.json", "3 messages in 4 symbols over GF(256)\nRate 2, locality 1"),
        (2, "sized-code.json", "3 messages in 3 symbols over GF(256)\nRate 3, locality 2"),
    ] {
        let files = Files::of_sample(code);
        files.write("old", fs::read(fixture(&format!("version-{version}.ldic"))).unwrap());
        for (receiver, want) in [(1, 1), (2, 2), (2, 3)] {
            files.succeeds(&format!(
                "decode old --receiver {receiver} --want {want} --have 1=x1 2=x2 3=x3 -o got"
            ));
            assert_eq!(files.read("got"), files.read(&format!("x{want}")));
        }
        assert!(files.read("cast") == files.read("old"), "the format changed under one version");
        assert_eq!(files.json("show old")["version"], version);
        let shown = files.succeeds("show old");
        assert!(shown.contains(summary), "{shown}");
    }
}

#[test]
fn all_that_a_receiver_wants_goes_into_a_directory() {
    let files = Files::of_sample("sized-code.json");
    let line = "decode cast --receiver 2 --have map=x1 --into a/b";
    let (report, shown) = (files.json(line), files.json("show cast"));
    assert_eq!((&report["messages"], &report["message_bytes"]), (&json!([2, 3]), &json!(700)));
    // The map has 16501/3 bytes for a size of 1, and the two symbols hold its first and last parts.
    assert_eq!(report["bytes_read"], shown["header_size"].as_u64().unwrap() + 1834 + 3666);
    assert_eq!([files.read("a/b/2"), files.read("a/b/3")], [files.read("x2"), files.read("x3")]);
    let text = files.succeeds("decode cast --receiver map --have notes=x2 --into .");
    assert!(text.starts_with("Decoded 1 message into .: 16501 bytes"), "{text}");
    assert_eq!(files.read("1"), files.read("x1"));

    files.write("3", "an earlier output");
    files.write("stale", message(9, 16_501));
    for (arguments, status, error) in [
        ("2 --have 1=stale --into .", 1, "stale: the side information for message 1 is stale"),
        ("2 --have 1=stale --into new", 1, "stale: the side information"),
        ("2 --have 1=x1 2=3 --into .", 2, "cannot write ./3: it is also an input"),
        ("2 --have 1=x1 --into x2", 2, "x2 is not a directory"),
        ("2 --have 1=x1 --into -", 2, "--into needs a directory"),
        ("2 -o got", 2, "receiver 2 wants messages 2 (notes), 3 (empty): choose one with --want"),
        ("notes --into .", 2, "there is no receiver notes: the code has 2 receivers, numbered"),
        ("2 --have atlas=x1 --into .", 2, "--have names message atlas, but there are 3, numbered"),
    ] {
        files.fails(&format!("decode cast --receiver {arguments}"), status, error);
    }
    files.fails("encode code x1 x2 x2 -o o", 2, "x2: message 3 has size 0 in the code");
}

#[test]
fn a_number_comes_before_a_label() {
    let mut code = cycle(3);
    code["problem"]["labels"] = json!(["0", "1", "../up"]);
    let files = Files::new(&code, &[5, 5, 5]);
    files.succeeds(ENCODE);
    let output = files.run("decode cast --receiver 1 --have 2=x2 -o -");
    assert_eq!(output.stdout, files.read("x1"));
    assert!(output.stderr.starts_with(b"warning: 1 is taken as a number, and not as the label of"));
    files.succeeds("decode cast --receiver ../up --have 0=x1 --into got");
    assert_eq!(files.read("got/3"), files.read("x3"));
}

#[test]
fn damage_and_wrong_side_information_are_named_and_write_nothing() {
    let files = Files::encoded();
    let (cast, mut stale) = (files.read("cast"), files.read("x2"));
    stale[19_999] ^= 1;
    files.write("stale", stale);
    let have = |file| format!("decode cast --receiver 1 --have 2={file} -o -");
    files.fails(&have("stale"), 1, "stale: the side information for message 2 is stale");
    files.fails(
        &have("x3"),
        1,
        "x3: the side information for message 2 is swapped: it is message 3",
    );
    files.fails(&have("absent"), 2, "message 2: absent: there is no such file");
    files.write("got", "an earlier output");
    for (at, place) in [(0, "the header"), (50, "the header"), (20_000, "symbol 1")] {
        let mut damaged = cast.clone();
        damaged[at] ^= 4;
        files.write("cast", damaged);
        files.fails(DECODE, 1, &format!("cast: {place} is damaged"));
        files.write("cast", &cast[..=at]);
        files.fails(DECODE, 1, &format!("cast: {place} is cut off"));
    }
}

#[test]
fn coding_that_is_longer_than_the_files_gets_a_warning() {
    let warning = |lengths: [usize; 5]| {
        let output = Files::new(&cycle(5), &lengths).run("encode code x1 x2 x3 x4 x5 -o cast");
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    // All four symbols hold the first message.
    let expected = "warning: coding is longer than sending the files: 36000 bytes against 9004";
    assert!(warning([9000, 1, 1, 1, 1]).starts_with(expected));
    assert_eq!(warning([1, 9000, 1, 1, 1]), "");
}

#[test]
fn bad_requests_are_refused() {
    let files = Files::encoded();
    for (line, error) in [
        (
            "encode code x1 x2 -o o",
            "code is a code for 3 messages, so it needs as many files, not 2",
        ),
        ("encode code x1 x2 . -o o", "message 3: . is a directory"),
        ("encode code x1 x2 - -o o", "message 3: - is not a regular file"),
        ("encode cast x1 x2 x3 -o o", "cast is a broadcast file, not a code"),
        ("encode code x1 x2 x3 -o ./x2", "./x2 is also an input"),
        ("encode code x1 x2 x3 -o code", "code is also an input"),
        ("encode code x1 x2 x3 -o - --json", "--json needs standard output"),
        ("decode code --receiver 1 -o o", "code: this is not a broadcast file"),
        ("decode cast --receiver 4 -o o", "there is no receiver 4: the code has 3 receivers"),
        ("decode cast --receiver 1 --want 2 -o o", "cast: receiver 1 does not want message 2"),
        (
            "decode cast --receiver 1 -o o",
            "side information is missing: receiver 1 needs message 2",
        ),
        ("decode cast --receiver 1 --have 2=x2 2=x1 -o o", "--have names message 2 twice"),
        ("decode cast --receiver 1 --have 4=x2 -o o", "--have names message 4, but there are 3"),
        ("decode cast --receiver 1 --have x2 -o o", "invalid value 'x2'"),
        ("decode cast --receiver 1 --have 2=x2 -o cast", "cast is also an input"),
    ] {
        files.fails(line, 2, error);
    }
    let mut code = cycle(3);
    code["queries"][1] = json!([1]);
    files.write("code", code.to_string());
    files.fails(ENCODE, 1, "code is invalid: receiver 2");
    code = cycle(3);
    code["field"]["order"] = 3.into();
    files.write("code", code.to_string());
    files.fails(ENCODE, 2, "code: the code is over GF(3), but bytes need GF(2) or GF(256)");
}

#[cfg(unix)]
#[test]
fn an_output_linked_to_an_input_is_refused() {
    let files = Files::encoded();
    std::os::unix::fs::symlink("x2", files.0.path().join("soft")).unwrap();
    fs::hard_link(files.0.path().join("x2"), files.0.path().join("hard")).unwrap();
    for link in ["soft", "hard"] {
        files.fails(&ENCODE.replace("cast", link), 2, &format!("{link} is also an input"));
        files.fails(&DECODE.replace("got", link), 2, &format!("{link} is also an input"));
    }
}

/// A limit on file size stands in for a full disk, and kills the process unless it is ignored.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_leaves_the_earlier_output() {
    let files = Files::encoded();
    for (line, output) in [(DECODE, "got"), (ENCODE, "cast")] {
        files.write(output, "an earlier output");
        let error = format!("{output}: cannot write the output");
        files.fails(&format!("trap '' XFSZ && ulimit -f 8 && {line}"), 2, &error);
        assert!(!files.run(&format!("ulimit -c 0 && ulimit -f 8 && {line}")).status.success());
        assert_eq!(files.read(output), b"an earlier output");
    }
}

#[cfg(unix)]
#[test]
fn more_messages_than_open_files() {
    let files = Files::new(&cycle(3000), &(0..3000).map(|at| at % 50 + 1).collect::<Vec<_>>());
    let names: Vec<_> = (1..=3000).map(|number| format!("x{number}")).collect();
    for limit in [16, 64] {
        files.succeeds(&format!("ulimit -n {limit} && encode code {} -o cast", names.join(" ")));
        files.succeeds("decode cast --receiver 2999 --have 3000=x3000 -o got");
        assert_eq!(files.read("got"), files.read("x2999"));
    }
    let mut code = cycle(3000);
    code["problem"]["receivers"] = json!([{"wants": Vec::from_iter(2..=100), "knows": [1]}]);
    code["queries"] = json!([Vec::from_iter(1..100)]);
    files.write("code", code.to_string());
    files.succeeds(&format!("encode code {} -o cast --no-sync", names.join(" ")));
    files.succeeds("ulimit -n 16 && decode cast --receiver 1 --have 1=x1 --into all --no-sync");
    assert!((2..=100).all(|j| files.read(&format!("all/{j}")) == files.read(&format!("x{j}"))));
}
