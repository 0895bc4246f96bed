//! The problems that an atlas solves.

use std::num::{NonZeroU64, NonZeroUsize};

use anyhow::{Result, ensure};
use fastrand::Rng;
use itertools::Itertools;
use ldic_graph::{Digraph, Problem};

use super::demands::{self, MAX_MESSAGES, MAX_PAIRS};
use crate::digraphs::{Digraphs, MAX_ORDER};

#[derive(clap::Args)]
#[group(id = "selection")]
pub(super) struct Selection {
    /// The number of receivers.
    #[arg(value_parser = clap::value_parser!(u8).range(1..=i64::from(MAX_ORDER)))]
    pub(super) receivers: u8,
    /// Take general problems, in which the receivers differ and want this many messages in all.
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u8).range(1..=i64::from(MAX_MESSAGES)))]
    pub(super) messages: Option<u8>,
    /// Add this many receivers that know nothing, and whose messages nobody knows.
    #[arg(long, value_name = "COUNT", conflicts_with = "messages")]
    pub(super) isolated: Option<u8>,
    /// Solve only this many problems, drawn at random.
    #[arg(long, value_name = "COUNT")]
    pub(super) sample: Option<NonZeroUsize>,
    /// Give the messages of the sample whole sizes from 1 to this, drawn at random.
    #[arg(long, value_name = "MOST", requires = "sample")]
    pub(super) sizes: Option<NonZeroU64>,
    /// The seed of the sample and its sizes.
    #[arg(long, default_value_t = 0, requires = "sample")]
    pub(super) seed: u64,
}

/// One problem from each class under renumbering. There may be millions, so each is built on demand.
pub(super) struct Catalogue<'a> {
    selection: &'a Selection,
    pub(super) classes: usize,
    of_class: Box<dyn Fn(usize) -> Problem + Sync>,
}

impl<'a> Catalogue<'a> {
    pub(super) fn new(selection: &'a Selection) -> Result<Self> {
        let Selection { receivers, messages, isolated, .. } = *selection;
        let Some(messages) = messages else {
            let all = Digraphs::all(receivers);
            let classes = all.masks.len();
            let of_class = Box::new(move |class: usize| {
                let joined = all.digraph(all.masks[class]);
                let order = joined.order() + usize::from(isolated.unwrap_or(0));
                Digraph::from_fn(order, |i, j| i.max(j) < joined.order() && joined.has_arc(i, j))
                    .to_problem()
            });
            return Ok(Self { selection, classes, of_class });
        };
        ensure!(
            receivers * messages <= MAX_PAIRS,
            "there are too many problems: receivers times messages may be at most {MAX_PAIRS}"
        );
        let all = demands::all(receivers.into(), messages.into());
        let classes = all.len();
        let of_class = Box::new(move |class: usize| demands::problem(&all[class], messages.into()));
        Ok(Self { selection, classes, of_class })
    }

    /// The classes to solve, from the sparsest. In a sample each is as likely as any other.
    pub(super) fn chosen(&self) -> Vec<usize> {
        let mut classes = (0..self.classes).collect_vec();
        if let Some(count) = self.selection.sample {
            Rng::with_seed(self.selection.seed).shuffle(&mut classes);
            classes.truncate(count.get());
            classes.sort_unstable();
        }
        classes
    }

    pub(super) fn problem(&self, class: usize) -> Problem {
        let problem = (self.of_class)(class);
        let Some(most) = self.selection.sizes else { return problem };
        let mut rng = Rng::with_seed(self.selection.seed.rotate_left(32) ^ class as u64);
        let sizes = (0..problem.message_count()).map(|_| rng.u64(1..=most.get()));
        problem.with_sizes(sizes).expect("each message has a whole size")
    }
}
