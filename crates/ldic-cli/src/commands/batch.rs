use anyhow::Result;

use crate::batch::Sweep;
use crate::question::{BoundsQuestion, DesignQuestion, TradeoffQuestion};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic batch tradeoff digraphs5.d6 -o curves.jsonl
  ldic batch bounds digraphs6.d6 --only minrank --shard 2/8 -o part2.jsonl
  ldic batch design cycle:3..20 --locality 3/2 -o codes.jsonl
  ldic show curves.jsonl --to csv

The same command resumes a run that was interrupted or killed.";

/// Solve one problem a line, and write one JSON document a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Batch {
    #[command(subcommand)]
    command: Each,
}

#[derive(clap::Subcommand)]
enum Each {
    /// The curve of each problem
    #[command(after_help = EXAMPLES)]
    Tradeoff {
        #[command(flatten)]
        question: TradeoffQuestion,
        #[command(flatten)]
        sweep: Sweep,
    },
    /// The bounds of each problem
    #[command(after_help = EXAMPLES)]
    Bounds {
        #[command(flatten)]
        question: BoundsQuestion,
        #[command(flatten)]
        sweep: Sweep,
    },
    /// A code for each problem
    #[command(after_help = EXAMPLES)]
    Design {
        #[command(flatten)]
        question: DesignQuestion,
        #[command(flatten)]
        sweep: Sweep,
    },
}

impl Batch {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match self.command {
            Each::Tradeoff { question, sweep } => sweep.run(question, session),
            Each::Design { question, sweep } => sweep.run(question, session),
            Each::Bounds { question, sweep } => sweep.run(question, session),
        }
    }
}
