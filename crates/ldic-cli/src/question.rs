//! Values that several commands take.

use anyhow::{Context, Result};
use ldic_field::Gf;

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
