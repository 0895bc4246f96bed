//! The binary min-rank of random digraphs, against the factorisation encoding on CaDiCaL.

use std::time::Duration;

use anyhow::Result;
use ldic_code::Quantity;

use super::peers::{self, Peers};
use super::race::Race;
use super::random::Draws;
use crate::clock;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The numbers of vertices.
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "10,12,14,16,18,20")]
    sizes: Vec<usize>,
    #[command(flatten)]
    draws: Draws,
    /// The seconds that either side has for each digraph.
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = clock::parse_limit)]
    time_limit: Duration,
    #[command(flatten)]
    peers: peers::Arguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let problems = arguments.draws.problems(&arguments.sizes)?;
    let race =
        Race { quantity: Quantity::Minrank, peers: &["CaDiCaL"], limit: arguments.time_limit };
    race.run(&problems, &Peers::install(&arguments.peers)?).map(drop)
}
