use std::collections::BTreeSet;
use std::sync::OnceLock;

use ldic_code::{Code, Recipe, Symbol};
use ldic_graph::{Message, Receiver};

use crate::error::check_count;
use crate::layout::check_length;
use crate::plan::Row;
use crate::transform::{Slices, Transform};
use crate::{Error, Layout, Place};

/// How one receiver recovers one message, and what it needs to do so.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    pub(crate) layout: &'a Layout,
    message: Message,
    symbols: Vec<Symbol>,
    side_information: Vec<Message>,
    /// Each wanted part, over the symbols and then the parts of the side information.
    pub(crate) rows: Vec<Row>,
    /// Made on first use, since streaming builds smaller ones of its own.
    transform: OnceLock<Transform>,
}

impl<'a> Decoder<'a> {
    /// The decoder for a message that the receiver wants.
    pub fn new(layout: &'a Layout, receiver: Receiver, message: Message) -> Result<Self, Error> {
        let recipes = recipes(layout, receiver, message)?;
        let symbols =
            distinct(recipes.iter().flat_map(|recipe| &recipe.symbols).map(|used| used.0));
        let terms = recipes.iter().flat_map(|recipe| &recipe.side_information);
        let side_information = distinct(terms.map(|term| term.message));
        let row = |recipe: Recipe| {
            let read = recipe.symbols.iter().map(|&(symbol, coefficient)| {
                (symbols.partition_point(|&earlier| earlier < symbol), coefficient as u8)
            });
            let known = recipe.side_information.iter().map(|term| {
                let position = side_information.partition_point(|&earlier| earlier < term.message);
                let first = symbols.len() + position * layout.code().subpackets();
                (first + term.part as usize, term.coefficient as u8)
            });
            let mut row: Row = read.chain(known).collect();
            row.sort_unstable();
            row
        };
        let rows = recipes.into_iter().map(row).collect();
        Ok(Self { layout, message, symbols, side_information, rows, transform: OnceLock::new() })
    }

    /// The message that it recovers.
    pub fn message(&self) -> Message {
        self.message
    }

    /// The symbols that it uses, in increasing order. They are among the receiver's queries.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The known messages that it uses, in increasing order.
    pub fn side_information(&self) -> &[Message] {
        &self.side_information
    }

    /// The message, from the bytes of just those [`symbols`](Self::symbols) and that
    /// [`side_information`](Self::side_information), in those orders.
    pub fn decode(
        &self,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
    ) -> Result<Vec<u8>, Error> {
        let sources = self.sources(symbols, side_information)?;
        let mut message = vec![0; self.length() as usize];
        self.fill(&sources, &mut message);
        Ok(message)
    }

    /// [`decode`](Self::decode) into a buffer of the message's length.
    pub fn decode_into(
        &self,
        symbols: &[impl AsRef<[u8]>],
        side_information: &[impl AsRef<[u8]>],
        message: &mut [u8],
    ) -> Result<(), Error> {
        check_length(Place::Message(self.message), self.length(), message)?;
        self.fill(&self.sources(symbols, side_information)?, message);
        Ok(())
    }

    pub(crate) fn length(&self) -> u64 {
        self.layout.message_lengths()[self.message.index()]
    }

    pub(crate) fn check_side_count(&self, given: usize) -> Result<(), Error> {
        check_count("messages of side information", self.side_information.len(), given)
    }

    fn sources<'s>(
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

    fn fill(&self, sources: &[&[u8]], message: &mut [u8]) {
        let size = message.len().div_ceil(self.rows.len()).max(1);
        let mut parts: Slices<_> = message.chunks_mut(size).collect();
        parts.resize_with(self.rows.len(), Default::default);
        let transform = || Transform::new(&self.rows, self.layout.tables());
        self.transform.get_or_init(transform).apply(sources, &mut parts);
    }
}

fn recipes(layout: &Layout, receiver: Receiver, message: Message) -> Result<Vec<Recipe>, Error> {
    let demands = layout.code().problem().demands();
    let demand =
        demands.get(receiver.index()).ok_or(Error::NoSuchReceiver(receiver, demands.len()))?;
    if !demand.wants().contains(&message) {
        return Err(Error::NotWanted(receiver, message));
    }
    let recipes = layout.code().decoder(receiver);
    let mut recipes =
        recipes.map_err(|confusion| Error::Undecodable(receiver, confusion.message))?;
    recipes.retain(|recipe| recipe.message == message);
    Ok(recipes)
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<BTreeSet<_>>().into_iter().collect()
}
