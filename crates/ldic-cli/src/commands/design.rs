use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use ldic::{Answer, Budget, Document, Fields, Goal, Problem, Rational, Request, Solver};

use crate::job::Job;
use crate::question::{self, Question};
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

#[derive(clap::Args)]
struct DesignQuestion {
    /// No receiver reads more than R times what it wants
    #[arg(long, value_name = "R", group = "budget", allow_negative_numbers = true)]
    locality: Option<Rational>,
    /// The receivers read at most R times what they want, on average
    #[arg(long, value_name = "R", group = "budget", allow_negative_numbers = true)]
    avg_locality: Option<Rational>,
    /// A limit for each receiver
    #[arg(long, value_name = "R1,...,RN", group = "budget", value_delimiter = ',')]
    localities: Vec<Rational>,
    /// The broadcast is at most B long, where a message without a size is 1
    #[arg(long, value_name = "B", group = "budget", allow_negative_numbers = true, value_parser = rate)]
    rate: Option<Rational>,
    /// The order of the field, or any; encode takes codes over 2 and 256 [default: 2]
    #[arg(long, value_name = "Q", value_parser = question::fields)]
    field: Option<Fields>,
    /// Cut each message into at most M parts [default: 4096; 64 past 16 receivers, unless optimal]
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u32).range(1..))]
    max_subpackets: Option<u32>,
    /// Allow parts of different sizes, also for a problem without sizes
    #[arg(long)]
    uneven_parts: bool,
    #[arg(skip)]
    whole_parts: bool,
    /// Use only this construction
    #[arg(long, value_name = "NAME", value_parser = schemes())]
    scheme: Option<String>,
}

fn rate(text: &str) -> Result<Rational> {
    let rate: Rational = text.parse()?;
    anyhow::ensure!(rate > Rational::ZERO, "a rate is above 0");
    Ok(rate)
}

fn schemes() -> PossibleValuesParser {
    let schemes = Solver::new().schemes().into_iter();
    PossibleValuesParser::new(schemes.map(|(name, summary)| PossibleValue::new(name).help(summary)))
}

impl DesignQuestion {
    fn goal(&self) -> Goal {
        if let Some(rate) = &self.rate {
            return Goal::LeastLocality(rate.clone());
        }
        Goal::LeastRate(match (&self.locality, &self.avg_locality, &self.localities[..]) {
            (Some(limit), ..) => Budget::Max(limit.clone()),
            (_, Some(limit), _) => Budget::Average(limit.clone()),
            (.., []) => Budget::Unlimited,
            (.., limits) => Budget::Each(limits.to_vec()),
        })
    }
}

impl Question for DesignQuestion {
    fn answer(&self, solver: Solver, problem: &Problem) -> Result<Answer<Document>> {
        let mut request = Request::new(self.goal());
        request.max_subpackets = self.max_subpackets.map(|parts| parts as usize);
        request.scheme = self.scheme.clone();
        (request.uneven_parts, request.whole_parts) = (self.uneven_parts, self.whole_parts);
        let solver = solver.with_fields(self.field.clone().unwrap_or_default());
        let answer = solver.design(problem, &request).map_err(question::classified)?;
        Ok(answer.map(|code| Document::Code(code.into())))
    }
}

impl Design {
    pub(crate) fn run(mut self, session: &Session) -> Result<()> {
        self.question.whole_parts = self.job.has_sizes_in_bytes();
        let mut text = session.text();
        text.target_rate.clone_from(&self.question.rate);
        self.job.run(&self.question, &text, session).map(drop)
    }
}
