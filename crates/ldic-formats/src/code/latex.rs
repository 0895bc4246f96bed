//! Reading a code from LaTeX: the sums of an aligned display, and what `ldic` writes above them.

use itertools::Itertools;
use ldic_code::{SumReader, Term};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Problem;

const DISPLAYS: [&str; 4] = ["align", "aligned", "gather", "eqnarray"];

/// Commands that only space or number a display.
const SPACING: [&str; 10] =
    ["&", "{}", "\\qquad", "\\quad", "\\,", "\\;", "\\!", "~", "\\nonumber", "\\notag"];

// The phrases of `ldic_render::latex`, whose tests read back what it writes.
const FIELD: &str = "This code over $\\mathrm{GF}(";
const MODULUS: &str = "modulo that of ";
const DECODING: &str = "The receivers decode as follows.";

/// LaTeX up to where the receivers decode, on one line and without its comments.
pub(crate) struct Page {
    text: String,
}

impl Page {
    /// `None` unless the text has a display of equations.
    pub(crate) fn new(text: &str) -> Option<Self> {
        let lines = text.split(['\n', '\r']).map(|line| line.split('%').next().unwrap_or_default());
        let mut text = lines.flat_map(str::split_whitespace).join(" ");
        text.truncate(text.find(DECODING).unwrap_or(text.len()));
        let page = Self { text };
        let has_sums = page.displays().next().is_some() && !page.text.contains("matrix}");
        has_sums.then_some(page)
    }

    /// What follows the opening of each display.
    fn displays(&self) -> impl Iterator<Item = &str> {
        let environments =
            self.text.split("\\begin{").skip(1).filter_map(|opening| opening.split_once('}'));
        environments
            .filter(|(name, _)| DISPLAYS.contains(&name.trim_end_matches('*')))
            .map(|split| split.1)
    }

    fn number_after(&self, phrase: &str) -> Option<u64> {
        self.text.split_once(phrase)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    }

    /// The field that the page names, if `ldic` wrote it.
    pub(crate) fn field(&self) -> Result<Option<Gf>, String> {
        let modulus = self.number_after(MODULUS);
        let field = |order| {
            modulus.map_or_else(|| Gf::new(order), |modulus| Gf::with_modulus(order, modulus))
        };
        self.number_after(FIELD).map(field).transpose().map_err(|error| error.to_string())
    }

    fn reader<'a>(&self, problem: &'a Problem, field: &'a Gf, text: &'a str) -> SumReader<'a> {
        let mut reader = SumReader::new(problem, field, text);
        reader.is_exported_latex = self.text.contains(FIELD);
        reader
    }

    pub(crate) fn symbols(&self, problem: &Problem, field: &Gf) -> Result<Vec<Vec<Term>>, String> {
        let mut sums = String::new();
        for display in self.displays() {
            let (body, _) = display.split_once("\\end{").ok_or("a display has no \\end")?;
            let body =
                SPACING.iter().fold(body.replace("\\\\", "\n"), |body, own| body.replace(own, " "));
            for row in body.lines().map(|row| row.trim().trim_end_matches('.')) {
                // Among named symbols, a row that starts with a sign goes on with the one above.
                let goes_on =
                    sums.contains('=') && row.starts_with(['+', '-']) || row.starts_with("\\oplus");
                sums.extend([if goes_on { " " } else { "\n" }, row]);
            }
        }
        self.reader(problem, field, &sums).symbols()
    }

    /// The sizes of each message's parts, if the page lists them as `$|x_{1,2}| = 1/2$`.
    pub(crate) fn parts(
        &self,
        problem: &Problem,
        field: &Gf,
    ) -> Result<Option<Vec<Vec<Rational>>>, String> {
        if !self.text.contains(FIELD) || !self.text.contains("$|") {
            return Ok(None);
        }
        let mut parts = vec![Vec::new(); problem.message_count()];
        let equations =
            self.text.split('$').filter_map(|formula| formula.strip_prefix('|')?.split_once("| ="));
        for (name, size) in equations {
            let place = |cause: String| format!("the size of {name}: {cause}");
            let term = self.reader(problem, field, name).lone_term().map_err(place)?;
            let sizes = &mut parts[term.message.index()];
            if term.part as usize != sizes.len() {
                return Err(place("the parts of a message must be listed in order".into()));
            }
            sizes.push(size.trim().parse::<Rational>().map_err(|error| place(error.to_string()))?);
        }
        Ok(Some(parts))
    }
}
