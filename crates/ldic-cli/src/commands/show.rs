use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ldic_code::Document;

use crate::error::Failed;
use crate::input::{ProblemOptions, Source};
use crate::session::Session;
use crate::{batch, broadcast, check, export, output};

const EXAMPLES: &str = "\
Examples:
  ldic show network.csv
  ldic show \"(1|2,3),(2|3),(3|1)\" --to dot
  ldic show curve.json --corner 2 --to latex";

/// Print a problem, code, curve or broadcast file as it was understood
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Show {
    /// A file, - for standard input, the problem itself, or a family such as cycle:5
    input: PathBuf,
    /// Convert a problem (bar to dot), a code (latex to sage) or a curve (csv to svg)
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = export::formats())]
    to: Option<String>,
    /// Take the code at this corner of a curve, counting from 1
    #[arg(long, value_name = "K")]
    corner: Option<NonZeroUsize>,
    /// Write to this file: the format of --to, or else JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: ProblemOptions,
}

impl Show {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let format = self.to.as_deref().map(str::to_ascii_lowercase);
        ensure!(
            !session.json || format.as_deref().is_none_or(|format| format == "json"),
            "--json and --to ask for different formats"
        );
        let converts = self.to.is_some() || self.corner.is_some() || self.output.is_some();
        if broadcast::is_at(&self.input) {
            ensure!(!converts, "a broadcast file is shown only as text or with --json");
            return broadcast::show(&self.input, session);
        }
        let path = self.output.as_deref().or(self.to.is_some().then_some(Path::new("-")));
        let file = path.map(|path| session.outputs.claim(path, &[&self.input])).transpose()?;
        let document = if ProblemOptions::names_a_file(&self.input) {
            let mut source = Source::open(&self.input, session)?;
            if source.is_batch()? {
                let advice = "pick one line, as in: head -n 1 FILE | ldic show -";
                ensure!(
                    !converts && !session.json,
                    "{} holds many documents; {advice}",
                    source.name
                );
                return batch::list(source, session);
            }
            self.verified(source, session)?
        } else {
            Document::Problem(self.reading.read(&self.input, session)?)
        };
        let document = self.selected(document)?;
        let Some(file) = file else {
            let mut text = session.text();
            text.evidence = true;
            return session
                .print(&document, || text.document(&document) + &output::plot(&document));
        };
        file.write_text(&export::convert(&document, format.as_deref().unwrap_or("json"))?)?;
        if session.json { session.print(&document, String::new) } else { Ok(()) }
    }

    /// What is shown may go into a paper, so it is checked first.
    fn verified(&self, source: Source, session: &Session) -> Result<Document> {
        let name = source.name.clone();
        let document = self.reading.read_any(source)?;
        if !matches!(document, Document::Problem(_))
            && let Some(reason) = check::refutation(&document, false, &session.solver())?
        {
            bail!(Failed(format!("{name} is invalid: {reason}")));
        }
        Ok(document)
    }

    fn selected(&self, document: Document) -> Result<Document> {
        let Some(number) = self.corner else { return Ok(document) };
        let Document::Tradeoff(curve) = document else { bail!("--corner needs a curve") };
        let count = curve.upper.len();
        let corner = curve.upper.into_iter().nth(number.get() - 1);
        let corner = corner
            .with_context(|| format!("there is no corner {number}: the curve has {count}"))?;
        Ok(Document::Code(corner.code.into()))
    }
}
