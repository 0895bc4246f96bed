use ldic_code::Symbol;
use ldic_graph::{Message, Receiver};

use crate::{Error, JointDecoder, Layout};

/// How one receiver recovers one message, and what it needs to do so.
#[derive(Clone, Debug)]
pub struct Decoder<'a>(pub(crate) JointDecoder<'a>);

impl<'a> Decoder<'a> {
    /// The decoder for a message that the receiver wants.
    pub fn new(layout: &'a Layout, receiver: Receiver, message: Message) -> Result<Self, Error> {
        JointDecoder::new(layout, receiver, &[message]).map(Self)
    }

    /// The same from whichever symbols arrived, as [`JointDecoder::from_symbols`] describes.
    pub fn from_symbols(
        layout: &'a Layout,
        receiver: Receiver,
        message: Message,
        arrived: &[Symbol],
    ) -> Result<Self, Error> {
        JointDecoder::from_symbols(layout, receiver, &[message], arrived).map(Self)
    }

    /// The same decoder with a layout of its own, as [`JointDecoder::into_owned`] describes.
    pub fn into_owned(self) -> Decoder<'static> {
        Decoder(self.0.into_owned())
    }

    /// The code and the lengths.
    pub fn layout(&self) -> &Layout {
        self.0.layout()
    }

    /// The message that it recovers.
    pub fn message(&self) -> Message {
        self.0.messages()[0]
    }

    /// The symbols that it uses, in increasing order.
    pub fn symbols(&self) -> &[Symbol] {
        self.0.symbols()
    }

    /// The known messages that it uses, in increasing order.
    pub fn side_information(&self) -> &[Message] {
        self.0.side_information()
    }

    /// The message, from the bytes of just those [`symbols`](Self::symbols) and that
    /// [`side_information`](Self::side_information), in those orders.
    pub fn decode(
        &self,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
    ) -> Result<Vec<u8>, Error> {
        Ok(self.0.decode(symbols, side_information)?.remove(0))
    }

    /// [`decode`](Self::decode) into a buffer of the message's length.
    pub fn decode_into(
        &self,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
        message: &mut [u8],
    ) -> Result<(), Error> {
        self.0.layout.check_message(self.message(), message)?;
        self.0.fill(&self.0.sources(symbols, side_information)?, [message]);
        Ok(())
    }
}
