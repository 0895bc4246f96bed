use anyhow::Result;

use crate::job::Job;
use crate::question::BoundsQuestion;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic bounds undirected-cycle:5
  ldic bounds --interference myciel4.col --only chromatic,fractional-chromatic";

/// Compute MAIS, the chromatic numbers, the min-rank and the best rate, each with its witness
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Bounds {
    #[command(flatten)]
    question: BoundsQuestion,
    #[command(flatten)]
    job: Job,
}

impl Bounds {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        self.job.run(&self.question, session).map(drop)
    }
}
