//! One bundle for any site that lacks at most 30%, beside par2.

use anyhow::Result;
use fastrand::Rng;
use itertools::Itertools;

use super::sites::{Fleet, number};
use super::{Bench, MEGABYTE, size};
use crate::bench::programs::Cost;
use crate::markdown::{header, row};

/// Makes the one site lack as many random files as fit in the share.
fn lose(fleet: &mut Fleet, rng: &mut Rng) {
    fleet.scatter(1, 1.0, None);
    let (mut order, mut left) =
        ((0..fleet.files.len()).collect_vec(), fleet.library_bytes() * 30 / 100);
    rng.shuffle(&mut order);
    for file in order {
        if let Some(rest) = left.checked_sub(fleet.files[file].1) {
            (fleet.holds[0][file], left) = (false, rest);
        }
    }
}

pub(super) fn run(bench: &Bench, sites: usize) -> Result<()> {
    println!(
        "{}",
        header(
            1,
            &[
                "Library of noise",
                "Bundle",
                "÷ library",
                "pack",
                "Sites served",
                "unpack",
                "par2",
                "Its create",
                "Its repair"
            ]
        )
    );
    for bytes in bench.sizes() {
        let (mut fleet, mut rng) =
            (bench.noise((bytes / 100_000) as usize, bytes)?, Rng::with_seed(5));
        let ((report, pack), [mut unpack, mut create, mut repair]) =
            (fleet.pack("--any-site 30")?, [Cost::default(); 3]);
        for _ in 0..sites {
            lose(&mut fleet, &mut rng);
            fleet.unpack(0, "bundle", &mut unpack)?;
        }
        let mut peer: [String; 3] = Default::default();
        // par2 takes at most 32,768 blocks.
        if bytes <= 200 * MEGABYTE {
            let par2 = bench.python.with_file_name("par2");
            fleet.shell(
                &format!(
                    "'{}' create -q -s16384 -r33 -n1 -R -B library all.par2 library",
                    par2.display()
                ),
                &mut create,
            )?;
            fleet.reset_site(0)?;
            fleet.shell(&format!("'{}' repair -q -B s0 all.par2", par2.display()), &mut repair)?;
            fleet.check(0)?;
            let written =
                fleet.shell("cat all*.par2 | wc -c", &mut Cost::default())?.trim().parse()?;
            peer = [size(written), create.to_string(), repair.to_string()];
        }
        let (name, bundle) = (
            format!("{} in {} files", size(fleet.library_bytes()), fleet.files.len()),
            number(&report, "bundle_bytes")?,
        );
        let share = format!("{:.3}", bundle as f64 / fleet.library_bytes() as f64);
        println!(
            "{}",
            row(&[
                &name,
                &size(bundle),
                &share,
                &pack,
                &sites,
                &unpack,
                &peer[0],
                &peer[1],
                &peer[2]
            ])
        );
    }
    Ok(())
}
