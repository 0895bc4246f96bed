//! No output costs the user a file: descriptors, links, owners and signals.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use crate::shell::{Run, Shell, send};

/// Each way to write a file, with its input as `$IN`, and that input.
const WRITERS: [(&str, &str); 8] = [
    ("show $IN -o", "problem.json"),
    ("bounds $IN -o", "problem.json"),
    ("tradeoff $IN -o", "problem.json"),
    ("tradeoff $IN --plot", "problem.json"),
    ("design $IN -o", "problem.json"),
    ("verify --problem cycle:3 --code $IN -o", "symbols"),
    ("batch bounds $IN -o", "list"),
    ("encode $IN list list list -o", "code.json"),
];

fn prepared() -> (Shell, Vec<String>) {
    let shell = Shell::new();
    shell.write("symbols", "x1+x2, x1+x3");
    shell.write("list", "cycle:3\n");
    shell.text("encode code.json list list list -o cast");
    let writers = WRITERS.iter().map(|(command, input)| command.replace("$IN", input));
    (shell, writers.chain(["decode cast --receiver 1 --have 2=list -o".into()]).collect())
}

#[track_caller]
fn script(shell: &Shell, line: &str) -> String {
    let run = Run::of(shell.start_script(line));
    assert_eq!(run.status, Some(0), "{line}: {run:?}");
    run.stdout
}

#[test]
fn an_open_descriptor_is_written_in_place_and_gets_nothing_else() {
    let (shell, writers) = prepared();
    symlink("/dev/stdout", shell.path("link")).unwrap();
    for command in writers {
        script(&shell, &format!("rm -f plain; ldic {command} plain --no-sync"));
        let expected =
            [&b"first\n"[..], &fs::read(shell.path("plain")).unwrap(), b"last\n"].concat();
        for line in [
            format!("echo first > log; ldic {command} /dev/stdout >> log; echo last >> log"),
            format!("(echo first; ldic {command} link; echo last) | cat > log"),
            format!("(echo first >&7; ldic {command} /dev/fd/7; echo last >&7) 7> log"),
        ] {
            script(&shell, &line);
            assert!(fs::read(shell.path("log")).unwrap() == expected, "{line}");
        }
    }
    let verdict = script(&shell, "ldic tradeoff cycle:3 -o /dev/stdout | ldic verify -");
    assert!(verdict.starts_with("Valid."), "{verdict}");
    // The second line gives a warning, which would spoil the file.
    script(&shell, "printf 'cycle:3\n(1|7)' | ldic batch bounds - -o /dev/stderr 2> log");
    assert_eq!(shell.json("verify log")["errors"], 1);
    shell.fails("show cycle:3 -o /dev/fd/77", 2, "descriptor 77 is not open");
    shell.fails("tradeoff cycle:3 -o - --plot /dev/stdout", 2, "two outputs");
    shell.fails("tradeoff cycle:3 --json --plot /dev/stdout", 2, "--json needs standard output");
}

#[test]
fn a_file_on_standard_input_is_an_input() {
    let (shell, _) = prepared();
    for (command, input) in WRITERS {
        let (before, command) = (shell.read(input), command.replace("$IN", "-"));
        let run = Run::of(shell.start_script(&format!("ldic {command} {input} < {input}")));
        assert!(run.status == Some(2) && run.stderr.contains("also an input"), "{run:?}");
        assert_eq!(shell.read(input), before);
    }
}

#[test]
fn a_dangling_link_stays_and_its_target_is_written() {
    let (shell, writers) = prepared();
    fs::create_dir(shell.path("inner")).unwrap();
    symlink("inner/second", shell.path("first")).unwrap();
    symlink("target", shell.path("inner/second")).unwrap();
    for command in writers {
        shell.text(&format!("{command} first"));
        assert!(shell.path("first").is_symlink() && shell.path("inner/second").is_symlink());
        fs::remove_file(shell.path("inner/target")).expect(&command);
    }
    shell.fails("tradeoff cycle:3 -o first --plot inner/target", 2, "two outputs");
    symlink("loop", shell.path("loop")).unwrap();
    shell.fails("show cycle:3 -o loop", 2, "symbolic links");
    shell.fails("show cycle:3 -o absent/", 2, "not a file name");
}

#[test]
fn a_replaced_file_keeps_its_owner_and_permissions() {
    let (shell, writers) = prepared();
    let path = shell.path("theirs");
    let access = || fs::metadata(&path).map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    for command in writers {
        shell.write("theirs", "");
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        // This takes root. For anyone else the owner is their own.
        let _ = chown(&path, Some(1234), Some(5678));
        let before = access();
        shell.text(&format!("{command} theirs"));
        assert!(access() == before && fs::metadata(&path).unwrap().len() > 0, "{command}");
    }
}

fn has_temporary_file(shell: &Shell) -> bool {
    let mut entries = fs::read_dir(shell.path(".")).unwrap();
    entries.any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with(".ldic-"))
}

/// An `encode` that has begun its output, and has a sparse terabyte to read but little to write.
fn encoding(shell: &Shell, setup: &str) -> Child {
    shell.write("small", "1");
    shell.write("cast", "an earlier output");
    File::create(shell.path("large")).unwrap().set_len(1 << 40).unwrap();
    shell.write("unwanted.json", r#"{"messages": 2, "receivers": [{"wants": [1], "knows": []}]}"#);
    shell.text("verify --problem unwanted.json --code x1 -o code.json");
    let line = format!("{setup} exec ldic encode code.json small large -o cast --threads 1");
    let mut child = shell.start_script(&line);
    while !has_temporary_file(shell) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

#[test]
fn a_signal_leaves_no_temporary_file_and_an_ignored_one_does_nothing() {
    let cases: [(_, &[_], _); 4] = [
        ("", &["TERM"], (None, Some(15))),
        ("", &["HUP"], (None, Some(1))),
        ("", &["INT"], (Some(130), None)),
        ("trap '' HUP INT;", &["HUP", "INT", "TERM"], (None, Some(15))),
    ];
    for (setup, signals, expected) in cases {
        let shell = Shell::new();
        let mut child = encoding(&shell, setup);
        signals.iter().for_each(|signal| send(signal, &child));
        let status = child.wait().unwrap();
        assert_eq!((status.code(), status.signal()), expected, "{signals:?}");
        assert!(!has_temporary_file(&shell) && shell.read("cast") == "an earlier output");
    }
}
