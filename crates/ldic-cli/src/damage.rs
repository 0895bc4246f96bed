//! What `verify` says of a bundle or a broadcast file: each damaged range, and who needs it.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use itertools::Itertools;
use ldic_code::Symbol;
use ldic_graph::Receiver;
use ldic_render::counted;
use serde::Serialize;

use crate::error::warn;
use crate::session::Session;
use crate::verdict::Verdict;

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct ByteRange {
    pub(crate) offset: u64,
    pub(crate) length: u64,
}

impl From<&Range<u64>> for ByteRange {
    fn from(bytes: &Range<u64>) -> Self {
        Self { offset: bytes.start, length: bytes.end - bytes.start }
    }
}

/// With neither sites nor receivers, it is the header, which all need.
#[derive(Default, Serialize)]
pub(crate) struct Damage {
    #[serde(flatten)]
    bytes: ByteRange,
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbol: Option<Symbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    receivers: Option<Vec<Receiver>>,
}

impl Damage {
    pub(crate) fn for_sites(bytes: &Range<u64>, sites: Vec<String>) -> Self {
        Self { bytes: bytes.into(), sites: Some(sites), ..Self::default() }
    }

    pub(crate) fn of_symbol(bytes: &Range<u64>, symbol: Symbol, receivers: Vec<Receiver>) -> Self {
        Self { bytes: bytes.into(), symbol: Some(symbol), receivers: Some(receivers), sites: None }
    }

    fn needed_by(&self) -> String {
        match (&self.sites, &self.receivers) {
            (Some(sites), _) => sites.join(", ").replace(char::is_control, " "),
            (_, Some(receivers)) => {
                receivers.iter().map(|own| format!("receiver {own}")).join(", ")
            }
            _ => "all".into(),
        }
    }
}

/// The verdict on a file that should have this size.
pub(crate) fn print(
    found: Vec<Damage>,
    path: &Path,
    size: u64,
    what: &str,
    session: &Session,
) -> Result<()> {
    let (present, ranges) = (path.metadata()?.len(), counted(found.len(), "range"));
    if present > size {
        warn(format_args!(
            "{} has {} after its end",
            path.display(),
            counted(present - size, "byte")
        ));
    }
    let reason = (!found.is_empty()).then(|| match present < size {
        true => {
            format!("it is cut off at {present} of {size} bytes, with {ranges} damaged or missing")
        }
        false => format!("it is damaged in {ranges}"),
    });
    let mut verdict = Verdict::new(reason);
    verdict.damaged = Some(found);
    verdict
        .print(session, || format!("{what}: all {} match their checksums\n", counted(size, "byte")))
}

pub(crate) fn of_header(bytes: &Range<u64>, session: &Session) -> Result<()> {
    let mut verdict =
        Verdict::new(Some("the header is damaged, so the rest cannot be checked".into()));
    verdict.damaged = Some(vec![Damage { bytes: bytes.into(), ..Damage::default() }]);
    verdict.print(session, String::new)
}

pub(crate) fn print_invalid(reason: String, session: &Session) -> Result<()> {
    Verdict::new(Some(reason)).print(session, String::new)
}

pub(crate) fn table(found: &[Damage], most_rows: usize) -> String {
    let mut text = String::new();
    if !found.is_empty() {
        let _ = writeln!(text, "\n{:>14} {:>12}  needed by", "offset", "bytes");
    }
    for damage in found.iter().take(most_rows) {
        let ByteRange { offset, length } = damage.bytes;
        let _ = writeln!(text, "{offset:14} {length:12}  {}", damage.needed_by());
    }
    if found.len() > most_rows {
        let _ = writeln!(text, "and {} more, which --all shows", found.len() - most_rows);
    }
    text
}

pub(crate) fn warn_if_cut_off(path: &Path, size: u64) -> Result<()> {
    let present = path.metadata()?.len();
    if present < size {
        warn(format_args!("{} is cut off, at {present} of {size} bytes", path.display()));
    }
    Ok(())
}
