//! Updating fleets of real files, beside rsync to each site and beside sending each file once.

mod library;
mod network;
mod sites;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fastrand::Rng;
use itertools::Itertools;

use self::library::Stock;
use self::network::{WebServer, broadcast};
use self::sites::{Fleet, Packed, number};
use super::programs::{Cost, release_binary};
use crate::markdown::{header, row};

const MEGABYTE: u64 = 1_000_000;
const LACKING: f64 = 0.3;
const ROUNDS: usize = 3;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Where the files are drawn from. It needs 20,000 of them and 2 GB, and one of 20 MB.
    #[arg(long, value_name = "DIR", default_value = "/usr")]
    files: PathBuf,
    /// Leave out the fleet of 2 GB.
    #[arg(long)]
    quick: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let (ldic, stock) = (release_binary()?, Stock::under(&arguments.files)?);
    let titles = ["Fleet", "Locality", "rsync to each", "Each file once", "Bundle", "Its index"];
    let more = ["Most lacked", "Least", "Read ÷ lacked", "Requests"];
    println!("{}", header(1, &[&titles[..], &more].concat()));
    let all = Fleet::new(&ldic, 10)?;
    all.share(&stock.draw(2000, 200 * MEGABYTE)?, |rng| rng.f64() >= LACKING)?;
    compare(&all, "10 sites want all", "1")?;
    for locality in ["1", "2"] {
        let mut some = Fleet::new(&ldic, 10)?;
        some.share(&stock.draw(2000, 200 * MEGABYTE)?, |rng| rng.bool())?;
        some.want_some_folders(4);
        compare(&some, "10 sites want some", locality)?;
    }
    let one = Fleet::new(&ldic, 6)?;
    one.share_edited(&stock.file_of(20 * MEGABYTE)?, &mut Rng::with_seed(1))?;
    compare(&one, "6 sites, one file", "1")?;

    all.reset()?;
    let (sent, repaired) = broadcast(&all, 0.05, 20)?;
    println!(
        "\nWith 5% of packets lost at each of the first fleet's sites and `--spare 20`, {} were sent and {repaired} bytes repaired.\n",
        size(sent)
    );

    let titles = ["Sites", "Files", "Size", "Bundle", "Least", "inventory", "pack", "unpack"];
    println!(
        "{}",
        header(0, &[&titles[..], &["rsync --fsync", "unpack --no-sync", "rsync"]].concat())
    );
    scale(&ldic, &stock, 2000, 200 * MEGABYTE)?;
    if !arguments.quick {
        scale(&ldic, &stock, 20_000, 2000 * MEGABYTE)?;
    }
    println!();
    Ok(())
}

/// Each site is updated by rsync, and then again from the bundle through nginx.
fn compare(fleet: &Fleet, name: &str, locality: &str) -> Result<()> {
    let Packed { report, .. } = fleet.pack(locality)?;
    let (by_rsync, once) = fleet.rsync_all()?;
    fleet.reset()?;
    let (server, mut most_requests, mut most_read) = (WebServer::start(fleet.root())?, 0, 0.0f64);
    for (site, figures) in report["sites"].as_array().into_iter().flatten().enumerate() {
        let before = server.requests()?;
        let done = fleet.unpack(site, &server.url("bundle"), &[], &mut Cost::default())?;
        fleet.check(site)?;
        most_requests = most_requests.max(server.requests()? - before);
        let read = number(&done, "bytes_read")? - number(figures, "index_bytes")?;
        most_read = most_read.max(read as f64 / number(figures, "lacks_bytes")? as f64);
    }
    let mut lacks =
        report["sites"].as_array().into_iter().flatten().map(|own| number(own, "lacks_bytes"));
    let most = lacks.fold_ok(0, u64::max)?;
    let [bundle, index, least] = ["bundle_bytes", "index_bytes", "lower_bound_bytes"]
        .map(|key| number(&report, key).map(size));
    let sizes = [size(by_rsync), size(once), bundle?, index?, size(most), least?].join(" | ");
    println!("| {name} | {locality} | {sizes} | {most_read:.3} | {most_requests} |");
    Ok(())
}

fn scale(ldic: &Path, stock: &Stock, files: usize, bytes: u64) -> Result<()> {
    let (fleet, drawn) = (Fleet::new(ldic, 50)?, stock.draw(files, bytes)?);
    fleet.share(&drawn, |rng| rng.f64() >= LACKING)?;
    let Packed { report, inventory, pack } = fleet.pack("1")?;
    let mut costs = [Cost::default(); 4];
    let flags: [&[&str]; 4] = [&[], &["--fsync"], &["--no-sync"], &[]];
    for (contestant, (cost, flags)) in costs.iter_mut().zip(flags).enumerate() {
        for _ in 0..ROUNDS {
            fleet.reset_site(0)?;
            // Otherwise a contestant would share the disk with the write-back of the one before.
            ensure!(std::process::Command::new("sync").status()?.success(), "sync failed");
            match contestant % 2 {
                0 => drop(fleet.unpack(0, "bundle", flags, cost)?),
                _ => drop(fleet.rsync(0, flags, cost)?),
            }
        }
        fleet.check(0)?;
    }
    let [inventory, pack, unpack, rsync_synced, unpack_unsynced, rsync] =
        [inventory, pack, costs[0], costs[1], costs[2], costs[3]]
            .map(|cost| format!("{:.2} s, {:.0} MB", cost.seconds, cost.megabytes));
    let total = size(drawn.iter().map(|file| file.1).sum());
    let (bundle, least) =
        (size(number(&report, "bundle_bytes")?), size(number(&report, "lower_bound_bytes")?));
    println!(
        "{}",
        row(&[
            &50,
            &files,
            &total,
            &bundle,
            &least,
            &inventory,
            &pack,
            &unpack,
            &rsync_synced,
            &unpack_unsynced,
            &rsync
        ])
    );
    Ok(())
}

fn size(bytes: u64) -> String {
    match bytes {
        ..MEGABYTE => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
