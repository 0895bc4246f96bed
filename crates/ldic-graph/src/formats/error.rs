use std::fmt;

use crate::ProblemError;

/// Why text is not a problem. It displays as one line, such as `line 3: row 2 has 2 entries, not 3`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    message: String,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    pub(super) fn at(line: usize, message: impl Into<String>) -> Self {
        Self::new(message).on(line)
    }

    /// For a limit that is met before the whole input has been counted.
    pub(super) fn too_many(things: &str, limit: usize) -> Self {
        Self::new(format!("the problem has more {things} than the limit of {limit}"))
    }

    pub(super) fn several_problems(line: usize) -> Self {
        Self::at(line, "a second problem starts here: use `ldic batch` for several, one a line")
    }

    /// The same error, placed on this line unless it has a place already.
    pub(super) fn on(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(super) fn advise(self, advice: &str) -> Self {
        Self { message: format!("{} ({advice})", self.message), ..self }
    }

    /// The line at fault, counted from one, if the fault is on one line.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause, without the line.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl From<ProblemError> for ReadError {
    fn from(error: ProblemError) -> Self {
        Self::new(error.to_string())
    }
}

/// The user's text, made short and safe enough for a one-line message.
pub(super) fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = characters.by_ref().take(40).collect();
    short.extend(characters.next().map(|_| '…'));
    short
}

/// The user's text, shortened and in quotes.
pub(super) fn excerpt(text: &str) -> String {
    format!("`{}`", shorten(text))
}

pub(super) fn unknown_name(kind: &str, name: &str, known: &[&str]) -> ReadError {
    let typed = shorten(name).to_lowercase();
    let scored = known.iter().map(|known| (strsim::jaro_winkler(&typed, known), known));
    let advice = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score > 0.75 => format!("did you mean `{nearest}`?"),
        _ => format!("choose from {}", known.join(", ")),
    };
    ReadError::new(format!("there is no {kind} called {}; {advice}", excerpt(name)))
}
