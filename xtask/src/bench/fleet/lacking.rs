//! Known sites that lack different files, beside an archive of all that is lacked and beside rsync.

use std::fs;

use anyhow::Result;
use itertools::Itertools;

use super::network::{WebServer, broadcast};
use super::sites::{Fleet, number, of_sites};
use super::{Bench, HELD, MEGABYTE, size};
use crate::bench::programs::Cost;
use crate::markdown::{header, row};

/// The sites of each fleet that really unpack.
const SAMPLE: usize = 3;

pub(super) fn software(bench: &Bench) -> Result<()> {
    println!(
        "{}",
        header(
            1,
            &[
                "Library",
                "Sites",
                "tar, zstd -19",
                "Its cost",
                "Most lacked",
                "Most alone",
                "Bundle",
                "÷ tar",
                "pack",
                "unpack",
                "Inventory"
            ]
        )
    );
    for (name, (sites, held)) in
        itertools::iproduct!(["django==5.2", "numpy==2.2.4"], [(10, HELD), (1, 0.0)])
    {
        let (mut fleet, [mut peer, mut unpack]) = (Fleet::new(&bench.ldic)?, [Cost::default(); 2]);
        fleet.shell(
            &format!("cp -a '{}' library", bench.release(name)?.display()),
            &mut Cost::default(),
        )?;
        fleet.list()?;
        fleet.scatter(sites, held, None);
        let lacked = (0..sites)
            .flat_map(|site| fleet.lacked(site))
            .map(|file| &file.0)
            .sorted()
            .dedup()
            .join("\n");
        fs::write(fleet.root().join("lacked"), lacked)?;
        fleet.shell("tar -C library -cf - -T lacked | zstd -q -19 -T0 -o archive", &mut peer)?;
        let (report, pack) = fleet.pack(&fleet.inventories()?)?;
        fleet.unpack(0, "bundle", &mut unpack)?;
        fleet.ldic("inventory library -o all.json.zst", &mut Cost::default())?;
        let most = |key| {
            of_sites(&report, key).map(|figures| size(figures.into_iter().max().unwrap_or(0)))
        };
        let (archive, bundle) = (fleet.size_of("archive")?, number(&report, "bundle_bytes")?);
        let (sites, ratio) = (
            if held > 0.0 { "10 lack 30%" } else { "1 is empty" },
            format!("{:.2}", bundle as f64 / archive as f64),
        );
        println!(
            "{}",
            row(&[
                &name,
                &sites,
                &size(archive),
                &peer,
                &most("lacks_bytes")?,
                &most("alone_bytes")?,
                &size(bundle),
                &ratio,
                &pack,
                &unpack,
                &size(fleet.size_of("all.json.zst")?)
            ])
        );
    }
    Ok(())
}

pub(super) fn many(bench: &Bench) -> Result<()> {
    let titles = [
        "2,000 files",
        "Sites",
        "Lacked once",
        "Most lacked",
        "Least",
        "Bundle",
        "Its index",
        "pack",
        "Most read beyond lacked",
        "Requests",
    ];
    println!("{}", header(2, &titles));
    let (mut media, mut small, mut real) = (
        bench.noise(2000, 200 * MEGABYTE)?,
        bench.noise(2000, 20 * MEGABYTE)?,
        bench.real(2000, 20 * MEGABYTE)?,
    );
    media.scatter(10, 0.5, Some(4));
    compare(&media, "200 MB of noise", "10 hold half, want 4 of 20 folders")?;
    media.scatter(10, HELD, None);
    compare(&media, "200 MB of noise", "10 want all")?;
    for (fleet, name) in [(&mut small, "20 MB of noise"), (&mut real, "20 MB of real files")] {
        fleet.scatter(500, HELD, Some(5));
        compare(fleet, name, "500 want 5 of 20 folders")?;
        fleet.scatter(500, HELD, None);
        compare(fleet, name, "500 want all")?;
    }
    small.scatter(10_000, HELD, None);
    compare(&small, "20 MB of noise", "10,000 want all")?;
    for sites in [1, 10_000] {
        small.scatter(sites, 1.0, None);
        small.holds.iter_mut().for_each(|holds| holds[0] = false);
        compare(&small, "20 MB of noise", &format!("{sites} equal, lacking one file"))?;
    }
    media.pack(&media.inventories()?)?;
    media.reset()?;
    let (sent, repaired) = broadcast(&media, 0.05, 20)?;
    println!(
        "\nWith 5% of packets lost at each of 10 sites and `--spare 20`, {} were sent and {repaired} bytes repaired.",
        size(sent)
    );
    Ok(())
}

/// The first sites are updated through nginx, and must read what `pack` has said of them.
fn compare(fleet: &Fleet, library: &str, sites: &str) -> Result<()> {
    let (report, pack) = fleet.pack(&fleet.inventories()?)?;
    let (lacks, reads) = (of_sites(&report, "lacks_bytes")?, of_sites(&report, "reads_bytes")?);
    let (server, mut requests) = (WebServer::start(fleet.root())?, 0);
    for (site, &told) in reads.iter().enumerate().take(SAMPLE) {
        let before = server.requests()?;
        let read = number(
            &fleet.unpack(site, &server.url("bundle"), &mut Cost::default())?,
            "bytes_read",
        )?;
        anyhow::ensure!(read <= told + told / 50, "site {site} read {read} bytes, and not {told}");
        requests = requests.max(server.requests()? - before);
    }
    let beyond = size(
        reads
            .iter()
            .zip(&lacks)
            .map(|(reads, lacks)| reads.saturating_sub(*lacks))
            .max()
            .unwrap_or(0),
    );
    let [once, least, bundle, index] =
        ["plain_bytes", "lower_bound_bytes", "bundle_bytes", "index_bytes"]
            .map(|key| number(&report, key).map(size));
    println!(
        "{}",
        row(&[
            &library,
            &sites,
            &once?,
            &size(lacks.into_iter().max().unwrap_or(0)),
            &least?,
            &bundle?,
            &index?,
            &pack,
            &beyond,
            &requests
        ])
    );
    Ok(())
}

pub(super) fn scale(bench: &Bench) -> Result<()> {
    println!(
        "{}",
        header(0, &["Files", "Size", "Bundle", "inventory", "pack", "unpack", "rsync -c --fsync"])
    );
    for bytes in bench.sizes() {
        let (mut fleet, [mut inventory, mut unpack, mut rsync]) =
            (bench.real((bytes / 100_000) as usize, bytes)?, [Cost::default(); 3]);
        fleet.scatter(50, HELD, None);
        let (report, pack) = fleet.pack(&fleet.inventories()?)?;
        fleet.unpack(0, "bundle", &mut unpack)?;
        fleet.reset_site(0)?;
        fleet.ldic("inventory s0 -o s0.json", &mut inventory)?;
        fleet.rsync(0, "-c --fsync", &mut rsync)?;
        let (whole, bundle) = (size(fleet.library_bytes()), size(number(&report, "bundle_bytes")?));
        println!(
            "{}",
            row(&[&fleet.files.len(), &whole, &bundle, &inventory, &pack, &unpack, &rsync])
        );
    }
    Ok(())
}
