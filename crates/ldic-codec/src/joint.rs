use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use ldic_code::{Code, Recipe, Symbol};
use ldic_graph::{Message, Receiver};

use crate::error::check_count;
use crate::plan::Row;
use crate::transform::{Slices, Transform};
use crate::{Error, Layout};

/// How one receiver recovers several messages in one pass, and what it needs to do so.
#[derive(Clone, Debug)]
pub struct JointDecoder<'a> {
    pub(crate) layout: Cow<'a, Layout>,
    messages: Vec<Message>,
    symbols: Vec<Symbol>,
    side_information: Vec<Message>,
    /// Each wanted part, over the symbols and then the parts of the side information.
    pub(crate) rows: Vec<Row>,
    /// Made on first use, since streaming builds smaller ones of its own.
    transform: OnceLock<Transform>,
}

impl<'a> JointDecoder<'a> {
    /// The decoder for some or all of the messages that the receiver wants.
    pub fn new(
        layout: &'a Layout,
        receiver: Receiver,
        messages: &[Message],
    ) -> Result<Self, Error> {
        let query = query(layout, receiver, messages)?;
        Self::using(layout, receiver, messages, query)
            .map_err(|message| Error::Undecodable(receiver, message))
    }

    /// The same from whichever symbols arrived, among the receiver's queries or not. Where there is
    /// a choice, it keeps to the queries.
    pub fn from_symbols(
        layout: &'a Layout,
        receiver: Receiver,
        messages: &[Message],
        arrived: &[Symbol],
    ) -> Result<Self, Error> {
        let (query, count) = (query(layout, receiver, messages)?, layout.code().length());
        if let Some(&symbol) = arrived.iter().find(|symbol| symbol.index() >= count) {
            return Err(Error::NoSuchSymbol(symbol, count));
        }
        let mut arrived = arrived.to_vec();
        arrived.sort_by_key(|symbol| query.binary_search(symbol).is_err());
        Self::using(layout, receiver, messages, &arrived)
            .map_err(|message| Error::TooFewSymbols(receiver, message))
    }

    /// The same decoder with a layout of its own, so that it can be stored or sent to a thread.
    /// The code is shared, not copied.
    pub fn into_owned(self) -> JointDecoder<'static> {
        let Self { layout, messages, symbols, side_information, rows, transform } = self;
        let layout = Cow::Owned(layout.into_owned());
        JointDecoder { layout, messages, symbols, side_information, rows, transform }
    }

    /// The code and the lengths.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The decoder, or a message that these symbols do not give.
    fn using(
        layout: &'a Layout,
        receiver: Receiver,
        messages: &[Message],
        symbols: &[Symbol],
    ) -> Result<Self, Message> {
        let messages = distinct(messages.iter().copied());
        let recipes = layout.code().decoder_from(receiver, symbols, &messages);
        let recipes = recipes.map_err(|confusion| confusion.message)?;
        let symbols =
            distinct(recipes.iter().flat_map(|recipe| &recipe.symbols).map(|used| used.0));
        let terms = recipes.iter().flat_map(|recipe| &recipe.side_information);
        let side_information = distinct(terms.map(|term| term.message));
        let first_part = |next: &mut usize, &message: &Message| {
            Some(std::mem::replace(next, *next + layout.code().part_count(message)))
        };
        let firsts: Vec<_> = side_information.iter().scan(symbols.len(), first_part).collect();
        let row = |recipe: Recipe| {
            let read = recipe.symbols.iter().map(|&(symbol, coefficient)| {
                (symbols.partition_point(|&earlier| earlier < symbol), coefficient as u8)
            });
            let known = recipe.side_information.iter().map(|term| {
                let position = side_information.partition_point(|&earlier| earlier < term.message);
                (firsts[position] + term.part as usize, term.coefficient as u8)
            });
            let mut row: Row = read.chain(known).collect();
            row.sort_unstable();
            row
        };
        let rows = recipes.into_iter().map(row).collect();
        let (layout, transform) = (Cow::Borrowed(layout), OnceLock::new());
        Ok(Self { layout, messages, symbols, side_information, rows, transform })
    }

    /// The messages that it recovers, in increasing order.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The symbols that it uses, in increasing order.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The known messages that it uses, in increasing order.
    pub fn side_information(&self) -> &[Message] {
        &self.side_information
    }

    /// The [`messages`](Self::messages), from the bytes of just those [`symbols`](Self::symbols)
    /// and that [`side_information`](Self::side_information), in those orders.
    pub fn decode(
        &self,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
    ) -> Result<Vec<Vec<u8>>, Error> {
        let sources = self.sources(symbols, side_information)?;
        let buffer = |j: &Message| vec![0; self.layout.message_lengths()[j.index()] as usize];
        let mut messages: Vec<_> = self.messages.iter().map(buffer).collect();
        self.fill(&sources, messages.iter_mut().map(Vec::as_mut_slice));
        Ok(messages)
    }

    pub(crate) fn check_side_count(&self, given: usize) -> Result<(), Error> {
        check_count("messages of side information", self.side_information.len(), given)
    }

    pub(crate) fn sources<'s>(
        &self,
        symbols: &'s [impl AsRef<[u8]>],
        side_information: &'s [impl AsRef<[u8]>],
    ) -> Result<Slices<&'s [u8]>, Error> {
        check_count("symbols", self.symbols.len(), symbols.len())?;
        self.check_side_count(side_information.len())?;
        let mut sources: Slices<_> = symbols.iter().map(AsRef::as_ref).collect();
        for (&symbol, bytes) in self.symbols.iter().zip(&sources) {
            self.layout.check_symbol(symbol, bytes)?;
        }
        for (&message, bytes) in self.side_information.iter().zip(side_information) {
            self.layout.cut(message, bytes.as_ref(), &mut sources)?;
        }
        Ok(sources)
    }

    /// Decodes into buffers of the messages' lengths.
    pub(crate) fn fill<'m>(
        &self,
        sources: &[&[u8]],
        buffers: impl IntoIterator<Item = &'m mut [u8]>,
    ) {
        let mut parts = Slices::new();
        for (&message, mut rest) in self.messages.iter().zip(buffers) {
            for &length in self.layout.cuts().lengths(message) {
                parts.push(rest.split_off_mut(..length as usize).unwrap_or_default());
            }
        }
        let transform = || Transform::new(&self.rows, self.layout.tables());
        self.transform.get_or_init(transform).apply(sources, &mut parts);
    }
}

/// The queries of a receiver that exists and wants these messages.
fn query<'a>(
    layout: &'a Layout,
    receiver: Receiver,
    messages: &[Message],
) -> Result<&'a [Symbol], Error> {
    let demands = layout.code().problem().demands();
    let demand =
        demands.get(receiver.index()).ok_or(Error::NoSuchReceiver(receiver, demands.len()))?;
    if let Some(&message) = messages.iter().find(|j| demand.wants().binary_search(j).is_err()) {
        return Err(Error::NotWanted(receiver, message));
    }
    Ok(&layout.code().queries()[receiver.index()])
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<BTreeSet<_>>().into_iter().collect()
}
