//! Peak resident memory, as Linux reports it.

use std::{fmt, fs, process};

/// The most memory that a process has held, where the system tells.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Peak {
    kibibytes: Option<u64>,
}

impl Peak {
    pub(crate) fn of(process: u32) -> Self {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
        let figure = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        Self { kibibytes: figure.and_then(|text| text.trim_end_matches("kB").trim().parse().ok()) }
    }

    pub(crate) fn of_this_process() -> Self {
        Self::of(process::id())
    }

    /// Starts this process's peak again from what it holds now.
    pub(crate) fn reset() {
        // Where this is refused, later peaks include earlier ones, which never flatters.
        let _ = fs::write("/proc/self/clear_refs", "5");
    }
}

impl fmt::Display for Peak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kibibytes {
            Some(kibibytes) => write!(f, "{:.0} MB", kibibytes as f64 * 1024.0 / 1e6),
            None => f.write_str("unknown"),
        }
    }
}
