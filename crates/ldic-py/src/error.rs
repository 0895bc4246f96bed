//! The package's exceptions.

use std::fmt::Display;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(ldic, InputError, PyValueError, "An argument, a text or a file is at fault.");
create_exception!(
    ldic,
    NoAnswerError,
    PyRuntimeError,
    "A search found no code that meets the goal, or a check reached no verdict."
);

pub(crate) fn bad_input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub(crate) fn no_answer(cause: impl Display) -> PyErr {
    NoAnswerError::new_err(cause.to_string())
}

pub(crate) fn classified(error: ldic::Error) -> PyErr {
    if error.is_bad_input() { bad_input(error) } else { no_answer(error) }
}
