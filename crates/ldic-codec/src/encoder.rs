use ldic_code::{Code, Term};

use crate::error::check_count;
use crate::plan::Row;
use crate::transform::{Slices, Transform};
use crate::{Error, Layout};

/// Computes the symbols of messages that are in memory. Make it once and use it many times.
#[derive(Clone, Debug)]
pub struct Encoder<'a> {
    layout: &'a Layout,
    transform: Transform,
}

impl<'a> Encoder<'a> {
    /// The encoder for messages of the layout's lengths.
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, transform: Transform::new(&rows(layout), layout.tables()) }
    }

    /// Every symbol, from every message in order.
    pub fn encode(&self, messages: &[impl AsRef<[u8]>]) -> Result<Vec<Vec<u8>>, Error> {
        let mut parts = Slices::new();
        self.cut(messages, &mut parts)?;
        let lengths = self.layout.symbol_lengths().iter();
        let mut symbols: Vec<_> = lengths.map(|&length| vec![0; length as usize]).collect();
        self.fill(&parts, &mut symbols)?;
        Ok(symbols)
    }

    /// [`encode`](Self::encode) into buffers of the layout's [lengths](Layout::symbol_lengths).
    pub fn encode_into(
        &self,
        messages: &[impl AsRef<[u8]>],
        symbols: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        let mut parts = Slices::new();
        self.cut(messages, &mut parts)?;
        self.fill(&parts, symbols)
    }

    fn cut<'m>(
        &self,
        messages: &'m [impl AsRef<[u8]>],
        parts: &mut Slices<&'m [u8]>,
    ) -> Result<(), Error> {
        check_count("messages", self.layout.message_lengths().len(), messages.len())?;
        for (message, bytes) in self.layout.messages().zip(messages) {
            self.layout.cut(message, bytes.as_ref(), parts)?;
        }
        Ok(())
    }

    fn fill(&self, parts: &[&[u8]], symbols: &mut [impl AsMut<[u8]>]) -> Result<(), Error> {
        check_count("symbols", self.layout.code().length(), symbols.len())?;
        let mut outputs = Slices::new();
        for (symbol, bytes) in self.layout.symbols().zip(symbols.iter_mut().map(AsMut::as_mut)) {
            self.layout.check_symbol(symbol, bytes)?;
            outputs.push(bytes);
        }
        self.transform.apply(parts, &mut outputs);
        Ok(())
    }
}

/// Each symbol as a row over the parts of all messages.
pub(crate) fn rows(layout: &Layout) -> Vec<Row> {
    let entry = |term: &Term| (layout.cuts().number(term), term.coefficient as u8);
    layout.code().symbols().iter().map(|terms| terms.iter().map(entry).collect()).collect()
}
