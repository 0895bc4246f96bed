//! The verdict on a bundle or a broadcast file.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use ldic_render::counted;

use crate::damage::Damage;
use crate::error::warn;
use crate::session::Session;
use crate::verdict::Verdict;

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
