use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use ldic_code::Document;
use ldic_formats::{Format, ReadError, ReadOptions, Reading, problem};
use ldic_graph::Problem;
use ldic_graph::families::is_family;

use super::{Parsed, Source};
use crate::error::warn;
use crate::output::is_standard;
use crate::session::Session;

#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Reading the problem")]
pub(crate) struct ProblemOptions {
    /// The format, where it is not to be detected
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = formats())]
    from: Option<Format>,
    /// Take each arc as knowledge both ways
    #[arg(long)]
    undirected: bool,
    /// Take the graph as the interference graph, as colouring benchmarks are meant
    #[arg(long)]
    interference: bool,
    /// Reverse every arc
    #[arg(long)]
    transpose: bool,
    /// The size of each message, in any unit
    #[arg(long, value_name = "S1,...,SN", value_delimiter = ',', allow_hyphen_values = true)]
    sizes: Vec<String>,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(
        problem::DETECTED.into_iter().chain(problem::ON_REQUEST).map(Format::name).sorted(),
    )
    .try_map(|name| name.parse())
}

impl ProblemOptions {
    /// Whether the argument stands for a file or standard input, and is not the problem itself.
    pub(crate) fn names_a_file(argument: &Path) -> bool {
        let Some(text) = argument.to_str().filter(|_| !is_standard(argument) && !argument.exists())
        else {
            return true;
        };
        let has_extension = argument.extension().is_some_and(|extension| {
            matches!(extension.as_encoded_bytes(), [first, rest @ ..] if first.is_ascii_alphabetic() && rest.iter().all(u8::is_ascii_alphanumeric))
        });
        (has_extension || text.contains('/'))
            && !text.contains(['|', '\n', '{', '[', '$'])
            && !is_family(text)
    }

    /// Reads the problem that an argument names or is.
    pub(crate) fn read(&self, argument: &Path, session: &Session) -> Result<Problem> {
        Ok(self.read_all(argument, session)?.problem)
    }

    /// As [`read`](Self::read), with all else that the text gives.
    pub(crate) fn read_all(&self, argument: &Path, session: &Session) -> Result<Reading> {
        if Self::names_a_file(argument) {
            return Source::open(argument, session)?.parse(|text| self.parse(text));
        }
        let text = argument.to_string_lossy();
        let is_word = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
        let could_be_a_file = self.from.is_none() && !text.is_empty() && text.chars().all(is_word);
        self.parse(&text).map_err(|error| {
            if could_be_a_file && error.is::<ReadError>() {
                error.context(format!("there is no such file as {text}, nor is it a problem"))
            } else {
                error
            }
        })
    }

    /// Reads a file as the document that it is, or else as a problem.
    pub(crate) fn read_any(&self, source: Source) -> Result<Document> {
        let may_be_json = self.from.is_none_or(|format| format == problem::JSON);
        source.parse(|text| {
            let formats = ["code", "table-code", "tradeoff", "bounds"];
            let is_result = formats.iter().any(|format| text.contains(&format!("\"ldic-{format}\"")));
            if !(may_be_json && is_result) {
                return Ok(Document::Problem(self.parse(text)?.problem));
            }
            ensure!(
                Self { from: None, ..self.clone() } == Self::default(),
                "--undirected, --interference, --transpose and --sizes are for problems, and this is a result"
            );
            Parsed::from_file(text).map(Parsed::with_warning)
        })
    }

    /// Whether the format gives a code with the problem.
    pub(crate) fn gives_code(&self) -> bool {
        self.from == Some(problem::PDA)
    }

    fn for_reader(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.undirected = self.undirected;
        options.interference = self.interference;
        options.transpose = self.transpose;
        options
    }

    /// The options in a fixed spelling, by which a batch knows its own answers.
    pub(crate) fn fingerprint(&self) -> String {
        let Self { from, undirected, interference, transpose, sizes } = self;
        let from = from.map_or("any", Format::name);
        let sizes: String = sizes.iter().flat_map(|size| [" ", size]).collect();
        format!("{from} {undirected} {interference} {transpose}{sizes}")
    }

    /// The problem in a text, with the warnings about it.
    pub(crate) fn reading(&self, text: &str) -> Result<Reading> {
        let mut reading = ldic_formats::read(text, &self.for_reader())?;
        if !self.sizes.is_empty() {
            let sizes = self.sizes.iter().map(String::as_str);
            reading.problem = reading.problem.with_spelt_sizes(sizes).context("--sizes")?;
        }
        Ok(reading)
    }

    fn parse(&self, text: &str) -> Result<Reading> {
        let reading = self.reading(text)?;
        reading.warnings.iter().for_each(warn);
        Ok(reading)
    }
}
