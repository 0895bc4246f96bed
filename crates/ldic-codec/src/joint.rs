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
    pub(crate) layout: &'a Layout,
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
        let messages = distinct(messages.iter().copied());
        let recipes = recipes(layout, receiver, &messages)?;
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
        Ok(Self { layout, messages, symbols, side_information, rows, transform: OnceLock::new() })
    }

    /// The messages that it recovers, in increasing order.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The symbols that it uses, in increasing order. They are among the receiver's queries.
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

fn recipes(
    layout: &Layout,
    receiver: Receiver,
    messages: &[Message],
) -> Result<Vec<Recipe>, Error> {
    let demands = layout.code().problem().demands();
    let demand =
        demands.get(receiver.index()).ok_or(Error::NoSuchReceiver(receiver, demands.len()))?;
    if let Some(&message) = messages.iter().find(|j| demand.wants().binary_search(j).is_err()) {
        return Err(Error::NotWanted(receiver, message));
    }
    let recipes = layout.code().decoder(receiver);
    let mut recipes =
        recipes.map_err(|confusion| Error::Undecodable(receiver, confusion.message))?;
    recipes.retain(|recipe| messages.binary_search(&recipe.message).is_ok());
    Ok(recipes)
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<BTreeSet<_>>().into_iter().collect()
}
