//! What `bounds`, `tradeoff` and `design` share: read a problem, search, check, and hand over.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ldic_code::Document;
use ldic_render::Text;

use crate::accept::accept;
use crate::error::warn;
use crate::input::ProblemOptions;
use crate::question::Question;
use crate::session::Session;
use crate::{output, progress};

#[derive(clap::Args)]
pub(crate) struct Job {
    /// A file, - for standard input, the problem itself, or a family such as cycle:5
    problem: PathBuf,
    /// Write the JSON document to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: ProblemOptions,
}

impl Job {
    /// Checks a second file that the command will write.
    pub(crate) fn check_also_writable(&self, path: &Path) -> Result<()> {
        let absolute = |path: &Path| std::path::absolute(path).ok();
        let clashes = |output: &Path| {
            absolute(output) == absolute(path)
                || output::is_same_file(output, path) && path.is_file()
        };
        ensure!(
            !self.output.as_deref().is_some_and(clashes),
            "{} is given for two outputs",
            path.display()
        );
        output::check_destinations([path], &[&self.problem])
    }

    /// The verified answer, as good as the time limit and Ctrl-C allow.
    pub(crate) fn solve(&self, question: &impl Question, session: &Session) -> Result<Document> {
        output::check_destinations(self.output.as_deref(), &[&self.problem])?;
        let problem = self.reading.read(&self.problem, session)?;
        let clock = session.clock();
        let search = clock.search(&problem);
        let found = session.searching(&search, || question.answer(&problem, &search))??;
        let check = clock.check_after(&search, &problem);
        progress::during("checking".into(), || accept(found, &check, |warning| warn(warning)))
    }

    pub(crate) fn hand_over(
        &self,
        document: &Document,
        text: &Text,
        session: &Session,
    ) -> Result<()> {
        if let Some(path) = &self.output {
            output::write_json(path, document)?;
            if output::is_standard(path) {
                return Ok(());
            }
        }
        session.print(document, || text.document(document) + &output::plot(document))
    }
}
