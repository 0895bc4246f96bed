//! Bringing a site's folder up to date.
//!
//! New files are made in a workspace inside the folder, and checked against their hashes. Only when
//! all decoding is over do they take their names. Whatever a run has finished, the next one finds
//! by its hash, so there is no journal that could be out of step.

mod commit;
mod decode;
mod files;
mod report;
mod spool;
mod workspace;

use std::ops::Range;
use std::path::Path;

use itertools::Itertools;
use ldic_codec::ReadAt;

use self::files::Files;
pub use self::report::{Shortfall, Unpacked};
use self::spool::Spool;
use self::workspace::Workspace;
use crate::bundle::{Block, Share, damaged};
use crate::error::Result;
use crate::ranges::merged;
use crate::{Bundle, Error, Source, Work};

/// Gives a site's folder the files that a bundle has for it, reading only the site's share.
///
/// Whenever it stops, each file is wholly old or wholly new, and calling it again goes on from
/// there. If some files cannot be had, the rest are, and the error is [`Error::Incomplete`].
pub fn unpack(source: &mut Source, site: &str, folder: &Path, work: &Work) -> Result<Unpacked> {
    let bundle = Bundle::open(source)?;
    let site = bundle.site_number(site, source)?;
    let share = bundle.share(site, source)?;
    let workspace = Workspace::open(folder, &format!("{:.16}-{site}", bundle.hash.to_string()))?;
    let mut files = Files::survey(&workspace, &share, work)?;

    let needed = share.stripes.iter().filter(|stripe| files.need(&stripe.0)).collect_vec();
    let blocks = needed.iter().flat_map(|stripe| stripe.1.iter().cloned()).collect_vec();
    let spool = fetch(source, &workspace, &share, &blocks, work)?;
    let symbols: &dyn ReadAt = source.as_file().unwrap_or(&spool);
    files.begin(work)?;
    decode::all(&needed.iter().map(|stripe| &stripe.0).collect_vec(), symbols, &files, work)?;
    let failed = files.finish(work)?;

    let mut shortfall = Shortfall::default();
    if !failed.is_empty() {
        shortfall.ranges = merged(ranges_of(&damaged(symbols, blocks, work)?));
        shortfall.changed = files.changed(work)?;
        shortfall.files = failed;
        source.check_unchanged()?;
    }
    drop(spool);
    commit::commit(&workspace, &files, &share.folders, work, &mut shortfall)?;
    shortfall.done.bytes_read = source.bytes_read();
    shortfall.done.bytes_repaired = source.bytes_repaired();
    if shortfall.files.is_empty() {
        return workspace.remove().map(|()| shortfall.done);
    }
    Err(Error::Incomplete(shortfall.into()))
}

/// Gets the blocks that no earlier run has, as far as they can be had, unless they are in a file.
fn fetch(
    source: &mut Source,
    workspace: &Workspace,
    share: &Share,
    blocks: &[Block],
    work: &Work,
) -> Result<Spool> {
    let layout = merged(share.stripes.iter().flat_map(|stripe| ranges_of(&stripe.1)));
    let spool = Spool::open(workspace, layout)?;
    if source.as_file().is_some() {
        return Ok(spool);
    }
    let mut missing = damaged(&spool, blocks.to_vec(), work)?;
    for _ in 0..source.attempts() {
        let ranges = ranges_of(&missing);
        let step = work.step("fetching", ranges.iter().map(crate::ranges::length).sum());
        source.fetch(ranges, &mut |offset, bytes| {
            step.advance(bytes.len() as u64);
            spool.write(offset, bytes)
        })?;
        missing = damaged(&spool, missing, work)?;
        if missing.is_empty() {
            break;
        }
        source.check_unchanged()?;
    }
    Ok(spool)
}

fn ranges_of(blocks: &[Block]) -> Vec<Range<u64>> {
    blocks.iter().map(|block| block.bytes.clone()).collect()
}
