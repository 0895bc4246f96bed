//! The content space, and the problem that it poses.
//!
//! Chunks that the same sites lack and the same sites hold are one *kind*, and one message. They lie
//! together in the content space, so that any part of a message is one range of it.

use std::ops::Range;

use itertools::Itertools;
use ldic::Problem;
use ldic::ldic_graph::{Demand, Message, VertexSet};
use rustc_hash::FxHashMap;

use super::library::{Library, Version};
use super::site::Site;
use crate::Error;
use crate::bundle::index::{File, Run};
use crate::error::Result;
use crate::ranges::length;

pub(super) struct Kind {
    pub(super) wanters: VertexSet,
    pub(super) knowers: VertexSet,
    pub(super) content: Range<u64>,
}

pub(super) struct Content {
    /// The kinds that some site lacks, in order of address. All other chunks come after them.
    pub(super) kinds: Vec<Kind>,
    /// The address of each chunk, and the chunks in order of address.
    addresses: Vec<u64>,
    chunks: Vec<usize>,
    /// What each site lacks, in bytes.
    pub(super) lacks: Vec<u64>,
}

impl Content {
    pub(super) fn new(library: &Library, sites: &[Site]) -> Self {
        let nobody = VertexSet::with_capacity(sites.len());
        let mut roles = vec![(nobody.clone(), nobody); library.lengths.len()];
        for (number, site) in sites.iter().enumerate() {
            site.holdings(library)
                .flat_map(Version::numbers)
                .for_each(|own| roles[own].1.insert(number));
            for chunk in site.gets.iter().flat_map(|&file| library.files[file].numbers()) {
                let (wanters, knowers) = &mut roles[chunk];
                wanters.set(number, !knowers[number]);
            }
        }
        let mut numbers = FxHashMap::default();
        let kind_of = |role: &'_ (VertexSet, VertexSet)| match role.0.is_clear() {
            true => usize::MAX,
            false => {
                let next = numbers.len();
                *numbers.entry(role.clone()).or_insert(next)
            }
        };
        let kind_of = roles.iter().map(kind_of).collect_vec();
        let chunks = (0..roles.len()).sorted_by_key(|&chunk| kind_of[chunk]).collect_vec();
        let (mut kinds, mut addresses, mut end) = (Vec::new(), vec![0; roles.len()], 0);
        let mut lacks = vec![0; sites.len()];
        for alike in chunks.chunk_by(|&a, &b| kind_of[a] == kind_of[b]) {
            let (start, (wanters, knowers)) = (end, roles[alike[0]].clone());
            for &chunk in alike {
                addresses[chunk] = end;
                end += u64::from(library.lengths[chunk]);
            }
            wanters.ones().for_each(|site| lacks[site] += end - start);
            kinds.extend((!wanters.is_clear()).then_some(Kind {
                wanters,
                knowers,
                content: start..end,
            }));
        }
        Self { kinds, addresses, chunks, lacks }
    }

    /// The sites that lack anything, which are the receivers of the problem.
    pub(super) fn receivers(&self) -> impl Iterator<Item = usize> {
        self.lacks.iter().positions(|&bytes| bytes > 0)
    }

    pub(super) fn problem(&self) -> Result<Problem> {
        let messages = |has: &dyn Fn(&Kind) -> bool| {
            self.kinds.iter().positions(has).map(Message::new).collect_vec()
        };
        let demand = |site| {
            Demand::new(messages(&|kind| kind.wanters[site]), messages(&|kind| kind.knowers[site]))
        };
        Problem::new(self.kinds.len(), self.receivers().map(demand).collect())
            .and_then(|problem| {
                problem.with_sizes(self.kinds.iter().map(|own| length(&own.content)))
            })
            .map_err(|error| Error::Input(format!("pack fewer sites or files at once: {error}")))
    }

    /// All that some site lacks, once.
    pub(super) fn plain_bytes(&self) -> u64 {
        self.kinds.last().map_or(0, |last| last.content.end)
    }

    /// The chunks that have some of this content.
    pub(super) fn chunks_of(&self, content: Range<u64>) -> &[usize] {
        let from = |address| self.chunks.partition_point(|&own| self.addresses[own] < address);
        &self.chunks[from(content.start + 1) - 1..from(content.end)]
    }

    /// A file as an index has it.
    pub(super) fn describe(&self, version: &Version) -> File {
        let run = |&(length, number): &(u32, Option<u32>)| Run {
            length: length.into(),
            address: number.map(|number| self.addresses[number as usize]),
        };
        let join = |a: Run, b: Run| match a.address.map(|start| start + a.length) == b.address {
            true => Ok(Run { length: a.length + b.length, ..a }),
            false => Err((a, b)),
        };
        let runs = version.chunks.iter().map(run).coalesce(join).collect();
        File {
            path: version.path.clone(),
            executable: version.executable,
            hash: version.hash,
            runs,
        }
    }
}
