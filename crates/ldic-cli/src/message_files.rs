//! Message files for positioned reads, however many there are.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ldic_codec::ReadAt;
use ldic_graph::Message;

use crate::input;
use crate::output::is_standard;

/// Descriptors left free for the output and for the reads that open their own.
const SPARE: usize = 16;

/// A file that stays open if the limit on open files allows, and is opened for each read if not.
pub(crate) struct MessageFile {
    path: PathBuf,
    held: Option<File>,
    pub(crate) length: u64,
}

pub(crate) fn open_all(paths: &[(Message, &Path)]) -> Result<Vec<MessageFile>> {
    let mut files: Vec<MessageFile> = Vec::new();
    let mut spare = Vec::new();
    for &(message, path) in paths {
        let context = || format!("message {message}");
        let file = open_regular(path).with_context(context)?;
        let length = file.size().with_context(context)?;
        if files.is_empty() {
            spare.extend((0..SPARE).map_while(|_| file.try_clone().ok()));
        }
        // A descriptor is held only while another can still be had beside the spare ones.
        if file.try_clone().is_err() {
            spare.clear();
        }
        let held = (!spare.is_empty()).then_some(file);
        files.push(MessageFile { path: path.to_owned(), held, length });
    }
    Ok(files)
}

/// Opens a file that will be read out of order. A pipe is refused unopened, as that would block.
pub(crate) fn open_regular(path: &Path) -> Result<File> {
    let special = fs::metadata(path).is_ok_and(|kind| !kind.is_file() && !kind.is_dir());
    ensure!(
        !special && !is_standard(path),
        "{} is not a regular file: it is read out of order, so save it to one first",
        path.display()
    );
    input::open(path)
}

impl ReadAt for MessageFile {
    fn size(&self) -> io::Result<u64> {
        Ok(self.length)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        match &self.held {
            Some(file) => file.read_exact_at(buffer, offset),
            None => File::open(&self.path)?.read_exact_at(buffer, offset),
        }
    }
}
