//! Project automation, run as `cargo xtask`.

mod atlas;
mod bench;
mod clock;
mod digraphs;
mod known;
mod markdown;
mod memory;
mod paper;
mod shortest;
mod workers;

use clap::Parser;

/// Project automation.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Solve and verify every problem on a few receivers.
    Atlas(atlas::Arguments),
    /// Run one benchmark suite, or all of them.
    Bench(bench::Arguments),
    /// Compare the rates that are found and proven with those that the literature knows.
    Known(known::Arguments),
    /// Check every example, theorem and figure of the paper, and draw the figures.
    ReproducePaper(paper::Arguments),
    /// Find the least locality of a shortest scalar code for every small digraph.
    Shortest(shortest::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Atlas(arguments) => atlas::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Known(arguments) => known::run(&arguments),
        Task::ReproducePaper(arguments) => paper::run(&arguments),
        Task::Shortest(arguments) => shortest::run(&arguments),
    }
}
