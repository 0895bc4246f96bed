//! The sample files, saved again as editors and spreadsheets save them.

use std::path::Path;

use encoding_rs::WINDOWS_1252;
use ldic_formats::{MAX_FILE_BYTES, decode_text};

use crate::{PENTAGON, SAMPLE, accepted, check, warns};

/// The name, text and problem of each sample.
fn samples() -> Vec<(String, String, &'static str)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/problems");
    let sample = |name: &str| {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        (name.to_owned(), text, if name.starts_with("pentagon") { PENTAGON } else { SAMPLE })
    };
    let names = "bar.txt sets.txt pattern.txt matrix.csv edges.csv edges.txt digraph.d6 \
                 pentagon.g6 pentagon.s6 pentagon.col problem.json node-link.json";
    names.split(' ').map(sample).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings() {
    for (_, text, expected) in samples() {
        let marked = format!("\u{feff}{text}");
        for bytes in [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.clone().into_bytes(),
            [b"# caf\xe9\n", text.as_bytes(), b"\x1a"].concat(),
        ] {
            check("", &decode_text(&bytes).unwrap(), expected);
        }
    }
}

#[test]
fn a_few_names_in_windows_1252_keep_their_letters() {
    let names = "Zoë café Müller Peña São Åsa Søren François œuf Straße Éric Þór €5 O’Neil à";
    for name in names.split(' ').chain(["a\u{a0}b", "a – b"]) {
        for text in [format!("({name}|b),(b|{name})"), format!("{name},b\nb,{name}\n")] {
            assert_eq!(decode_text(&WINDOWS_1252.encode(&text).0).unwrap(), text);
        }
    }
}

#[test]
fn what_is_not_text() {
    let error = |bytes: &[u8]| decode_text(bytes).unwrap_err().to_string();
    for empty in [&b""[..], b" \r\n", b"\xef\xbb\xbf", b"\xff\xfe"] {
        assert_eq!(error(empty), "the input is empty");
    }
    let wide: Vec<_> = "\u{feff}1 2".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let unmarked = [utf16("1 2", u16::to_le_bytes), utf16("1 2", u16::to_be_bytes)];
    for unread in
        [&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], b"\xff\xfe1", &wide, &unmarked[0], &unmarked[1]]
    {
        assert!(error(unread).ends_with("save the file as UTF-8"));
    }
    assert!(error(b"PK\x03\x04\x14\0").contains("save the sheet as CSV"));
    assert!(error(&vec![0; MAX_FILE_BYTES + 1]).contains("limit of 256 MiB"));
}

#[test]
fn line_ends_spaces_and_comments() {
    for (_, text, expected) in samples() {
        for saved in [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \t\n\n  "),
            text.replace(' ', "\u{a0}"),
            text.trim_end().to_owned(),
            format!("\u{feff}\n# one\n% two\n// three\n{text}\n# end\n"),
            format!("```text\n{text}```\n"),
        ] {
            check("", &saved, expected);
        }
    }
}

#[test]
fn titles() {
    let titles =
        ["Example", "Figure 3", "Side information", "Source: our lab (2024)", "Graph\n====="];
    for ((_, text, expected), title) in itertools::iproduct!(samples(), titles) {
        warns("", &format!("{title}\n\n{text}"), expected, "line 1: ");
    }
}

#[test]
fn spreadsheets() {
    for (_, text, expected) in samples().into_iter().filter(|(name, ..)| name.ends_with(".csv")) {
        let each_line =
            |edit: fn(&str) -> String| text.lines().map(|line| edit(line) + "\n").collect();
        for saved in [
            format!("sep=;\n{}", text.replace(',', ";")),
            format!("Report,,\nExported on,2024-05-01,\n,,\n{text},,\n,,\n"),
            each_line(|line| format!("{line},")),
            each_line(|line| format!(",{line}")),
            each_line(|line| format!("\"{}\"", line.replace(',', "\",\""))),
            each_line(|line| line.replace(',', " \t ")),
        ] {
            let problem = accepted("", &saved, expected).problem;
            assert_eq!(problem.labels().unwrap(), ["Ann", "Bob", "Cat"], "{saved}");
        }
    }
}

#[test]
fn json_may_have_last_commas_and_points() {
    let text = r#"{"format": "ldic-problem", "version": 1.0, "messages": 2.0, "receivers": [
        {"wants": [1], "knows": [2.0,]}, {"wants": [2], "knows": [],},
    ],}"#;
    let read = |text: &str| crate::read("", text).map(|reading| reading.problem.to_string());
    assert_eq!(read(text).unwrap(), "(1|2),(2|-)");
    assert!(read(&text.replace("[2.0,]", "[2.5]")).is_err());
}
