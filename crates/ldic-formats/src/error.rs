use std::fmt;

use ldic_graph::ProblemError;

/// Why text is not a problem. It displays as one line, such as `line 3: row 2 has 2 entries, not 3`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    line: Option<usize>,
    message: String,
}

impl ReadError {
    /// A fault of the whole text.
    pub fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    /// A fault on this line.
    pub fn at(line: usize, message: impl Into<String>) -> Self {
        Self::new(message).on(line)
    }

    /// For a limit that is met before the whole input has been counted.
    pub(crate) fn too_many(things: &'static str, limit: usize) -> Self {
        ProblemError::TooMany { things, limit }.into()
    }

    pub(crate) fn several_problems(line: usize) -> Self {
        Self::at(line, "a second problem starts here: use `ldic batch` for several, one a line")
    }

    /// The same error, placed on this line unless it has a place already.
    pub(crate) fn on(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn advise(self, advice: &str) -> Self {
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
