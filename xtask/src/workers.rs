//! Work on several cores, with results as they become due.

use std::collections::BTreeMap;
use std::sync::Mutex;

use anyhow::Result;
use ldic_core::threads::try_map;

/// Works through the items, `workers` at a time, and hands over the results in order.
pub(crate) fn in_order<T: Sync, R: Send>(
    items: &[T],
    workers: usize,
    work: impl Fn(&T) -> R + Sync,
    take: impl FnMut(usize, R) -> Result<()> + Send,
) -> Result<()> {
    let queue = Mutex::new((BTreeMap::new(), 0, take));
    let run = |(): &mut (), (index, item)| {
        let result = work(item);
        let (early, due, take) = &mut *queue.lock().expect("a panic has ended the run");
        early.insert(index, result);
        while let Some(result) = early.remove(due) {
            take(*due, result)?;
            *due += 1;
        }
        Ok(())
    };
    try_map(workers, items.iter().enumerate(), run).map(drop)
}
