//! Ctrl-C. The first ends a running search; any other removes unfinished files and exits.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ldic_graph::Search;

/// The status of a process that Ctrl-C ended, by the shells' convention.
pub(crate) const INTERRUPTED: u8 = 130;

struct Pending {
    search: Option<Search>,
    files: Vec<PathBuf>,
}

static PENDING: Mutex<Pending> = Mutex::new(Pending { search: None, files: Vec::new() });

fn pending() -> MutexGuard<'static, Pending> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn install() {
    // Without a handler Ctrl-C still ends the process, so a failure here is no reason to stop.
    let _ = ctrlc::set_handler(|| {
        let search = pending().search.take();
        search.map_or_else(|| exit(INTERRUPTED), |search| search.stop());
    });
}

/// Makes the next Ctrl-C stop this search and leave the process running.
pub(crate) fn stops(search: &Search) {
    pending().search = Some(search.clone());
}

/// Ends the process now, from any thread, and leaves no unfinished file.
pub(crate) fn exit(status: u8) -> ! {
    let pending = pending();
    for path in &pending.files {
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(status.into())
}

/// Has [`exit`] remove this temporary file if it still exists.
pub(crate) fn removes(path: &Path) {
    pending().files.push(path.to_owned());
}
