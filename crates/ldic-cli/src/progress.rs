//! Progress on standard error. `indicatif` draws nothing unless that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub(crate) const TICK: Duration = Duration::from_millis(100);

pub(crate) fn is_shown() -> bool {
    io::stderr().is_terminal()
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A bar with an estimate of the time left, or a count where the total is not known.
pub(crate) fn counting(total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => {
            styled(ProgressBar::new(total), "{bar:30} {percent}%  {msg}  about {eta} left")
        }
        None => styled(ProgressBar::no_length(), "{spinner} {msg}  {elapsed}"),
    }
}

/// Does the work, with a spinner once it has taken long enough to be noticed.
pub(crate) fn during<T>(activity: String, work: impl FnOnce() -> T) -> T {
    if !is_shown() {
        return work();
    }
    let (working, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let spinner = styled(
                ProgressBar::no_length().with_message(activity),
                "{spinner} {elapsed} {wide_msg}",
            );
            let mut pause = 5 * TICK;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                spinner.tick();
                pause = TICK;
            }
        });
        let _working = working;
        work()
    })
}
