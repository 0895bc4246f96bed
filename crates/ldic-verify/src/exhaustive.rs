//! The check by definition: encode every tuple of messages, and see that what a receiver reads
//! and knows determines what it wants. It uses no elimination and does not assume linearity.
//!
//! Where parts differ in size, each that is not empty gets one letter. Those are the tuples that
//! the first position of the symbols can see, and a later position sees only some of them.

use std::collections::hash_map::Entry;

use ldic_code::{Code, LinearCode, Symbol, TableCode};
use ldic_core::Search;
use ldic_field::{Field, Gf};
use ldic_graph::{Message, Receiver};
use rustc_hash::FxHashMap;

use crate::{Ambiguity, Failure};

/// The most tuples of messages that an exhaustive check encodes.
pub const MAX_TUPLES: u64 = 1 << 26;

/// The most that the tuples times the receivers may be.
const MAX_WORK: u64 = 1 << 31;

/// Checks a linear code on every tuple of messages; past [`MAX_TUPLES`] it refuses at once.
pub fn exhaustively(code: &LinearCode, search: &Search) -> Result<(), Failure> {
    let rows = linear_rows(code)?;
    check(code, code.field().size(), &rows, search, |query| {
        let mut uses = vec![Vec::new(); rows.len()];
        for (position, symbol) in query.iter().enumerate() {
            for term in &code.symbols()[symbol.index()] {
                let part = rows.partition_point(|&row| row < term.row(code.subpackets()));
                uses[part].push((position, term.coefficient));
            }
        }
        Sums { field: code.field(), uses, values: vec![0; query.len()] }
    })
}

/// Checks a table code on every tuple of messages.
pub fn table(code: &TableCode, search: &Search) -> Result<(), Failure> {
    let letters = code.alphabet().into();
    let rows = admit(code, letters, 0..code.problem().message_count() * code.subpackets())?;
    check(code, letters, &rows, search, |query| LookUp { code, query, row: 0, values: Vec::new() })
}

/// The rows of the parts that are not empty, unless they are too many.
pub(crate) fn linear_rows(code: &LinearCode) -> Result<Vec<usize>, Failure> {
    let rows = (0..code.problem().message_count()).map(Message::new).flat_map(|message| {
        (0..code.part_count(message))
            .filter(move |&part| code.is_uniform() || !code.part_size(message, part).is_zero())
            .map(move |part| message.index() * code.subpackets() + part)
    });
    admit(code, code.field().size(), rows)
}

/// Lists the rows, or refuses them if they span a space that is too large.
fn admit(
    code: &impl Code,
    letters: u32,
    rows: impl Iterator<Item = usize> + Clone,
) -> Result<Vec<usize>, Failure> {
    let parts = rows.clone().count();
    let limit = MAX_TUPLES.min(MAX_WORK / code.queries().len() as u64);
    match u64::from(letters).checked_pow(parts as u32) {
        Some(tuples) if tuples <= limit => Ok(rows.collect()),
        _ => Err(Failure::TooLarge(format!(
            "an exhaustive check would encode {letters}^{parts} tuples of messages, but the limit is {limit}"
        ))),
    }
}

/// The symbols that one receiver reads, kept up to date as the messages change from all zero.
trait Encoder {
    fn change(&mut self, part: usize, old: u16, new: u16);
    fn read(&mut self) -> &[u16];
}

#[derive(Clone)]
struct Sums<'a> {
    field: &'a Gf,
    uses: Vec<Vec<(usize, u16)>>,
    values: Vec<u16>,
}

impl Encoder for Sums<'_> {
    fn change(&mut self, part: usize, old: u16, new: u16) {
        let step = self.field.sub(new, old);
        for &(position, coefficient) in &self.uses[part] {
            self.values[position] =
                self.field.add(self.values[position], self.field.mul(coefficient, step));
        }
    }

    fn read(&mut self) -> &[u16] {
        &self.values
    }
}

#[derive(Clone)]
struct LookUp<'a> {
    code: &'a TableCode,
    query: &'a [Symbol],
    row: usize,
    values: Vec<u16>,
}

impl Encoder for LookUp<'_> {
    fn change(&mut self, part: usize, old: u16, new: u16) {
        let place =
            self.code.table().len() / usize::from(self.code.alphabet()).pow(part as u32 + 1);
        self.row = self.row + place * usize::from(new) - place * usize::from(old);
    }

    fn read(&mut self) -> &[u16] {
        self.values.clear();
        self.values
            .extend(self.query.iter().map(|symbol| self.code.table()[self.row][symbol.index()]));
        &self.values
    }
}

fn check<'a, E: Encoder + Clone>(
    code: &'a impl Code,
    letters: u32,
    rows: &[usize],
    search: &Search,
    encoder: impl Fn(&'a [Symbol]) -> E,
) -> Result<(), Failure> {
    let (parts, subpackets) = (rows.len(), code.subpackets());
    for ((receiver, demand), query) in code.problem().receivers().zip(code.queries()) {
        let message = |part: usize| Message::new(rows[part] / subpackets);
        let role =
            |&part: &usize| (demand.holds(message(part)), demand.wants().contains(&message(part)));
        let mut order: Vec<_> = (0..parts).collect();
        order.sort_by_key(role);
        let tuples = |of: &dyn Fn((bool, bool)) -> bool| {
            letters.pow(order.iter().filter(|part| of(role(part))).count() as u32)
        };
        let (per_wanted, per_known) =
            (tuples(&|role| role == (false, false)), tuples(&|(known, _)| !known));
        let walk = Walk { letters, order, per_wanted, per_known, at_zero: encoder(query) };
        if let Some(pair) = walk.confused_pair(search)? {
            return Err(ambiguity(code, receiver, rows, pair.map(|number| walk.tuple(number))));
        }
    }
    Ok(())
}

/// Counts through the tuples with the known parts changing slowest, then the wanted ones.
struct Walk<E> {
    letters: u32,
    /// The parts, from the one that changes fastest.
    order: Vec<usize>,
    /// How many tuples in a row share the wanted and the known messages.
    per_wanted: u32,
    /// How many tuples in a row share the known messages.
    per_known: u32,
    at_zero: E,
}

impl<E: Encoder + Clone> Walk<E> {
    fn tuple(&self, number: u32) -> Vec<u16> {
        let mut tuple = vec![0; self.order.len()];
        for (place, &part) in self.order.iter().enumerate() {
            tuple[part] = (number / self.letters.pow(place as u32) % self.letters) as u16;
        }
        tuple
    }

    fn reads(&self, number: u32, symbols: &[u16]) -> bool {
        let mut encoder = self.at_zero.clone();
        self.tuple(number)
            .into_iter()
            .enumerate()
            .for_each(|(part, value)| encoder.change(part, 0, value));
        encoder.read() == symbols
    }

    fn confused_pair(&self, search: &Search) -> Result<Option<[u32; 2]>, Failure> {
        let mut encoder = self.at_zero.clone();
        let mut digits = vec![0u16; self.order.len()];
        // A view is its own key if it fits in 64 bits. Otherwise the key is a hash, and a match
        // is confirmed by encoding the earlier tuple again.
        let exact = u64::from(self.letters).checked_pow(encoder.read().len() as u32).is_some();
        let radix = if exact { self.letters.into() } else { 0x9e37_79b9_7f4a_7c15 };
        let mut first_with_view = FxHashMap::<u64, u32>::default();
        for number in 0..self.letters.pow(self.order.len() as u32) {
            if number.is_multiple_of(1 << 14) {
                search.check()?;
            }
            if number.is_multiple_of(self.per_known) {
                first_with_view.clear();
            }
            let view = encoder.read();
            let mut key = view
                .iter()
                .fold(0u64, |key, &value| key.wrapping_mul(radix).wrapping_add(value.into()));
            let first = loop {
                match first_with_view.entry(key) {
                    Entry::Occupied(seen) if !exact && !self.reads(*seen.get(), view) => {
                        key = key.wrapping_add(1)
                    }
                    entry => break *entry.or_insert(number),
                }
            };
            if first / self.per_wanted != number / self.per_wanted {
                return Ok(Some([first, number]));
            }
            for (digit, &part) in digits.iter_mut().zip(&self.order) {
                let next = if u32::from(*digit) + 1 == self.letters { 0 } else { *digit + 1 };
                encoder.change(part, std::mem::replace(digit, next), next);
                if next != 0 {
                    break;
                }
            }
        }
        Ok(None)
    }
}

fn ambiguity(
    code: &impl Code,
    receiver: Receiver,
    rows: &[usize],
    tuples: [Vec<u16>; 2],
) -> Failure {
    let (subpackets, messages) = (code.subpackets(), code.problem().message_count());
    let wants = code.problem().demands()[receiver.index()].wants();
    let differing = (0..rows.len()).filter(|&part| tuples[0][part] != tuples[1][part]);
    let message = differing
        .map(|part| Message::new(rows[part] / subpackets))
        .find(|message| wants.contains(message))
        .unwrap_or(wants[0]);
    let non_zero = |tuple: Vec<u16>| {
        let entries = rows.iter().zip(tuple).filter(|entry| entry.1 != 0);
        entries.map(|(&row, value)| (row, value.to_string())).collect()
    };
    Failure::Undecodable(Box::new(Ambiguity {
        receiver,
        message,
        subpackets,
        messages,
        has_every_row: rows.len() == messages * subpackets,
        tuples: tuples.map(non_zero),
    }))
}
