//! Encoding and decoding buffers.

use ldic_code::Code;
use ldic_codec::{Encoder, JointDecoder, Layout, Manifest};
use ldic_graph::Receiver;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffers::{Input, filled};
use crate::document::Document;
use crate::error::bad_input;

/// Every symbol and the header, from every message.
#[pyfunction]
pub(crate) fn encode<'py>(
    py: Python<'py>,
    code: &Document,
    messages: Vec<Input>,
) -> PyResult<(Vec<Bound<'py, PyBytes>>, Vec<u8>)> {
    let lengths = messages.iter().map(|message| message.as_ref().len() as u64).collect();
    let layout = Layout::new(code.code()?.clone(), lengths).map_err(bad_input)?;
    let mut header = Vec::new();
    let symbols = filled(py, layout.symbol_lengths().iter().copied(), |symbols| {
        Encoder::new(&layout).encode_into(&messages, symbols).map_err(bad_input)?;
        header = Manifest::new(&messages, symbols).to_bytes();
        Ok(())
    })?;
    Ok((symbols, header))
}

/// Every message that the receiver wants. `symbol` and `known` give the buffer for an index, and
/// are asked only for what the decoder uses. It needs the `header` or the `lengths`.
#[pyfunction]
pub(crate) fn decode<'py>(
    py: Python<'py>,
    code: &Document,
    header: Option<&[u8]>,
    lengths: Option<Vec<u64>>,
    receiver: usize,
    symbol: &Bound<'py, PyAny>,
    known: &Bound<'py, PyAny>,
) -> PyResult<Vec<Bound<'py, PyBytes>>> {
    let code = code.code()?;
    let manifest = header.map(|header| Manifest::from_bytes(header, code));
    let manifest = manifest.transpose().map_err(bad_input)?;
    let lengths = lengths.or_else(|| Some(manifest.as_ref()?.lengths().to_vec()));
    let layout = Layout::new(code.clone(), lengths.unwrap_or_default()).map_err(bad_input)?;
    let demand = layout.code().problem().demands().get(receiver);
    let wants = demand.ok_or_else(|| bad_input("there is no such receiver"))?.wants();
    let decoder = py.detach(|| JointDecoder::new(&layout, Receiver::new(receiver), wants));
    let decoder = decoder.map_err(bad_input)?;
    let symbols = fetched(symbol, decoder.symbols().iter().map(|used| used.index()))?;
    let known = fetched(known, decoder.side_information().iter().map(|used| used.index()))?;
    let lengths = wants.iter().map(|wanted| layout.message_lengths()[wanted.index()]);
    filled(py, lengths, |messages| {
        let decoded = match &manifest {
            Some(manifest) => manifest.decode(&decoder, &symbols, &known),
            None => decoder.decode(&symbols, &known),
        };
        let decoded = decoded.map_err(bad_input)?;
        messages.iter_mut().zip(decoded).for_each(|(into, bytes)| into.copy_from_slice(&bytes));
        Ok(())
    })
}

fn fetched(fetch: &Bound<'_, PyAny>, indices: impl Iterator<Item = usize>) -> PyResult<Vec<Input>> {
    indices.map(|index| fetch.call1((index,))?.extract()).collect()
}
