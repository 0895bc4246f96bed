//! No message has the login or the query of a URL, however it is typed and wherever it is given.

use std::ffi::OsString;
use std::process::Command;

#[test]
fn no_secret_is_printed() {
    let mut urls = [
        "https://ann:SECRET@127.0.0.1:0/b?key=SECRET",
        "https:/ann:SECRET@127.0.0.1:0/b",
        "https//ann:SECRET@127.0.0.1:0/b",
        "ann:SECRET@127.0.0.1:0/b",
        "htps://ann:two  SECRET\"s/@127.0.0.1:0/b",
        "https:/127.0.0.1:0/b?key=SECRET",
    ]
    .map(OsString::from)
    .to_vec();
    urls.push(std::os::unix::ffi::OsStringExt::from_vec(
        b"https://ann:SECRET\xff@127.0.0.1:0/b".into(),
    ));
    let directory = tempfile::tempdir().unwrap();
    for (number, url) in urls.iter().enumerate() {
        // With the first, which is well formed, the commands that fetch would try again and again.
        let fetching =
            ["unpack --into x --json ", "receive --listen 127.0.0.1:0 --into x --json --repair="];
        let others = [
            "send --to 127.0.0.1:0 ",
            "send x --to ",
            "show ",
            "verify ",
            "unpack x --into x ",
            "inventory . -o ",
        ];
        for line in fetching.into_iter().filter(|_| number > 0).chain(others) {
            let (before, last) = line.rsplit_once(' ').unwrap();
            let mut last = OsString::from(last);
            last.push(url);
            let mut ldic = Command::new(env!("CARGO_BIN_EXE_ldic"));
            let run =
                ldic.args(before.split(' ')).arg(last).current_dir(&directory).output().unwrap();
            let said = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
            assert!(said.contains("error: ") && !said.contains("SECRET"), "{line}{url:?}: {said}");
        }
    }
}
