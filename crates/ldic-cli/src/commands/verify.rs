use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ldic::Fields;
use ldic_code::{CodeDocument, Document, LinearCode};
use ldic_field::Gf;
use ldic_graph::Search;
use ldic_verify::Failure;

use crate::input::{Parsed, ProblemOptions, Source};
use crate::session::Session;
use crate::verdict::{self, Verdict};
use crate::{batch, broadcast, check, question};

const EXAMPLES: &str = "\
Examples:
  ldic verify code.json --exhaustive
  ldic verify --problem cycle:3 --code \"x1+x2, x1+x3\"
  ldic verify --problem cycle:3 --code \"x1 + 2*x2, x2 - x3\" --field 3 -o code.json";

/// Check a code, curve, bounds or batch file, or a code of your own
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Verify {
    /// A document that ldic wrote, or - for standard input
    #[arg(required_unless_present_any = ["problem", "code"])]
    #[arg(conflicts_with_all = ["problem", "code", "field", "output", "ProblemOptions"])]
    file: Option<PathBuf>,
    /// Also encode every tuple of messages, up to 2^26 of them
    #[arg(long)]
    exhaustive: bool,
    /// The problem that --code is for
    #[arg(long, requires = "code")]
    problem: Option<PathBuf>,
    /// Symbols such as "x1+x2, 2*x1-x3" (`x1[2]` is part 2 of message 1), or a file of them
    #[arg(long, requires = "problem", value_name = "SYMBOLS", allow_hyphen_values = true)]
    code: Option<String>,
    /// The order of the field of --code [default: 2]
    #[arg(long, value_name = "Q", value_parser = question::field)]
    field: Option<Gf>,
    /// Write --code, with the queries found, as a code document
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: ProblemOptions,
}

impl Verify {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match (&self.file, &self.problem, &self.code) {
            (Some(path), ..) => self.file(path, session),
            (None, Some(problem), Some(symbols)) => self.own_code(problem, symbols, session),
            _ => bail!("give a file, or both --problem and --code"),
        }
    }

    fn file(&self, path: &Path, session: &Session) -> Result<()> {
        ensure!(
            !broadcast::is_at(path),
            "{} is a broadcast file, which decode checks as it reads",
            path.display()
        );
        let mut source = Source::open(path, session)?;
        if source.is_batch()? {
            return batch::verify(source, self.exhaustive, session);
        }
        let Parsed { document, skipped } = source.document()?;
        let mut verdict = match check::refutation(&document, self.exhaustive, &session.solver())? {
            None => Verdict::accepting(&document),
            reason => Verdict::new(reason),
        };
        verdict.skipped = skipped;
        verdict.print(session, || verdict::summary(&document, self.exhaustive))
    }

    fn own_code(&self, problem: &Path, symbols: &str, session: &Session) -> Result<()> {
        let claim = |path| session.outputs.claim(path, &[problem, Path::new(symbols)])?.probed();
        let file = self.output.as_deref().map(claim).transpose()?;
        let code = self.read_code(problem, symbols, session)?;
        let refutation = |document: &Document, exhaustive| {
            check::refutation(document, exhaustive, &session.solver())
        };
        let given = Document::Code(CodeDocument::new(code.clone()).into());
        if let reason @ Some(_) = refutation(&given, false)? {
            return Verdict::new(reason).print(session, String::new);
        }
        let solver = session.solver().with_fields(Fields::Any);
        let found = session.searching(&solver, || solver.smallest_queries(code));
        let (sparsest, is_smallest) = found.map_err(question::classified)?;
        let (code, document) = (sparsest.code.clone(), Document::Code(sparsest.into()));
        if self.exhaustive
            && let reason @ Some(_) = refutation(&document, true)?
        {
            return Verdict::new(reason).print(session, String::new);
        }
        file.map_or(Ok(()), |file| file.write_json(&document))?;
        // The verdict stands even where there is nothing to compare with, or nobody to tell.
        let compare = || session.searching(&solver, || solver.compare(&code)).ok();
        let best_known = (!session.outputs.include_stdout()).then(compare).flatten();
        let mut verdict = Verdict::accepting(&document);
        (verdict.smallest_queries, verdict.best_known) = (Some(is_smallest), best_known.clone());
        verdict.print(session, || {
            let queries = if is_smallest {
                "No receiver can decode from fewer of these symbols."
            } else {
                "The search ended early, so a receiver may be able to read less."
            };
            let comparison = best_known.map(|best| verdict::comparison(&code, &best));
            let exhaustion = verdict::exhaustion(&document, self.exhaustive);
            let (text, comparison) =
                (session.text().document(&document), comparison.unwrap_or_default());
            format!("{text}\n{queries}\n{comparison}{exhaustion}")
        })
    }

    fn read_code(&self, problem: &Path, symbols: &str, session: &Session) -> Result<LinearCode> {
        let problem = self.reading.read(problem, session)?;
        let field = self.field.clone().unwrap_or(Gf::BINARY);
        let parse = |text: &str| Ok(LinearCode::from_notation(problem, field, text)?);
        let code = if ProblemOptions::names_a_file(Path::new(symbols)) {
            Source::open(Path::new(symbols), session)?.parse(parse)?
        } else {
            parse(symbols).context("--code")?
        };
        // With no time at all, the exhaustive check says only whether the code is too large.
        let no_time = Search::default().with_time_limit(Default::default());
        if self.exhaustive
            && let Err(failure @ Failure::TooLarge(_)) = ldic_verify::exhaustively(&code, &no_time)
        {
            return Err(check::no_verdict(&failure));
        }
        Ok(code)
    }
}
