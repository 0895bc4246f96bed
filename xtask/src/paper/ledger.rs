//! The comparisons, printed as they are made.

use std::fmt::Display;
use std::io::{Write, stdout};

use anyhow::{Result, ensure};

#[derive(Default)]
pub(super) struct Ledger {
    checks: usize,
    mismatches: usize,
}

impl Ledger {
    /// An error, such as a code that does not verify, counts as a mismatch and ends the section.
    pub(super) fn section(
        &mut self,
        title: &str,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        writeln!(stdout(), "{title}")?;
        if let Err(error) = body(self) {
            self.record(false, "the section", &"expected: runs to its end", &format!("{error:#}"))?;
        }
        Ok(writeln!(stdout())?)
    }

    /// A value that the paper states, or that one of its formulas gives.
    pub(super) fn equal(
        &mut self,
        claim: &str,
        paper: impl Display,
        computed: impl Display,
    ) -> Result<()> {
        self.matches(claim, "paper", paper, computed)
    }

    /// A value with its `source`, which is never the library.
    pub(super) fn matches(
        &mut self,
        claim: &str,
        source: &str,
        expected: impl Display,
        computed: impl Display,
    ) -> Result<()> {
        let agrees = expected.to_string() == computed.to_string();
        self.record(agrees, claim, &format!("{source}: {expected}"), &computed)
    }

    pub(super) fn at_most<T: Display + PartialOrd>(
        &mut self,
        claim: &str,
        paper: T,
        computed: T,
    ) -> Result<()> {
        self.record(computed <= paper, claim, &format!("paper: at most {paper}"), &computed)
    }

    /// A claim about many cases, of which there must be at least one.
    pub(super) fn always<T>(
        &mut self,
        claim: &str,
        cases: impl IntoIterator<Item = T>,
        mut holds: impl FnMut(T) -> Result<bool>,
    ) -> Result<()> {
        let (mut held, mut total) = (0, 0);
        for case in cases {
            held += usize::from(holds(case)?);
            total += 1;
        }
        self.record(
            held == total && total > 0,
            claim,
            &"expected: always",
            &format!("in {held} of {total} cases"),
        )
    }

    fn record(
        &mut self,
        agrees: bool,
        claim: &str,
        expected: &dyn Display,
        computed: &dyn Display,
    ) -> Result<()> {
        self.checks += 1;
        self.mismatches += usize::from(!agrees);
        let verdict = if agrees { "ok" } else { "MISMATCH" };
        writeln!(stdout(), "  {verdict:<8}  {claim}")?;
        Ok(writeln!(stdout(), "{:14}{expected}   computed: {computed}", "")?)
    }

    pub(super) fn close(self) -> Result<()> {
        let Self { checks, mismatches } = self;
        ensure!(mismatches == 0, "{mismatches} of {checks} checks disagree with the paper");
        Ok(writeln!(stdout(), "All {checks} checks agree with the paper.")?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_mismatch_fails_the_run() -> Result<()> {
        let mut ledger = Ledger::default();
        ledger.equal("equal", 1, "1")?;
        ledger.equal("unequal", 1, 2)?;
        ledger.at_most("too large", 1, 2)?;
        ledger.always("sometimes", [true, false], Ok)?;
        ledger.always("no cases", [], Ok)?;
        ledger.section("broken", |_| anyhow::bail!("no code"))?;
        assert_eq!(
            ledger.close().unwrap_err().to_string(),
            "5 of 6 checks disagree with the paper"
        );
        Ok(())
    }
}
