use std::sync::Arc;

use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_graph::Message;

use crate::cuts::Cuts;
use crate::error::check_count;
use crate::kernel::Tables;
use crate::transform::Slices;
use crate::{Error, Place};

/// The most bytes in a message, and in all symbols together. Sums of offsets then cannot overflow.
const MAX_BYTES: u64 = 1 << 60;

/// A code and the lengths of its messages, which fix the length of every part and symbol.
///
/// A message of `L` bytes is cut into `M` parts of `⌈L/M⌉` bytes. With sizes or uneven parts, a part
/// of size `p` has `⌈p·u⌉` bytes instead, for the least `u` at which every message fits `u` times its
/// size. The last parts may be short or empty. A symbol is as long as its longest term, and shorter
/// terms count as padded with zeros. Clones share their memory.
#[derive(Clone, Debug)]
pub struct Layout {
    code: Arc<LinearCode>,
    message_lengths: Arc<[u64]>,
    symbol_lengths: Arc<[u64]>,
    cuts: Arc<Cuts>,
    tables: Tables,
}

impl Layout {
    /// Checks that the field is GF(2) or GF(256) and that there is a length for each message.
    ///
    /// Whether every receiver can decode is for `ldic-verify` to say.
    pub fn new(code: LinearCode, message_lengths: Vec<u64>) -> Result<Self, Error> {
        if !matches!(code.field().size(), 2 | 256) {
            return Err(Error::Field(code.field().size()));
        }
        check_count("messages", code.problem().message_count(), message_lengths.len())?;
        if message_lengths.iter().any(|&length| length > MAX_BYTES) {
            return Err(Error::TooLarge("a message"));
        }
        let cuts = Cuts::new(&code, &message_lengths)?;
        let longest =
            |terms: &Vec<Term>| terms.iter().map(|term| cuts.length(term)).max().unwrap_or(0);
        let symbol_lengths: Arc<[_]> = code.symbols().iter().map(longest).collect();
        if symbol_lengths.iter().fold(0, |sum, length| length.saturating_add(sum)) > MAX_BYTES {
            return Err(Error::TooLarge("the broadcast"));
        }
        Ok(Self {
            tables: Tables::new(code.field()),
            code: code.into(),
            message_lengths: message_lengths.into(),
            symbol_lengths,
            cuts: cuts.into(),
        })
    }

    /// The code.
    pub fn code(&self) -> &LinearCode {
        &self.code
    }

    /// The length of each message, in bytes.
    pub fn message_lengths(&self) -> &[u64] {
        &self.message_lengths
    }

    /// The length of each symbol, in bytes.
    pub fn symbol_lengths(&self) -> &[u64] {
        &self.symbol_lengths
    }

    pub(crate) fn tables(&self) -> &Tables {
        &self.tables
    }

    pub(crate) fn messages(&self) -> impl Iterator<Item = Message> + use<> {
        (0..self.message_lengths.len()).map(Message::new)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.symbol_lengths.len()).map(Symbol::new)
    }

    pub(crate) fn cuts(&self) -> &Cuts {
        &self.cuts
    }

    /// Checks a message's length and appends its parts.
    #[inline]
    pub(crate) fn cut<'a>(
        &self,
        message: Message,
        mut bytes: &'a [u8],
        parts: &mut Slices<&'a [u8]>,
    ) -> Result<(), Error> {
        self.check_message(message, bytes)?;
        for &length in self.cuts.lengths(message) {
            parts.push(bytes.split_off(..length as usize).unwrap_or_default());
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_message(&self, message: Message, bytes: &[u8]) -> Result<(), Error> {
        check_length(Place::Message(message), self.message_lengths[message.index()], bytes)
    }

    #[inline]
    pub(crate) fn check_symbol(&self, symbol: Symbol, bytes: &[u8]) -> Result<(), Error> {
        check_length(Place::Symbol(symbol), self.symbol_lengths[symbol.index()], bytes)
    }
}

impl PartialEq for Layout {
    fn eq(&self, other: &Self) -> bool {
        self.message_lengths == other.message_lengths && self.code == other.code
    }
}

impl Eq for Layout {}

#[inline]
fn check_length(place: Place, expected: u64, bytes: &[u8]) -> Result<(), Error> {
    let given = bytes.len() as u64;
    if given == expected { Ok(()) } else { Err(Error::Length { place, expected, given }) }
}
