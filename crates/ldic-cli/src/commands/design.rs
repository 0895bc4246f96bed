use anyhow::Result;

use crate::job::Job;
use crate::question::DesignQuestion;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic design cycle:5 --locality 8/5 -o code.json
  ldic design cycle:5 --rate 4 --max-subpackets 3 --field 256
  ldic design cycle:5 --localities 1,1,1,2,3 --max-subpackets 1
  ldic design cycle:3 --files a.bin b.bin c.bin --locality 1
  ldic design losses:20:50:0.1:1 --locality 1 --field 256

With no budget, design minimises the rate and then the locality.";

/// Find the code of least rate within a locality, or of least locality within a rate
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Design {
    #[command(flatten)]
    question: DesignQuestion,
    #[command(flatten)]
    job: Job,
}

impl Design {
    pub(crate) fn run(mut self, session: &Session) -> Result<()> {
        self.question.whole_parts = self.job.has_sizes_in_bytes();
        self.job.run(&self.question, session).map(drop)
    }
}
