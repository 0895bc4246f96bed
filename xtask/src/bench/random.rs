//! A grid of random problems.

use anyhow::{Context, Result};
use itertools::iproduct;
use ldic_graph::Problem;

#[derive(clap::Args)]
pub(super) struct Draws {
    /// The probabilities that a receiver knows a message.
    #[arg(long, value_name = "P,...", value_delimiter = ',', default_value = "0.2,0.5,0.8")]
    densities: Vec<f64>,
    /// The seeds of the problems.
    #[arg(long, value_name = "SEED,...", value_delimiter = ',', default_value = "1")]
    seeds: Vec<u64>,
}

impl Draws {
    /// Each problem with the name of its family.
    pub(super) fn problems(&self, sizes: &[usize]) -> Result<Vec<(String, Problem)>> {
        let draw = |(size, density, seed)| {
            let name = format!("random:{size}:{density}:{seed}");
            Ok((name.clone(), name.parse().context(name)?))
        };
        iproduct!(sizes, &self.densities, &self.seeds).map(draw).collect()
    }
}
