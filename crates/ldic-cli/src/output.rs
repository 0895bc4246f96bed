//! Standard output, and files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::styling::Style;
use ldic_code::Document;
use serde::Serialize;
use tempfile::NamedTempFile;

use crate::interrupt;

/// Writes to standard output. A closed pipe is no fault, and leaves the exit status as it is.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub(crate) fn print_json(document: &impl Serialize) -> Result<()> {
    print(|stdout| buffered_json(stdout, document))
}

/// Prints text for a person, with the top line in bold where colour is welcome.
pub(crate) fn print_answer(text: &str) -> Result<()> {
    let plain = anstream::AutoStream::choice(&io::stdout()) == anstream::ColorChoice::Never;
    let bold = if plain { Style::new() } else { Style::new().bold() };
    let (answer, rest) = text.split_once('\n').unwrap_or((text, ""));
    print(|stdout| write!(stdout, "{bold}{answer}{bold:#}\n{rest}"))
}

pub(crate) fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// A small plot to go under the text of a curve, where a person is watching.
pub(crate) fn plot(document: &Document) -> String {
    match document {
        Document::Tradeoff(curve) if is_terminal() => {
            format!("\n{}", ldic_render::terminal_plot(curve))
        }
        _ => String::new(),
    }
}

/// Writes a file that takes the place of `path` only once `write` has succeeded.
///
/// `-` is standard output. That, a device and a pipe cannot be replaced, and are written directly.
pub(crate) fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let cannot = || format!("cannot write {}", path.display());
    let buffered = |sink: &mut dyn Write| -> Result<T> {
        let mut sink = Named { path, sink: BufWriter::new(sink) };
        let value = write(&mut sink)?;
        sink.flush()?;
        Ok(value)
    };
    if is_standard(path) {
        return buffered(&mut io::stdout().lock());
    }
    let Some((mut temporary, target)) = replacement(path).with_context(cannot)? else {
        return buffered(&mut File::create(path).with_context(cannot)?);
    };
    let value = buffered(temporary.as_file_mut())?;
    temporary.persist(target).map_err(|error| error.error).with_context(cannot)?;
    Ok(value)
}

/// [`write_file`] for bytes that come in any order. Standard output, a device or a pipe gets
/// them from a temporary file, and only once `write` has succeeded.
pub(crate) fn write_at_offsets<T>(
    path: &Path,
    write: impl FnOnce(&File) -> Result<T>,
) -> Result<T> {
    let cannot = || format!("cannot write {}", path.display());
    if !is_standard(path)
        && let Some((temporary, target)) = replacement(path).with_context(cannot)?
    {
        let value = write(temporary.as_file())?;
        temporary.persist(target).map_err(|error| error.error).with_context(cannot)?;
        return Ok(value);
    }
    let mut spool = tempfile::tempfile().context("cannot create a temporary file")?;
    let value = write(&spool)?;
    io::Seek::rewind(&mut spool)?;
    write_file(path, |sink| Ok(io::copy(&mut spool, sink)?))?;
    Ok(value)
}

pub(crate) fn write_json(path: &Path, document: &impl Serialize) -> Result<()> {
    write_file(path, |file| Ok(buffered_json(file, document)?))
}

/// JSON comes a few bytes at a time, which is slow through a trait object.
fn buffered_json(sink: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    ldic_code::write_json(&mut sink, document)?;
    sink.flush()
}

/// Fails now, and not after a long search, if a file cannot be created or is one of the inputs.
pub(crate) fn check_destinations<'a>(
    paths: impl IntoIterator<Item = &'a Path>,
    inputs: &[&Path],
) -> Result<()> {
    for path in paths.into_iter().filter(|path| !is_standard(path)) {
        inputs.iter().try_for_each(|input| check_distinct(path, input))?;
        replacement(path).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Refuses to write over a file that the command reads.
pub(crate) fn check_distinct(output: &Path, input: &Path) -> Result<()> {
    let same = output.is_file() && is_same_file(output, input);
    ensure!(!same, "{} is also an input: write to another file", output.display());
    Ok(())
}

/// Whether both paths lead to one file, through symbolic or hard links. Neither is opened.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|metadata| (metadata.dev(), metadata.ino())).ok()
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    identity(first).is_some_and(|first| identity(second) == Some(first))
}

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// A temporary file beside the one that it will replace; `None` for a device or a pipe.
fn replacement(path: &Path) -> Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        ensure!(!metadata.is_dir(), "it is a directory");
        if !metadata.is_file() {
            return Ok(None);
        }
        ensure!(!metadata.permissions().readonly(), "it is read-only");
    }
    // A symbolic link stays, and the file behind it is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let directory = target.parent().context("it is not a file name")?;
    ensure!(directory.is_dir(), "there is no directory {}", directory.display());
    let temporary = tempfile::Builder::new()
        .prefix(".ldic-")
        .make_in(directory, |path| File::create_new(path))?;
    interrupt::removes(temporary.path());
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(Some((temporary, target)))
}

/// A writer whose errors name its file.
struct Named<'a, W> {
    path: &'a Path,
    sink: W,
}

impl<W> Named<'_, W> {
    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.path.display()))
    }
}

impl<W: Write> Write for Named<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush().map_err(|error| self.named(error))
    }
}
