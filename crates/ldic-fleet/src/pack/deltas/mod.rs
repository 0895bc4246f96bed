//! Deltas for the states whose old bytes the server has.

mod align;
mod data;
mod kin;
mod patch;
mod tree;

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::tree::{Tree, Vertex};
use super::fleet::{Fleet, Item};
use super::listings::Listings;
use super::need::{Locality, Need};
use super::write::Payload;
use crate::Work;
use crate::bundle::index::Index;
use crate::bundle::schema::Delta;
use crate::compression::{QUICK, compress, shrinks};
use crate::error::Result;
use crate::ranges::total;
use crate::store::Store;
use crate::view::View;
use crate::ways::delta;

/// A smaller file costs too little in a delta to be worth keeping out of one.
const LEAST_OPAQUE: u64 = 4 << 10;

/// How much of a file is looked at to guess how it compresses.
const GLANCE: u64 = 256 << 10;

/// The contents of a state, by their paths.
type Files<'a> = BTreeMap<&'a str, u32>;

/// Inputs and outputs.
type Job = (Vec<u32>, Vec<u32>);

pub(super) struct Deltas<'a> {
    fleet: &'a Fleet,
    contents: &'a [Option<u32>],
    /// The first entry with each content.
    numbers: FxHashMap<u32, u32>,
    scratch: &'a Store,
    work: &'a Work,
    /// For each delta of the index, its data and the length of the direct delta from its inputs.
    made: Vec<(View, u64)>,
}

/// Adds deltas to the index, and takes what they give off the needs. Gives the length that they
/// would have with no shortcuts.
pub(super) fn add(
    fleet: &Fleet,
    Listings { index, contents, .. }: &mut Listings,
    needs: &mut [Need],
    locality: Locality,
    (payload, scratch): (&mut Payload, &Store),
    work: &Work,
) -> Result<u64> {
    if fleet.releases().next().is_none() {
        return Ok(0);
    }
    let numbers = contents
        .iter()
        .enumerate()
        .rev()
        .filter_map(|(number, content)| Some(((*content)?, number as u32)))
        .collect();
    let mut deltas = Deltas { fleet, contents, numbers, scratch, work, made: Vec::new() };
    let shortcuts = deltas.between_releases(index, needs, locality)?;
    let rests = deltas.follow(index, needs)?;
    deltas.for_single_files(index, &rests)?;
    let followed = deltas.follow(index, needs)?;

    let used =
        followed.iter().flat_map(|need| &need.deltas).copied().sorted().dedup().collect_vec();
    let renumbered = |old: usize| used.partition_point(|&other| other < old);
    let keep = |&old: &usize| {
        let Delta { inputs, outputs, next, .. } = index.deltas[old].clone();
        let next = next.map(|next| renumbered(next as usize) as u32);
        Delta { inputs, outputs, next, data: payload.push(&deltas.made[old].0) }
    };
    index.deltas = used.iter().map(keep).collect();
    for (need, followed) in needs.iter_mut().zip(followed) {
        *need =
            Need { deltas: followed.deltas.iter().copied().map(renumbered).collect(), ..followed };
    }
    Ok(total(index.deltas.iter().map(|delta| delta.data.length)).saturating_sub(shortcuts))
}

impl<'a> Deltas<'a> {
    /// Gives the bytes that its shortcuts add.
    fn between_releases(
        &mut self,
        index: &mut Index,
        needs: &[Need],
        locality: Locality,
    ) -> Result<u64> {
        let files = |items: &mut dyn Iterator<Item = &'a Item>| -> Files {
            items
                .filter(|item| !item.is_kept)
                .filter_map(|item| Some((&item.path[..], item.content?)))
                .collect()
        };
        let mut states = self
            .fleet
            .releases()
            .map(|release| files(&mut self.fleet.items_of(release)))
            .collect_vec();
        states.push(files(&mut self.fleet.library.iter()));
        let opaque = self.opaque(&states)?;
        states.iter_mut().for_each(|files| files.retain(|_, content| !opaque.contains(content)));

        let (releases, arcs) = (states.len() - 1, self.likely_arcs(&states));
        let jobs = self.work.map(arcs.iter(), |(), &(from, to)| {
            self.job(&states[from], &states[to.unwrap_or(releases)])
        })?;
        let made = self.make(&jobs)?;
        let arcs: FxHashMap<_, _> = arcs.into_iter().zip(jobs.into_iter().zip(made)).collect();
        let cost = |from, to| arcs.get(&(from, to)).map(|arc| arc.1.length());
        let mut tree = Tree::cheapest(releases, cost);
        let shortest = tree.bytes();
        let lacks = needs
            .iter()
            .zip(&self.fleet.states)
            .filter(|state| state.1.is_release)
            .map(|state| state.0.lacks_bytes);
        let direct = |release| cost(release, None).unwrap_or(0);
        tree.shorten(
            &lacks
                .enumerate()
                .map(|(release, raw)| locality.most(direct(release), raw))
                .collect_vec(),
        );

        let arc = |release: usize| &arcs[&(release, tree.parents[release])];
        let steps = tree
            .order
            .iter()
            .rev()
            .copied()
            .filter(|&release| !arc(release).0.1.is_empty())
            .collect_vec();
        for &release in &steps {
            let next = tree
                .route(release)
                .skip(1)
                .find_map(|later| steps.iter().position(|&step| step == later));
            let (job, data) = arc(release);
            self.push(index, job, (data.clone(), direct(release)), next);
        }
        Ok(tree.bytes().saturating_sub(shortest))
    }

    /// The contents that neither compress nor resemble another. In pieces they are sent once, or
    /// not at all, where deltas might carry them many times.
    fn opaque(&self, states: &[Files]) -> Result<FxHashSet<u32>> {
        let counts = states.iter().flat_map(|files| files.values().unique()).copied().counts();
        let changing = counts
            .into_iter()
            .filter(|count| count.1 < states.len())
            .map(|count| count.0)
            .sorted()
            .collect_vec();
        let catalogue = &self.fleet.catalogue;
        let is_noise = self.work.map(changing.iter(), |(), &content| {
            let (view, size) = (catalogue.view(content), catalogue[content].size);
            let glance = |start: u64| {
                view.slice(start..start + GLANCE).to_vec().map(|bytes| shrinks(&bytes))
            };
            Ok(size >= LEAST_OPAQUE && !glance(0)? && !glance(size / 2)?)
        })?;
        let mut noise: FxHashSet<_> = changing
            .iter()
            .zip(is_noise)
            .filter(|content| content.1)
            .map(|content| *content.0)
            .collect();
        if !noise.is_empty() {
            kin::among(&changing, catalogue, self.work)?
                .iter()
                .for_each(|content| _ = noise.remove(content));
        }
        Ok(noise)
    }

    /// From each release to the library, to the next one given, and to the one that it is most
    /// like on the way there.
    fn likely_arcs(&self, states: &[Files]) -> Vec<(usize, Vertex)> {
        let chunks = |files: &Files| -> FixedBitSet {
            files
                .values()
                .flat_map(|&content| &self.fleet.catalogue[content].chunks)
                .map(|&chunk| chunk as usize)
                .collect()
        };
        let (chunks, releases) = (states.iter().map(chunks).collect_vec(), states.len() - 1);
        let distance = |from: usize, to: Vertex| {
            Some(chunks[to.unwrap_or(releases)].difference_count(&chunks[from]) as u64)
        };
        let likest = Tree::cheapest(releases, distance).parents;
        let arcs = |from: usize| {
            [None, Some(from + 1).filter(|&next| next < releases), likest[from]]
                .map(|to| (from, to))
        };
        (0..releases).flat_map(arcs).unique().collect()
    }

    /// A file that is gone is an input only if it resembles a new one, since a site may have
    /// changed it.
    fn job(&self, from: &Files, to: &Files) -> Result<Job> {
        let (had, has) = (FxHashSet::from_iter(from.values()), FxHashSet::from_iter(to.values()));
        let outputs =
            to.values().filter(|content| !had.contains(content)).unique().copied().collect_vec();
        let gone =
            from.iter().filter(|(path, content)| !to.contains_key(*path) && !has.contains(content));
        let gone: FxHashSet<_> = gone.map(|file| *file.1).collect();
        let mut kin = FxHashSet::default();
        if !gone.is_empty() {
            kin = kin::among(
                &gone.iter().chain(&outputs).copied().collect_vec(),
                &self.fleet.catalogue,
                self.work,
            )?;
        }
        let is_input = |(path, content): &(&&str, &u32)| match to.get(*path) {
            Some(new) => !had.contains(new),
            None => gone.contains(content) && kin.contains(content),
        };
        Ok((from.iter().filter(is_input).map(|file| *file.1).unique().collect(), outputs))
    }

    fn make(&self, jobs: &[Job]) -> Result<Vec<View>> {
        let catalogue = &self.fleet.catalogue;
        let step = self.work.step(
            "comparing",
            total(jobs.iter().flat_map(|job| &job.1).map(|&content| catalogue[content].size)),
        );
        let inner = self.work.on_at_most(self.work.threads().div_ceil(jobs.len().max(1)));
        self.work.map(jobs.iter(), |(), (inputs, outputs)| match outputs.is_empty() {
            true => Ok(View::default()),
            false => data::make(catalogue, inputs, outputs, self.scratch, &step, &inner),
        })
    }

    fn push(
        &mut self,
        index: &mut Index,
        (inputs, outputs): &Job,
        made: (View, u64),
        next: Option<usize>,
    ) {
        let [inputs, outputs] = [inputs, outputs]
            .map(|contents| contents.iter().map(|content| self.numbers[content]).collect());
        index.deltas.push(Delta {
            inputs,
            outputs,
            data: (0..made.0.length()).into(),
            next: next.map(|next| next as u32),
        });
        self.made.push(made);
    }

    /// What is left of each need once its state has chosen among the deltas, as a site does.
    fn follow(&self, index: &Index, needs: &[Need]) -> Result<Vec<Need>> {
        let routes = delta::routes(index);
        self.work.map(needs.iter().zip(&self.fleet.states), |(), (need, state)| {
            let (held, mut missing) =
                (self.fleet.contents_of(state), FixedBitSet::with_capacity(self.contents.len()));
            missing.extend(need.lacking.iter().map(|content| self.numbers[content] as usize));
            let holds = |number: u32| {
                self.contents[number as usize].is_some_and(|content| held[content as usize])
            };
            let chosen = delta::choose(&routes, index, holds, &mut missing);
            let (lacking, made) =
                need.lacking.iter().partition(|content| missing[self.numbers[content] as usize]);
            let deltas =
                chosen.iter().flat_map(|route| &route.steps).copied().sorted().dedup().collect();
            let alone_bytes = chosen.iter().map(|route| self.made[route.steps[0]].1).sum();
            Ok(Need { lacking, made, deltas, alone_bytes, ..*need })
        })
    }

    /// For sites that hold only some files of old releases. The files that the same states have in
    /// the same versions share a delta, which is kept if it is much shorter than they are.
    fn for_single_files(&mut self, index: &mut Index, rests: &[Need]) -> Result<()> {
        let Fleet { catalogue, library, states, .. } = self.fleet;
        let mut holders = BTreeMap::<_, Vec<_>>::new();
        for (number, (state, rest)) in
            states.iter().zip(rests).enumerate().filter(|state| !state.1.0.is_release)
        {
            let lacking = FxHashSet::from_iter(&rest.lacking);
            let pair = |item: &Item| {
                Some((library[item.entry?].content?, item.content.filter(|_| !item.is_kept)?))
            };
            let is_useful = |(new, old): &(u32, u32)| {
                lacking.contains(new)
                    && catalogue.is_at_hand(*old)
                    && self.numbers.contains_key(old)
            };
            for pair in self
                .fleet
                .versions_of(state)
                .filter_map(pair)
                .filter(is_useful)
                .unique_by(|pair| pair.0)
            {
                holders.entry(pair).or_default().push(number);
            }
        }
        let groups =
            holders.into_iter().map(|((new, old), states)| (states, (old, new))).into_group_map();
        let jobs = groups
            .into_values()
            .sorted()
            .map(|pairs| pairs.into_iter().unzip())
            .collect::<Vec<Job>>();
        for (job, data) in jobs.iter().zip(self.make(&jobs)?) {
            let new = View::from_iter(job.1.iter().map(|&content| catalogue.view(content)));
            let glance = new.slice(0..16 * GLANCE).to_vec()?;
            let whole = compress(&glance, &[], QUICK)?.len() as f64 / glance.len() as f64
                * new.length() as f64;
            let length = data.length();
            if 2.0 * length as f64 <= whole {
                self.push(index, job, (data, length), None);
            }
        }
        Ok(())
    }
}
