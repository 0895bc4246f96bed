use std::str::FromStr;

use anyhow::{Context, Result, ensure};

/// One of several shares of a list. Problems are dealt out in turn, so that a run of hard ones
/// does not fall to one share.
#[derive(Clone, Copy)]
pub(super) struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    pub(super) fn is_whole(self) -> bool {
        self.count == 1
    }

    /// This share of the items. Every error is kept.
    pub(super) fn of<T, I: Iterator<Item = Result<T>>>(
        self,
        items: I,
    ) -> impl Iterator<Item = Result<T>> + use<T, I> {
        let taken = (0..)
            .zip(items)
            .filter(move |(index, item)| item.is_err() || index % self.count + 1 == self.number);
        taken.map(|(_, item)| item)
    }
}

impl FromStr for Shard {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let (number, count) = numbers.context("write a shard as I/N, such as 2/8")?;
        ensure!((1..=count).contains(&number), "the shards I/N are numbered from 1 to N");
        Ok(Self { number, count })
    }
}
