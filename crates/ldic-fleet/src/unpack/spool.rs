//! A site's share of the symbols, on its own disk. It outlives a run that is cut short.

use std::fs::File;
use std::io;
use std::ops::Range;

use ldic_codec::{ReadAt, WriteAt};

use super::workspace::Workspace;
use crate::error::{Context, Result};
use crate::ranges::length;

/// It is read and written at the offsets of the bundle, but holds the ranges end to end.
pub(super) struct Spool {
    file: File,
    /// Each range, with its offset in the file.
    layout: Vec<(Range<u64>, u64)>,
    folder: String,
}

impl Spool {
    /// For these merged ranges.
    pub(super) fn open(workspace: &Workspace, ranges: Vec<Range<u64>>) -> Result<Self> {
        let (folder, mut end) = (workspace.path.display().to_string(), 0);
        let place = |range: Range<u64>| {
            end += length(&range);
            (range.clone(), end - length(&range))
        };
        let file = workspace.file("share").cannot("write in", &folder)?;
        Ok(Self { file, layout: ranges.into_iter().map(place).collect(), folder })
    }

    pub(super) fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let written = self.position(offset).and_then(|at| self.file.write_all_at(bytes, at));
        written.cannot("write in", &self.folder)
    }

    fn position(&self, offset: u64) -> io::Result<u64> {
        let near = self.layout.get(self.layout.partition_point(|own| own.0.end <= offset));
        let (range, at) =
            near.filter(|own| own.0.contains(&offset)).ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(at + (offset - range.start))
    }
}

impl ReadAt for Spool {
    fn size(&self) -> io::Result<u64> {
        Ok(self.layout.last().map_or(0, |last| last.0.end))
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.file.read_exact_at(buffer, self.position(offset)?)
    }
}
