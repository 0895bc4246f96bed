use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::job::Job;
use crate::question::TradeoffQuestion;
use crate::session::Session;
use crate::{export, output};

const EXAMPLES: &str = "\
Examples:
  ldic tradeoff \"(1|2),(2|3),(3|1)\"
  ldic tradeoff cycle:5 --measure avg -o curve.json --plot curve.svg";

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
        if let Some(path) = &self.plot {
            let is_another_kind = ["png", "pdf", "eps", "jpg", "jpeg", "tex"].iter().any(|kind| {
                path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
            });
            ensure!(
                !is_another_kind && !output::is_standard(path),
                "--plot writes an SVG file, so name it FILE.svg; ldic show --to has other forms"
            );
            self.job.check_also_writable(path)?;
        }
        let document = self.job.solve(&self.question, session)?;
        self.job.hand_over(&document, &session.text(), session)?;
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = export::convert(&document, "svg")?;
        output::write_file(path, |file| Ok(file.write_all(svg.as_bytes())?))
    }
}
