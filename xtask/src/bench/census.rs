//! How many small digraphs have each min-rank over GF(2).

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use ldic_core::Search;
use ldic_field::Gf;
use ldic_formats::{ReadOptions, problem};
use ldic_graph::Digraph;
use rayon::prelude::*;

use crate::clock::{spell, timed};
use crate::digraphs::{Digraphs, MAX_ORDER};
use crate::markdown::{header, row};
use crate::memory::Peak;

/// For three to six vertices, from a brute force over nauty's lists that shares nothing with `ldic`.
const KNOWN: [&[usize]; 4] = [
    &[1, 9, 6],
    &[1, 56, 130, 31],
    &[1, 483, 5_327, 3_495, 302],
    &[1, 7_275, 485_246, 864_203, 178_235, 5_984],
];

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The number of vertices.
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u8).range(3..=i64::from(MAX_ORDER)))]
    size: u8,
    /// Read the digraphs in digraph6 from this file, or from standard input for -.
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    Peak::reset();
    let (ranks, time) = timed(|| match &arguments.from {
        Some(path) => ranks_of_list(path, arguments.size.into()),
        None => {
            let all = Digraphs::all(arguments.size);
            all.masks.par_iter().map(|&mask| rank(&all.digraph(mask))).collect()
        }
    });
    let (ranks, known) = (ranks?, KNOWN[usize::from(arguments.size) - 3]);
    println!("{}", header(0, &["Min-rank", "Digraphs", "Expected"]));
    let mut is_as_known = true;
    for (rank, expected) in (1..).zip(known) {
        let count = ranks.iter().filter(|&&other| other == rank).count();
        println!("{}", row(&[&rank, &count, expected]));
        is_as_known &= count == *expected;
    }
    println!(
        "\n{} digraphs in {} on {} cores, listing them included. Peak memory: {}.\n",
        ranks.len(),
        spell(time),
        ldic_core::threads::cores(),
        Peak::of_this_process()
    );
    ensure!(is_as_known, "these are not the counts of all digraphs on {} vertices", arguments.size);
    Ok(())
}

fn rank(digraph: &Digraph) -> Result<usize> {
    let found = ldic_bounds::minrank(digraph, &Gf::BINARY, &Search::default());
    ensure!(found.lower == found.upper, "the min-rank of {} is open", digraph.to_problem());
    Ok(found.upper)
}

fn ranks_of_list(path: &Path, size: usize) -> Result<Vec<usize>> {
    let text = if path == "-" { io::read_to_string(io::stdin()) } else { fs::read_to_string(path) };
    let text = text.with_context(|| format!("cannot read {}", path.display()))?;
    let mut options = ReadOptions::default();
    options.format = Some(problem::DIGRAPH6);
    let of_line = |line| {
        let digraph = ldic_formats::read(line, &options)?.problem.digraph()?;
        let order = digraph.order();
        ensure!(order == size, "there are {order} vertices, but --size is {size}");
        rank(&digraph)
    };
    let lines: Vec<_> = text.lines().collect();
    let filled = lines.par_iter().enumerate().filter(|(_, line)| !line.trim().is_empty());
    filled
        .map(|(index, line)| {
            of_line(line).with_context(|| format!("{}, line {}", path.display(), index + 1))
        })
        .collect()
}
