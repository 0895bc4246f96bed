//! Random histories of one site against a model: updates, missed ones, replays, rollbacks, local
//! edits, deletions, damage and kills.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::os::unix::fs::symlink;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use fastrand::Rng;
use ldic_fleet::ldic::Solver;
use ldic_fleet::{Inventory, Packer, Packing, Source, Update};

use crate::fleet::{noise, stopping_at, text, work};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Thing {
    Folder,
    File(Vec<u8>),
    Link(PathBuf),
}

type State = BTreeMap<String, Thing>;

fn state_of(top: &Path) -> State {
    let entries = walkdir::WalkDir::new(top)
        .min_depth(1)
        .into_iter()
        .filter_entry(|entry| entry.file_name() != ".ldic-unpack");
    let thing = |entry: walkdir::DirEntry| {
        let thing = match entry.file_type() {
            kind if kind.is_dir() => Thing::Folder,
            kind if kind.is_symlink() => Thing::Link(fs::read_link(entry.path()).unwrap()),
            _ => Thing::File(fs::read(entry.path()).unwrap()),
        };
        (entry.path().strip_prefix(top).unwrap().to_str().unwrap().into(), thing)
    };
    entries.map(Result::unwrap).map(thing).collect()
}

/// Puts a thing at a path, or nothing, in place of whatever is in its way.
fn put(top: &Path, path: &str, thing: Option<&Thing>) {
    for above in Path::new(path)
        .ancestors()
        .skip(1)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .map(|above| top.join(above))
    {
        if !above.symlink_metadata().is_ok_and(|found| found.is_dir()) {
            let _ = fs::remove_file(&above);
            fs::create_dir(above).unwrap();
        }
    }
    let place = top.join(path);
    let _ = fs::remove_file(&place).or_else(|_| fs::remove_dir_all(&place));
    match thing {
        Some(Thing::Folder) => fs::create_dir(place).unwrap(),
        Some(Thing::File(bytes)) => fs::write(place, bytes).unwrap(),
        Some(Thing::Link(target)) => symlink(target, place).unwrap(),
        None => {}
    }
}

/// Edits, adds, copies or removes something. There are few names, so that kinds often swap.
fn meddle(top: &Path, rng: &mut Rng) {
    let path = (0..rng.usize(1..4))
        .map(|_| rng.choice(["a", "b", "c", "d"]).unwrap())
        .collect::<Vec<_>>()
        .join("/");
    let files = state_of(top)
        .into_iter()
        .filter(|thing| matches!(&thing.1, Thing::File(bytes) if !bytes.is_empty()));
    let length = rng.usize(..30_000) >> rng.u8(..8);
    match (rng.u8(..10), rng.choice(files.collect::<Vec<_>>())) {
        (0..4, Some((path, Thing::File(mut bytes)))) => {
            let at = rng.usize(..bytes.len());
            bytes.splice(at..at + 1, noise(rng, 9));
            put(top, &path, Some(&Thing::File(bytes)));
        }
        (4, Some((_, file))) => put(top, &path, Some(&file)),
        (5, Some((path, _))) => put(top, &path, None),
        (6, _) => put(
            top,
            &path,
            Some(&if rng.bool() {
                Thing::Folder
            } else {
                Thing::Link(format!("../{length}").into())
            }),
        ),
        (choice, _) => put(
            top,
            &path,
            Some(&Thing::File(if choice % 2 == 0 {
                noise(rng, length)
            } else {
                text(rng, length)
            })),
        ),
    }
}

struct World {
    root: tempfile::TempDir,
    rng: Rng,
    releases: Vec<State>,
    /// The release that each bundle leads to.
    bundles: Vec<usize>,
    /// All that the server has held or been told of.
    seen: BTreeSet<Thing>,
}

#[derive(Debug, Default)]
struct Counts {
    successes: usize,
    refusals: usize,
    kills: usize,
}

impl World {
    fn path(&self, name: impl std::fmt::Display) -> PathBuf {
        self.root.path().join(name.to_string())
    }

    fn release(&mut self) {
        let folder = self.path(format!("release{}", self.releases.len()));
        fs::create_dir(&folder).unwrap();
        self.releases
            .last()
            .into_iter()
            .flatten()
            .for_each(|(path, thing)| put(&folder, path, Some(thing)));
        (0..if self.releases.is_empty() { 12 } else { self.rng.usize(1..5) })
            .for_each(|_| meddle(&folder, &mut self.rng));
        self.releases.push(state_of(&folder));
        self.seen.extend(state_of(&folder).into_values());
    }

    /// Packs the last release or goes back to an older one. Tells whether the site must be served.
    fn pack(&mut self) -> bool {
        let target = if self.rng.u8(..5) == 0 {
            self.rng.usize(..self.releases.len())
        } else {
            self.releases.len() - 1
        };
        let (mut packing, has_inventory) = (Packing::default(), self.rng.bool());
        packing.deletes = self.rng.u8(..4) > 0;
        packing.any_site =
            (self.rng.u8(..4) == 0).then(|| self.rng.choice([30.0, 60.0, 100.0]).unwrap());
        let mut packer =
            Packer::with(&self.path(format!("release{target}")), packing.clone(), &work()).unwrap();
        let (site, mut is_served) =
            (state_of(&self.path("site")), has_inventory && packing.deletes);
        for old in
            (0..self.releases.len()).filter(|&old| old != target).rev().take(self.rng.usize(..4))
        {
            packer.add_release(&self.path(format!("release{old}")), &old.to_string()).unwrap();
            is_served |= self.releases[old] == site && !has_inventory;
        }
        if has_inventory {
            packer
                .add_site(&Inventory::take(&self.path("site"), "site", &[], &work()).unwrap())
                .unwrap();
            self.seen.extend(site.into_values());
        }
        let output = fs::File::create(self.path(self.bundles.len())).unwrap();
        packer.plan(&Solver::new(), None).unwrap().write(&output).unwrap();
        self.bundles.push(target);
        is_served
    }

    fn apply(&mut self, bundle: usize, is_served: bool, counts: &mut Counts) {
        let (mut bytes, is_damaged) = (fs::read(self.path(bundle)).unwrap(), self.rng.u8(..6) == 0);
        let at = self.rng.usize(..bytes.len());
        bytes[at] ^= u8::from(is_damaged);
        fs::write(self.path("copy"), bytes).unwrap();
        let mut update = Update::new(&self.path("site"));
        update.site = is_served.then(|| "site".into());
        (update.is_partial, update.overwrites) = (self.rng.u8(..6) == 0, self.rng.u8(..6) == 0);
        let (before, target) = (state_of(&update.folder), &self.releases[self.bundles[bundle]]);
        let (source, kill) = (self.path("copy"), self.rng.u8(..3) == 0);
        let run = |work| update.run(&mut Source::file(&source).unwrap(), &work);

        let is_killed = kill
            && catch_unwind(AssertUnwindSafe(|| run(stopping_at(self.rng.usize(..45))))).is_err();
        let halfway = state_of(&update.folder);
        assert!(
            halfway
                .iter()
                .all(|(path, thing)| [before.get(path), target.get(path)].contains(&Some(thing)))
        );
        let (outcome, after) = (run(work()), state_of(&update.folder));
        match &outcome {
            Ok(_) => assert!(target.iter().all(|(path, thing)| after.get(path) == Some(thing))),
            Err(error) => assert!(
                (update.is_partial || after == before) && (is_damaged || !is_served),
                "{error}"
            ),
        }
        for (path, thing) in before.iter().filter(|(_, thing)| !self.seen.contains(thing)) {
            assert!(
                after.get(path) == Some(thing) || update.overwrites && target.contains_key(path),
                "{path}"
            );
        }
        counts.kills += usize::from(is_killed);
        *if outcome.is_ok() { &mut counts.successes } else { &mut counts.refusals } += 1;
    }
}

#[test]
fn success_is_a_true_copy_a_refusal_changes_nothing_and_nothing_unseen_is_lost() {
    let mut counts = Counts::default();
    for seed in 0..std::env::var("HISTORIES").map_or(30, |count| count.parse().unwrap()) {
        println!("seed {seed}");
        let (root, rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let mut world = World {
            root,
            rng,
            releases: Vec::new(),
            bundles: Vec::new(),
            seen: [Thing::Folder].into(),
        };
        world.release();
        fs::create_dir(world.path("site")).unwrap();
        world.releases[0]
            .iter()
            .for_each(|(path, thing)| put(&world.path("site"), path, Some(thing)));
        for _ in 0..16 {
            match world.rng.u8(..10) {
                0..2 => meddle(&world.path("site"), &mut world.rng),
                2..4 if !world.bundles.is_empty() => {
                    let earlier = world.rng.usize(..world.bundles.len());
                    world.apply(earlier, false, &mut counts);
                }
                choice => {
                    world.release();
                    let is_served = world.pack();
                    if choice != 4 {
                        world.apply(world.bundles.len() - 1, is_served, &mut counts);
                    }
                }
            }
        }
    }
    assert!(counts.successes > 100 && counts.refusals > 50 && counts.kills > 30, "{counts:?}");
}
