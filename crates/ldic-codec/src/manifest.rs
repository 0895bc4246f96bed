//! The lengths and checksums that travel beside the symbols on a transport of your own.

use ldic_code::{Code, LinearCode, Symbol};
use ldic_graph::Message;

use crate::checksum::hash;
use crate::{Error, JointDecoder, Place};

/// The first word, whose last byte is the version.
const MAGIC: u64 = u64::from_le_bytes(*b"\x89LDICMF\x01");

/// The length of each message, and the checksum of each message and each symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Manifest {
    lengths: Vec<u64>,
    messages: Vec<u64>,
    symbols: Vec<u64>,
}

impl Manifest {
    /// That of these messages and the symbols that they were encoded as.
    pub fn new(messages: &[impl AsRef<[u8]>], symbols: &[impl AsRef<[u8]>]) -> Self {
        Self {
            lengths: messages.iter().map(|message| message.as_ref().len() as u64).collect(),
            messages: messages.iter().map(|message| hash(message.as_ref())).collect(),
            symbols: symbols.iter().map(|symbol| hash(symbol.as_ref())).collect(),
        }
    }

    /// The form in which it is sent: 16 bytes for each message, 8 for each symbol, and 16 more.
    pub fn to_bytes(&self) -> Vec<u8> {
        let words = [&[MAGIC][..], &self.lengths, &self.messages, &self.symbols].concat();
        let mut bytes: Vec<_> = words.into_iter().flat_map(u64::to_le_bytes).collect();
        bytes.extend(hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the manifest of an encoding with this code.
    pub fn from_bytes(bytes: &[u8], code: &LinearCode) -> Result<Self, Error> {
        let (body, _) = (bytes.split_last_chunk())
            .filter(|(body, sum)| hash(body) == u64::from_le_bytes(**sum))
            .ok_or(Error::Damaged(Place::Header))?;
        let words: Vec<_> = body.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        let count = code.problem().message_count();
        match &words[..] {
            [MAGIC, rest @ ..] if rest.len() == 2 * count + code.length() => Ok(Self {
                lengths: rest[..count].to_vec(),
                messages: rest[count..2 * count].to_vec(),
                symbols: rest[2 * count..].to_vec(),
            }),
            _ => Err(Error::Malformed("it is for another code, or from a later release".into())),
        }
    }

    /// The length of each message, for a [`Layout`](crate::Layout).
    pub fn lengths(&self) -> &[u64] {
        &self.lengths
    }

    /// Decodes as [`JointDecoder::decode`] does, and checks all that goes in and comes out.
    pub fn decode(
        &self,
        decoder: &JointDecoder,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
    ) -> Result<Vec<Vec<u8>>, Error> {
        let decoded = decoder.decode(symbols, side_information)?;
        let is_intact = |(symbol, bytes): &(&Symbol, &[u8])| {
            self.symbols.get(symbol.index()) == Some(&hash(bytes))
        };
        let mut read = decoder.symbols().iter().zip(symbols.iter().map(AsRef::as_ref));
        if let Some((&symbol, _)) = read.find(|entry| !is_intact(entry)) {
            Err(Error::Damaged(Place::Symbol(symbol)))
        } else if let Some(message) = self.misfit(decoder.side_information(), side_information) {
            Err(Error::Stale(message))
        } else if self.misfit(decoder.messages(), &decoded).is_some() {
            Err(Error::OtherLayout)
        } else {
            Ok(decoded)
        }
    }

    /// The first of these messages whose bytes are not those that were encoded.
    fn misfit(&self, messages: &[Message], bytes: &[impl AsRef<[u8]>]) -> Option<Message> {
        let mut given = messages.iter().zip(bytes.iter().map(|bytes| hash(bytes.as_ref())));
        given
            .find(|(message, sum)| self.messages.get(message.index()) != Some(sum))
            .map(|entry| *entry.0)
    }
}
