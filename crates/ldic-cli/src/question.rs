//! What may be asked about a problem, once or for each line of a batch.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use ldic_code::{Document, Measure, Quantity};
use ldic_construct::DesignError;
use ldic_field::Gf;
use ldic_graph::{Problem, Search};

use crate::error::Failed;

/// A search whose answer is a document.
pub(crate) trait Question: Sync {
    /// The best answer found before the search ends. It has not been checked.
    fn answer(&self, problem: &Problem, search: &Search) -> Result<Document>;
}

/// A question that a batch can ask.
pub(crate) trait Repeatable: Question + Send + 'static {
    /// The question in a fixed spelling, by which a batch knows its own answers.
    fn fingerprint(&self) -> String;
}

/// Gives the error its exit status.
pub(crate) fn classified(error: DesignError) -> anyhow::Error {
    if error.is_bad_input() { anyhow::anyhow!("{error}") } else { Failed(error.to_string()).into() }
}

/// A field by its order: `256`, `2^8` or `GF(256)`.
pub(crate) fn field(text: &str) -> Result<Gf> {
    let text = text.trim().to_ascii_uppercase();
    let order = text.strip_prefix("GF").unwrap_or(&text).trim_matches(['(', ')']);
    let (base, exponent) = order.split_once('^').unwrap_or((order, "1"));
    let order = base
        .parse()
        .ok()
        .zip(exponent.parse().ok())
        .and_then(|(base, exponent)| u64::checked_pow(base, exponent));
    Ok(Gf::new(order.context("the order of a field is a prime power, such as 2, 3 or 256")?)?)
}

#[derive(clap::Args)]
pub(crate) struct BoundsQuestion {
    /// The order of the field of the min-rank
    #[arg(long, value_name = "Q", default_value = "2", value_parser = field)]
    field: Gf,
    /// Compute only these
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = quantities())]
    only: Vec<Quantity>,
}

fn quantities() -> impl TypedValueParser<Value = Quantity> {
    let named =
        |name: String| Quantity::ALL.iter().copied().find(|quantity| quantity.name() == name);
    PossibleValuesParser::new(Quantity::ALL.iter().map(|quantity| quantity.name()))
        .try_map(move |name| named(name).ok_or("there is no such quantity"))
}

impl BoundsQuestion {
    fn quantities(&self) -> Vec<Quantity> {
        let is_asked = |quantity: &Quantity| self.only.is_empty() || self.only.contains(quantity);
        Quantity::ALL.iter().copied().filter(is_asked).collect()
    }
}

impl Question for BoundsQuestion {
    fn answer(&self, problem: &Problem, search: &Search) -> Result<Document> {
        let bounds = ldic_construct::bounds(problem, &self.field, &self.quantities(), search);
        Ok(Document::Bounds(bounds.map_err(classified)?.into()))
    }
}

impl Repeatable for BoundsQuestion {
    fn fingerprint(&self) -> String {
        format!("bounds {} {}", self.field.size(), self.quantities().iter().format(","))
    }
}

#[derive(clap::Args)]
pub(crate) struct TradeoffQuestion {
    /// Whether locality is the greatest over the receivers, or their average
    #[arg(long, default_value = "max", value_parser = measures())]
    measure: Measure,
    /// Use only the field of this order [default: 2, and others where a gap remains]
    #[arg(long, value_name = "Q", value_parser = field)]
    field: Option<Gf>,
}

fn measures() -> impl TypedValueParser<Value = Measure> {
    PossibleValuesParser::new(["max", "avg"])
        .map(|name| if name == "max" { Measure::Max } else { Measure::Average })
}

impl Question for TradeoffQuestion {
    fn answer(&self, problem: &Problem, search: &Search) -> Result<Document> {
        let curve = ldic_construct::tradeoff(problem, self.measure, self.field.as_ref(), search);
        Ok(Document::Tradeoff(curve.map_err(classified)?.into()))
    }
}

impl Repeatable for TradeoffQuestion {
    fn fingerprint(&self) -> String {
        let measure = if self.measure == Measure::Max { "max" } else { "avg" };
        format!("tradeoff {measure} {}", self.field.as_ref().map_or(0, Gf::size))
    }
}
