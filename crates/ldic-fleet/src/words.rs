//! Lists in messages.

use std::fmt::Display;

/// The first few of the items, and how many more there are.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item: Display>) -> String {
    const NAMED: usize = 8;

    let more = (items.len() > NAMED).then(|| format!("and {} more", items.len() - NAMED));
    items.take(NAMED).map(|item| item.to_string()).chain(more).collect::<Vec<_>>().join(", ")
}
