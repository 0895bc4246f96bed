//! Timed work on several cores.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::Result;
use rayon::ThreadPoolBuilder;

/// Works through the items, `workers` at a time, and hands over the results in order.
///
/// Each worker has a pool of one thread to itself. In a shared pool, a search that waits for its
/// own parallel part would pick up another item and be charged with that item's time.
pub(crate) fn in_order<T: Sync, R: Send>(
    items: &[T],
    workers: usize,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(usize, R) -> Result<()>,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    let claim = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        Some((index, work(items.get(index)?)))
    };
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..workers {
            let (pool, sender) = (ThreadPoolBuilder::new().num_threads(1).build()?, sender.clone());
            let serve = move || std::iter::from_fn(claim).all(|done| sender.send(done).is_ok());
            scope.spawn(move || pool.install(serve));
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(due, result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
