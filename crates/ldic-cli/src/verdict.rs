//! What `verify` says, as JSON and as text.

use anyhow::{Result, bail};
use itertools::Itertools;
use ldic_code::{Claims, Code, Document, Quantity, Symbol};
use serde::Serialize;

use crate::batch::Tally;
use crate::error::{Exit, Failed};
use crate::output;
use crate::session::Session;

#[derive(Default, Serialize)]
pub(crate) struct Verdict<'a> {
    format: &'static str,
    version: u32,
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    figures: Claims,
    #[serde(skip_serializing_if = "Option::is_none")]
    queries: Option<&'a [Vec<Symbol>]>,
    /// Whether the queries that were found for a user's own code are proven smallest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) smallest_queries: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<bool>,
    /// The quantities with an end that rests on a search, which no check can repeat.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    by_search: Vec<Quantity>,
    #[serde(flatten)]
    pub(crate) tally: Option<Tally>,
}

impl<'a> Verdict<'a> {
    /// Valid unless there is a reason against it.
    pub(crate) fn new(reason: Option<String>) -> Self {
        Self {
            format: "ldic-verification",
            version: 1,
            valid: reason.is_none(),
            reason,
            ..Self::default()
        }
    }

    pub(crate) fn accepting(document: &'a Document) -> Self {
        let verdict = Self::new(None);
        match document {
            Document::Code(document) => verdict.with_figures(&document.code),
            Document::Table(document) => verdict.with_figures(&document.code),
            Document::Tradeoff(curve) => Self { exact: Some(curve.exact), ..verdict },
            Document::Bounds(bounds) => {
                let searched = bounds.bounds.iter().filter(|(_, bound)| bound.by_search);
                Self { by_search: searched.map(|(&quantity, _)| quantity).collect(), ..verdict }
            }
            _ => verdict,
        }
    }

    fn with_figures(self, code: &'a impl Code) -> Self {
        Self { figures: Claims::of(code), queries: Some(code.queries()), ..self }
    }

    /// Prints the verdict, with the details if it is valid. An invalid one ends with status 1.
    pub(crate) fn print(&self, session: &Session, details: impl FnOnce() -> String) -> Result<()> {
        session.print(self, || match &self.reason {
            Some(reason) => format!("Invalid: {reason}\n"),
            None => format!("Valid. {}{}", details(), self.caveat()),
        })?;
        match &self.reason {
            None => Ok(()),
            Some(_) if output::is_terminal() => bail!(Exit(1)),
            // The verdict went to a file or a program, so the person has not seen it yet.
            Some(reason) => bail!(Failed(reason.clone())),
        }
    }

    fn caveat(&self) -> String {
        if self.by_search.is_empty() {
            return String::new();
        }
        let names = self.by_search.iter().join(", ");
        format!(
            "Taken on trust, as an exhausted search leaves no certificate: one end of {names}.\n"
        )
    }
}

/// The answer in a valid document, and what was checked.
pub(crate) fn summary(document: &Document, exhaustive: bool) -> String {
    let checked = match document {
        Document::Code(document) if document.lower_bound.is_some() => {
            "Every receiver decodes, the figures are as claimed, and the lower bound is proven."
        }
        Document::Code(_) | Document::Table(_) => {
            "Every receiver decodes, and the figures are as claimed."
        }
        Document::Tradeoff(_) => {
            "The codes reach the upper curve, and the certificates prove the lower."
        }
        Document::Bounds(_) => "The witnesses prove the bounds.",
        _ => "A problem makes no claim, so only its form was checked.",
    };
    format!("{}\n\n{checked}\n{}", ldic_render::answer(document), exhaustion(document, exhaustive))
}

/// How many tuples of messages were encoded, if they all were.
pub(crate) fn exhaustion(document: &Document, exhaustive: bool) -> String {
    let (letters, subpackets) = match document {
        Document::Code(document) if exhaustive => {
            (document.code.field().size(), document.code.subpackets())
        }
        Document::Table(document) => (document.code.alphabet().into(), document.code.subpackets()),
        Document::Tradeoff(_) if exhaustive => {
            return "Each code was tried on every tuple of messages.\n".into();
        }
        _ => return String::new(),
    };
    let parts = subpackets * document.problem().message_count();
    format!("The code was tried on all {letters}^{parts} tuples of messages.\n")
}
