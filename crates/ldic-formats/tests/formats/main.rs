//! Reading and writing problems. Expected problems are spelt out in bar notation.

mod codes;
mod errors;
mod families;
mod lookalikes;
mod pitfalls;
mod properties;
mod rules;
mod saved_files;
mod spellings;
mod tables;
mod writers;

use ldic_formats::{ReadError, ReadOptions, Reading};

/// It is not its own reverse, so it catches a reader that flips the arcs.
const SAMPLE: &str = "(1|2,3),(2|3),(3|1)";
const PENTAGON: &str = "(1|2,5),(2|1,3),(3|2,4),(4|3,5),(5|1,4)";

/// Reads with options written as words: flags, or the name of a format.
fn read(flags: &str, text: &str) -> Result<Reading, ReadError> {
    let mut options = ReadOptions::default();
    for flag in flags.split_whitespace() {
        match flag {
            "undirected" => options.undirected = true,
            "interference" => options.interference = true,
            "transpose" => options.transpose = true,
            format => options.format = Some(format.parse().unwrap()),
        }
    }
    ldic_formats::read(text, &options)
}

fn problem(text: &str) -> ldic_graph::Problem {
    read("", text).unwrap().problem
}

/// The sizes with spaces between them, or nothing if they are all 1.
fn sizes(reading: &Reading) -> String {
    itertools::join(reading.problem.sizes().unwrap_or_default(), " ")
}

#[track_caller]
fn accepted(flags: &str, text: &str, expected: &str) -> Reading {
    let reading = read(flags, text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(reading.problem.to_string(), expected, "{text:?}");
    reading
}

#[track_caller]
fn check(flags: &str, text: &str, expected: &str) -> Reading {
    let reading = accepted(flags, text, expected);
    assert_eq!(reading.warnings, [""; 0], "{text:?}");
    reading
}

#[track_caller]
fn warns(flags: &str, text: &str, expected: &str, warning: &str) {
    let warnings = accepted(flags, text, expected).warnings;
    assert!(warnings.iter().any(|found| found.contains(warning)), "{text:?}: {warnings:?}");
}

#[track_caller]
fn refused(flags: &str, text: &str, cause: &str) {
    match read(flags, text) {
        Ok(reading) => panic!("{text:.200} was read as {}", reading.problem),
        Err(error) => assert!(error.to_string().contains(cause), "{text:.200}: {error}"),
    }
}
