//! `ldic encode` beside `cat`, and the peak memory of `encode` and `decode`.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ldic_code::{CodeDocument, LinearCode, Subcode};
use ldic_field::Gf;
use ldic_graph::Digraph;

use crate::bench::programs::{Cost, release_binary};

const MESSAGES: [&str; 5] = ["x1", "x2", "x3", "x4", "x5"];
const MEGABYTE: usize = 1_000_000;
const ROUNDS: usize = 3;

pub(super) fn run() -> Result<()> {
    let ldic = release_binary()?;
    println!("cycle:5 at locality 8/5, from the page cache to a new file, best of {ROUNDS}.");
    println!("Where the output is synced, `cat` is followed by `sync FILE`.\n");
    println!(
        "| Messages    | Output      |    cat | encode | encode / cat | decode | encode memory | decode memory |"
    );
    println!(
        "| ----------- | ----------- | -----: | -----: | -----------: | -----: | ------------: | ------------: |"
    );
    for megabytes in [100, 1000] {
        let directory = tempfile::tempdir()?;
        let directory = directory.path();
        write_inputs(directory, megabytes)
            .with_context(|| format!("{} needs 10 GB free", directory.display()))?;
        for (syncs, output) in [(true, "synced"), (false, "`--no-sync`")] {
            let [cat, encode, decode] = contest(&ldic, directory, syncs)?;
            println!(
                "| 5 × {megabytes:4} MB | {output:11} | {:4.2} s | {:4.2} s | {:11.2}× | {:4.2} s | {:10.1} MB | {:10.1} MB |",
                cat.seconds,
                encode.seconds,
                encode.seconds / cat.seconds,
                decode.seconds,
                encode.megabytes,
                decode.megabytes,
            );
        }
    }
    println!();
    Ok(())
}

fn write_inputs(directory: &Path, megabytes: usize) -> Result<()> {
    ldic_code::write_json(
        File::create(directory.join("code"))?,
        &CodeDocument::new(cycle_code()?),
    )?;
    let (mut random, mut bytes) = (fastrand::Rng::with_seed(3), vec![0; MEGABYTE]);
    for name in MESSAGES {
        let mut file = File::create(directory.join(name))?;
        for _ in 0..megabytes {
            random.fill(&mut bytes);
            file.write_all(&bytes)?;
        }
        // Otherwise the first contestant would share the machine with this file's write-back.
        file.sync_all()?;
    }
    Ok(())
}

/// The five rotations of `x1 + xj`, time-shared.
fn cycle_code() -> Result<LinearCode> {
    let problem = Digraph::from_arcs(5, (0..5).map(|i| (i, (i + 1) % 5)))?.to_problem();
    let rotation = |first: usize| {
        let symbols = (1..5).map(|slot| vec![(0, 1), (slot, 1)]).collect();
        let reads = vec![vec![0], vec![0, 1], vec![1, 2], vec![2, 3], vec![3]];
        Subcode::new((first..first + 5).map(|vertex| vertex % 5).collect(), symbols, reads)
    };
    let rotations = (0..5).map(rotation).collect::<Result<Vec<_>, _>>()?;
    Ok(LinearCode::time_share(&problem, &Gf::BINARY, 5, rotations.iter().map(|used| (used, 1)))?)
}

fn contest(ldic: &Path, directory: &Path, syncs: bool) -> Result<[Cost; 3]> {
    let mut costs = [Cost::default(); 3];
    let [cat, encode, decode] = &mut costs;
    let remove = |name| fs::remove_file(directory.join(name));
    let (then, flags): (_, &[&str]) =
        if syncs { (" && sync joined", &[]) } else { ("", &["--no-sync"]) };
    let joining = format!("cat {} > joined{then}", MESSAGES.join(" "));
    for _ in 0..ROUNDS {
        cat.measure(directory, "sh".as_ref(), &["-c", &joining])?;
        remove("joined")?;
        let arguments = [&["encode", "code", "-o", "broadcast"], &MESSAGES[..], flags].concat();
        encode.measure(directory, ldic, &arguments)?;
        let arguments = ["decode", "broadcast", "--receiver", "1", "--have", "2=x2", "-o", "got"];
        decode.measure(directory, ldic, &[&arguments, flags].concat())?;
        let same = Command::new("cmp").args(["x1", "got"]).current_dir(directory).status()?;
        ensure!(same.success(), "the decoded message is not the one that was encoded");
        remove("broadcast").and(remove("got"))?;
    }
    Ok(costs)
}
