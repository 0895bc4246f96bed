//! The benchmarks. A suite is one module and one line of [`SUITES`].

mod codec;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

/// A suite's name, and the function that measures it and prints its tables.
type Suite = (&'static str, fn() -> Result<()>);

const SUITES: &[Suite] = &[("codec", codec::run)];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The suite to run. Without it, all are run.
    #[arg(value_parser = PossibleValuesParser::new(SUITES.iter().map(|suite| suite.0)))]
    suite: Option<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    for (name, measure) in SUITES {
        if arguments.suite.as_deref().is_none_or(|chosen| chosen == *name) {
            println!("# {name}\n");
            measure().with_context(|| format!("the {name} benchmark failed"))?;
        }
    }
    Ok(())
}
