//! Reading a document of whichever format it names.

use std::iter::repeat;

use ldic_core::Whole;
use ldic_field::Gf;
use ldic_graph::Problem;
use serde::{Deserialize, Serialize, Serializer};

use super::codes::{CodeDocument, TableDocument};
use super::header::{Header, check_version};
use super::skipped;
use crate::{Bounds, Refutation, Tradeoff};

/// Any document that `ldic` writes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Document {
    /// `ldic-problem`.
    Problem(Problem),
    /// `ldic-code`.
    Code(Box<CodeDocument>),
    /// `ldic-table-code`.
    Table(Box<TableDocument>),
    /// `ldic-tradeoff`.
    Tradeoff(Box<Tradeoff>),
    /// `ldic-bounds`.
    Bounds(Box<Bounds>),
}

/// Why text is not a document. The message names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JsonError(String);

impl From<serde_json::Error> for JsonError {
    fn from(error: serde_json::Error) -> Self {
        Self(match error.classify() {
            serde_json::error::Category::Eof => {
                format!(
                    "the JSON ends early, at line {} column {}: the file may be cut off",
                    error.line(),
                    error.column()
                )
            }
            serde_json::error::Category::Syntax => format!("malformed JSON: {error}"),
            _ => error.to_string(),
        })
    }
}

impl Document {
    /// Reads a document of any format. Unknown fields are ignored; a later version, or a field
    /// that comes twice, is refused.
    ///
    /// Comments and a comma before a closing bracket are passed over, and `1.0` is read as `1`.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        Self::from_json_with_skipped(text).map(|(document, _)| document)
    }

    /// As [`from_json`](Self::from_json), and gives the place of each field that was ignored, such
    /// as `upper[2].code.note`. Nothing checks what such a field claims.
    pub fn from_json_with_skipped(text: &str) -> Result<(Self, Vec<String>), JsonError> {
        #[derive(Deserialize)]
        #[serde(expecting = "a JSON object with \"format\" and \"version\"")]
        struct Label {
            format: String,
            version: Whole<u64>,
        }

        let mut text = text.trim_start_matches('\u{feff}').to_owned();
        json_strip_comments::strip(&mut text)
            .map_err(|_| JsonError("malformed JSON: a / is outside any string".into()))?;
        let text = text.as_str();
        let Label { format, version: Whole(version) } = serde_json::from_str(text)?;
        let read = match format.as_str() {
            "ldic-problem" => |text, keys| skipped::read(text, keys).map(Self::Problem),
            "ldic-code" => |text, keys| skipped::read(text, keys).map(Self::Code),
            "ldic-table-code" => |text, keys| skipped::read(text, keys).map(Self::Table),
            "ldic-tradeoff" => |text, keys| skipped::read(text, keys).map(Self::Tradeoff),
            "ldic-bounds" => |text, keys| skipped::read(text, keys).map(Self::Bounds),
            _ => {
                return Err(JsonError(format!("the format {format:?} is not one that ldic reads")));
            }
        };
        check_version(&format, version).map_err(JsonError)?;
        let mut keys = Vec::new();
        let document = read(text, &mut keys)?;
        // The label has been read already.
        keys.retain(|key| key != "format" && key != "version");
        Ok((document, keys))
    }

    /// The problem that the document is about.
    pub fn problem(&self) -> &Problem {
        use crate::Code;

        match self {
            Self::Problem(problem) => problem,
            Self::Code(document) => document.code.problem(),
            Self::Table(document) => document.code.problem(),
            Self::Tradeoff(tradeoff) => &tradeoff.problem,
            Self::Bounds(bounds) => &bounds.problem,
        }
    }

    /// Its refutations, each with the field of the codes that it may speak of.
    pub fn refutations(&self) -> Vec<(&Refutation, &Gf)> {
        match self {
            Self::Problem(_) | Self::Table(_) => Vec::new(),
            Self::Code(design) => {
                design.refutations.iter().zip(repeat(design.code.field())).collect()
            }
            Self::Tradeoff(curve) => (curve.staircase.iter())
                .flat_map(|steps| steps.refutations.iter().zip(repeat(&steps.field)))
                .collect(),
            Self::Bounds(bounds) => (bounds.bounds.values())
                .filter_map(|bound| Some((bound.witness.refutation.as_ref()?, &bounds.field)))
                .collect(),
        }
    }
}

impl Serialize for Document {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Labelled<'a> {
            #[serde(flatten)]
            header: Header,
            #[serde(flatten)]
            problem: &'a Problem,
        }

        match self {
            Self::Problem(problem) => {
                Labelled { header: Header::new("ldic-problem", problem, []), problem }
                    .serialize(serializer)
            }
            Self::Code(document) => document.serialize(serializer),
            Self::Table(document) => document.serialize(serializer),
            Self::Tradeoff(tradeoff) => tradeoff.serialize(serializer),
            Self::Bounds(bounds) => bounds.serialize(serializer),
        }
    }
}
