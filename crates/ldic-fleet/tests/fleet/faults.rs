//! Nothing is lost: not to damage, nor to a run that is cut short, nor to a site that has changed.

use std::fs::{self, File};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use ldic_fleet::ldic::{Rational, Solver};
use ldic_fleet::{Bundle, Error, Work, unpack};

use crate::fleet::{Fleet, noise, read, shortfall, tree, work};

/// Work that unwinds at this report of progress. Nothing tidies up, so that is as good as a kill.
fn stopping_at(report: usize) -> Work {
    let reports = AtomicUsize::new(0);
    work().with_threads(1).with_progress(move |_| {
        if reports.fetch_add(1, Ordering::Relaxed) == report {
            resume_unwind(Box::new(()));
        }
    })
}

#[test]
fn a_run_that_stops_anywhere_is_finished_by_the_next() {
    let fleet = Fleet::mixed(1, 3, 16, 60_000);
    fleet.pack("1");
    let run = |report| {
        let run = || unpack(&mut fleet.source(), "s0", &fleet.folder(0), &stopping_at(report));
        catch_unwind(AssertUnwindSafe(run)).map(Result::unwrap)
    };
    let (mut rng, mut halfway, all) = (Rng::with_seed(1), 0, fleet.outdated(0).len());
    for report in 0.. {
        fleet.reset(0);
        if run(report).is_ok() {
            break;
        }
        halfway += usize::from((1..all).contains(&fleet.outdated(0).len()));
        let _ = run(rng.usize(..=report));
        fleet.outdated(0);
        fleet.update(0, fleet.source());
    }
    assert_eq!(halfway, all - 1);
}

#[test]
fn damage_is_named_and_spoils_only_what_needs_it() {
    let fleet = Fleet::mixed(2, 4, 30, 100_000);
    let (bundle, sound, mut rng) = (fleet.pack("1"), fleet.bytes(), Rng::with_seed(2));
    assert_eq!(bundle.damage(&mut fleet.source(), &work()).unwrap(), []);
    for round in 0..24 {
        let at = rng.u64(..if round % 3 == 0 { bundle.index_bytes } else { bundle.bundle_bytes });
        let mut bytes = sound.clone();
        bytes[at as usize] ^= rng.u8(1..);
        fs::write(fleet.path("bundle"), bytes).unwrap();
        let needy = match Bundle::open(&mut fleet.source()) {
            Ok(_) => {
                let [damage] = &bundle.damage(&mut fleet.source(), &work()).unwrap()[..] else {
                    panic!()
                };
                assert!(damage.bytes.contains(&at));
                damage.sites.clone()
            }
            Err(_) => bundle.sites.iter().map(|site| site.name.clone()).collect(),
        };
        for site in 0..4 {
            fleet.reset(site);
            let outcome = fleet.unpack(site, fleet.source());
            assert_eq!(outcome.is_err(), needy.contains(&format!("s{site}")), "byte {at}");
            match outcome {
                Ok(_) => assert_eq!(fleet.outdated(site), [""; 0]),
                Err(Error::Damaged(_, bytes)) => assert!(bytes.contains(&at)),
                outcome => {
                    let shortfall = shortfall(outcome);
                    assert_eq!(shortfall.files, fleet.outdated(site));
                    assert!(shortfall.ranges[0].contains(&at) && shortfall.done.files_written > 0);
                }
            }
        }
        fs::write(fleet.path("bundle"), &sound).unwrap();
        (0..4).for_each(|site| _ = fleet.update(site, fleet.source()));
    }
}

#[test]
fn a_bundle_that_is_cut_off_gives_what_it_has() {
    let fleet = Fleet::mixed(3, 3, 30, 100_000);
    let (bundle, sound) = (fleet.pack("1"), fleet.bytes());
    for length in [8, 60, bundle.index_bytes / 2, bundle.index_bytes, bundle.bundle_bytes / 2] {
        fs::write(fleet.path("bundle"), &sound[..length as usize]).unwrap();
        assert!(fleet.unpack(0, fleet.source()).unwrap_err().is_failed_check());
        fleet.outdated(0);
    }
    fs::write(fleet.path("bundle"), sound).unwrap();
    fleet.update(0, fleet.source());
}

#[test]
fn a_site_that_has_changed_gets_the_rest() {
    let mut rng = Rng::with_seed(4);
    let [a, b, c] = [(); 3].map(|()| noise(&mut rng, 50_000));
    let library = tree([("a", &a), ("b", &b), ("c", &c[..1000])]);
    let fleet = Fleet::new(library, vec![tree([("a", &a)]), tree([("b", &b), ("c", &c[..1000])])]);
    fleet.pack("1");
    let edits: [fn(&std::path::Path); 2] =
        [|path| fs::write(path, [0; 50_000]).unwrap(), |path| fs::remove_file(path).unwrap()];
    for edit in edits {
        fleet.reset(0);
        edit(&fleet.folder(0).join("a"));
        let shortfall = shortfall(fleet.unpack(0, fleet.source()));
        assert_eq!(
            (&shortfall.changed[..], &shortfall.ranges[..]),
            (&["a".to_owned()][..], &[][..])
        );
        let now = read(&fleet.folder(0));
        for path in ["b", "c"] {
            let expected =
                Some(&fleet.library[path]).filter(|_| !shortfall.files.contains(&path.into()));
            assert_eq!(now.get(path), expected);
        }
        fs::write(fleet.folder(0).join("a"), &a).unwrap();
        fleet.update(0, fleet.source());
    }
}

#[test]
fn only_the_expected_bundle_is_unpacked() {
    let fleet = Fleet::lacking(5, 2, 5, 1000);
    let hash = fleet.pack("1").hash;
    let other = "0".repeat(64).parse().unwrap();
    let refusal = fleet.unpack(0, fleet.source().expecting(other).unwrap()).unwrap_err();
    assert!(refusal.is_failed_check() && refusal.to_string().contains(&hash.to_string()));
    assert_eq!(read(&fleet.folder(0)), fleet.sites[0].0);
    fleet.update(0, fleet.source().expecting(hash).unwrap());
}

#[test]
fn two_runs_do_not_share_a_folder() {
    let fleet = Fleet::lacking(6, 1, 5, 1000);
    fleet.pack("1");
    fs::create_dir(fleet.folder(0).join(".ldic-unpack")).unwrap();
    let lock = File::create(fleet.folder(0).join(".ldic-unpack/lock")).unwrap();
    lock.lock().unwrap();
    assert!(fleet.unpack(0, fleet.source()).unwrap_err().to_string().contains("another ldic"));
    lock.unlock().unwrap();
    fleet.update(0, fleet.source());
}

#[test]
fn a_library_that_changes_is_not_packed() {
    let fleet = Fleet::new(tree([("a", b"first")]), vec![tree([])]);
    let plan = fleet.packer(&work()).plan(&Solver::new(), &Rational::ONE).unwrap();
    fs::write(fleet.path("library/a"), "second").unwrap();
    let error = plan.write(&File::create(fleet.path("bundle")).unwrap()).unwrap_err();
    assert!(error.to_string().ends_with("a changed while it was being packed"), "{error}");
}
