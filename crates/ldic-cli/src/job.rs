//! What `bounds`, `tradeoff` and `design` share: read a problem, search, check, and hand over.

use std::path::{Path, PathBuf};

use anyhow::Result;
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
    pub(crate) fn problem(&self) -> &Path {
        &self.problem
    }

    /// Writes and prints the verified answer, as good as the time limit and Ctrl-C allow.
    pub(crate) fn run(
        &self,
        question: &impl Question,
        text: &Text,
        session: &Session,
    ) -> Result<Document> {
        let claim = |path| session.outputs.claim(path, &[&self.problem])?.probed();
        let file = self.output.as_deref().map(claim).transpose()?;
        let document = self.solve(question, session)?;
        file.map_or(Ok(()), |file| file.write_json(&document))?;
        session.print(&document, || text.document(&document) + &output::plot(&document))?;
        Ok(document)
    }

    fn solve(&self, question: &impl Question, session: &Session) -> Result<Document> {
        let problem = self.reading.read(&self.problem, session)?;
        let clock = session.clock();
        let search = clock.search(&problem);
        let found = session.searching(&search, || question.answer(&problem, &search))??;
        let check = clock.check_after(&search, &problem);
        progress::during("checking".into(), || accept(found, &check, |warning| warn(warning)))
    }
}
