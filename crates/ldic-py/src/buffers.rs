//! Python's memory as slices, so that bytes are coded where they lie.

#![expect(unsafe_code, reason = "PyO3 has no safe way to lend a buffer without the lock")]

use std::slice;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyBufferError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The bytes of a contiguous buffer.
pub(crate) struct Input(PyBuffer<u8>);

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(&object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyBufferError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(buffer))
    }
}

impl AsRef<[u8]> for Input {
    fn as_ref(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: The buffer is contiguous, and its owner can neither free nor resize it while
            // it is held. As with `hashlib`, the caller must not write to it from another thread.
            length => unsafe { slice::from_raw_parts(self.0.buf_ptr().cast(), length) },
        }
    }
}

/// New `bytes` objects of these lengths, which `fill` writes without the interpreter lock.
pub(crate) fn filled<'py>(
    py: Python<'py>,
    lengths: impl Iterator<Item = u64>,
    fill: impl FnOnce(&mut [&mut [u8]]) -> PyResult<()> + Send,
) -> PyResult<Vec<Bound<'py, PyBytes>>> {
    // `bytes(n)` takes zeroed pages from the system, where `PyBytes::new_with` would write them.
    let zeroed = |length| Ok(py.get_type::<PyBytes>().call1((length,))?.cast_into::<PyBytes>()?);
    let objects: Vec<_> = lengths.map(zeroed).collect::<PyResult<_>>()?;
    let contents = |object: &Bound<'py, PyBytes>| {
        let length = object.as_bytes().len();
        // SAFETY: The object outlives the slice. It is new and nobody else has seen it, unless it
        // is the shared empty one, of which no byte is lent.
        unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast(), length) }
    };
    let mut slices: Vec<&mut [u8]> = objects.iter().map(contents).collect();
    py.detach(|| fill(&mut slices))?;
    Ok(objects)
}
