use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::export;
use crate::job::Job;
use crate::output::{self, Output};
use crate::question::TradeoffQuestion;
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic tradeoff \"(1|2),(2|3),(3|1)\"
  ldic tradeoff cycle:5 --measure avg -o curve.json --plot curve.svg
  ldic tradeoff circulant:7:1,3 --max-subpackets 1
  ldic tradeoff caching:4:1:1,1,2,2";

/// Find the least rate at every locality, with a code at each corner and a proof
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Tradeoff {
    #[command(flatten)]
    question: TradeoffQuestion,
    /// Draw the curve in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
}

impl Tradeoff {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let plot = self.plot.as_deref().map(|path| self.claim_plot(path, session)).transpose()?;
        let document = self.job.run(&self.question, session)?;
        plot.map_or(Ok(()), |plot| plot.write_text(&export::convert(&document, "svg")?))
    }

    fn claim_plot(&self, path: &Path, session: &Session) -> Result<Output> {
        let is_another_kind = ["png", "pdf", "eps", "jpg", "jpeg", "tex"].iter().any(|kind| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
        });
        ensure!(
            !is_another_kind && !output::is_standard(path),
            "--plot writes an SVG file, so name it FILE.svg; ldic show --to has other forms"
        );
        session.output_beside_json(path, &self.job.inputs())?.probed()
    }
}
