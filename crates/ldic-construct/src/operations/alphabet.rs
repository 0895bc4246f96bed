//! Changing the channel alphabet (Lemma 15) and the message alphabet (Lemma 16).
//!
//! A message is read as a number and written as `s` generations of the old code's messages. Each
//! symbol's `s` letters are read as a number too, and written as `t` letters of the new channel.

use dashu_int::UBig;
use itertools::Itertools;
use ldic_code::{Code, LinearCode, Recipe, TableCode, Term};
use ldic_core::Rational;
use ldic_field::{Field, Gf};
use ldic_graph::{Demand, Message, Receiver};

use super::OperationError;
use super::error::decoders;

/// The most letters of the old alphabet that a new message may fill, unless one generation does.
const MOST_LETTERS: usize = 1 << 16;

/// The sizes of two alphabets, from 2 to 65,536. Their letters count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabets {
    /// The alphabet of the messages.
    pub message: u32,
    /// The alphabet of the broadcast.
    pub channel: u32,
}

/// A code carried over to other alphabets. Measured in bits, its rate and every locality are at
/// most `1 + ε` times what they were.
///
/// ```
/// use ldic_code::LinearCode;
/// use ldic_construct::operations::{Alphabets, Recoded};
/// use ldic_graph::Receiver;
///
/// let code = LinearCode::from_notation("cycle:2".parse()?, ldic_field::Gf::new(3)?, "x1+x2")?;
/// let decimal_over_bits = Alphabets { message: 10, channel: 2 };
/// let code = Recoded::linear(code, decimal_over_bits, &"1/10".parse()?)?;
/// let messages = [7, 4].map(|digit| vec![digit; code.message_length()]);
/// let broadcast = code.encode(&messages)?;
/// let first = Receiver::new(0);
/// let read: Vec<_> = code.query(first)?.into_iter().map(|place| broadcast[place]).collect();
/// assert_eq!(code.decode(first, &read, &messages[1..])?, messages[..1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias("Lemma 15", "Lemma 16"))]
#[derive(Clone, Debug)]
pub struct Recoded {
    inner: Inner,
    alphabets: Alphabets,
    generations: usize,
    message_length: usize,
    /// `t`, the new letters for each old symbol.
    width: usize,
}

impl Recoded {
    /// From a valid linear code, with the fewest generations that keep to `1 + epsilon`.
    pub fn linear(
        code: LinearCode,
        alphabets: Alphabets,
        epsilon: &Rational,
    ) -> Result<Self, OperationError> {
        let decoders = decoders(&code)?;
        Self::new(Inner::Linear(code, decoders), alphabets, epsilon)
    }

    /// From a table code. If it is not valid, [`decode`](Self::decode) finds out.
    pub fn table(
        code: TableCode,
        alphabets: Alphabets,
        epsilon: &Rational,
    ) -> Result<Self, OperationError> {
        Self::new(Inner::Table(code), alphabets, epsilon)
    }

    fn new(inner: Inner, alphabets: Alphabets, epsilon: &Rational) -> Result<Self, OperationError> {
        let Alphabets { message, channel } = alphabets;
        if let Some(size) = [message, channel].iter().find(|size| !(2..=1 << 16).contains(*size)) {
            let reason = format!("an alphabet must have from 2 to 65536 letters, not {size}");
            return Err(OperationError::new(reason));
        }
        if *epsilon <= Rational::ZERO {
            return Err(OperationError::new(format!("epsilon must be positive, not {epsilon}")));
        }
        let (old, parts) = (inner.alphabet(), inner.code().subpackets());
        let bits = |size: u32| f64::from(size).log2();
        // Floating point only picks the sizes, with a margin. That the maps are one-to-one is exact.
        let is_close = |length: f64, width: f64| {
            let excess = width * bits(channel) * parts as f64 / (length * bits(message)) - 1.0;
            excess <= epsilon.to_f64() * (1.0 - 1e-9) - 1e-14
        };
        let sizes = |generations: usize| {
            let held = generations as f64 * bits(old);
            let length = (held * parts as f64 / bits(message) + 1e-6).floor();
            is_close(length, (held / bits(channel) - 1e-6).ceil()).then_some(())?;
            let values = UBig::from(old).pow(generations);
            let length = values.pow(parts).ilog(&message.into());
            let width = (values - 1u8).ilog(&channel.into()) + 1;
            is_close(length as f64, width as f64).then_some((generations, length, width))
        };
        let (generations, message_length, width) =
            (1..=(MOST_LETTERS / parts).max(1)).find_map(sizes).ok_or_else(|| {
                OperationError::new(format!("epsilon {epsilon} would need too long a message"))
            })?;
        Ok(Self { inner, alphabets, generations, message_length, width })
    }

    /// The number of letters of each message.
    pub fn message_length(&self) -> usize {
        self.message_length
    }

    /// The number of letters of the broadcast.
    pub fn length(&self) -> usize {
        self.inner.code().length() * self.width
    }

    /// The places in the broadcast that a receiver reads, from zero and in increasing order.
    pub fn query(&self, receiver: Receiver) -> Result<Vec<usize>, OperationError> {
        let symbols = (self.inner.code().queries().get(receiver.index()))
            .ok_or_else(|| OperationError::new(format!("there is no receiver {receiver}")))?;
        let starts = symbols.iter().map(|symbol| symbol.index() * self.width);
        Ok(starts.flat_map(|start| start..start + self.width).collect())
    }

    /// The broadcast for these messages.
    pub fn encode(&self, messages: &[Vec<u16>]) -> Result<Vec<u16>, OperationError> {
        let messages = self.old_messages(messages, self.inner.code().problem().message_count())?;
        let codewords = (0..self.generations)
            .map(|generation| self.inner.encode(&self.generation(&messages, generation)))
            .collect_vec();
        let mut broadcast = Vec::new();
        for symbol in 0..self.inner.code().length() {
            let letters = codewords.iter().map(|codeword| codeword[symbol]).collect_vec();
            let (from, to) = (self.inner.alphabet(), self.alphabets.channel);
            broadcast.extend(respell(&letters, from, to, self.width)?);
        }
        Ok(broadcast)
    }

    /// The messages that a receiver wants, from the letters at its [`query`](Self::query) and the
    /// messages that it knows. Both lists of messages are in increasing order.
    pub fn decode(
        &self,
        receiver: Receiver,
        read: &[u16],
        known: &[Vec<u16>],
    ) -> Result<Vec<Vec<u16>>, OperationError> {
        check_count("letters read", read.len(), self.query(receiver)?.len())?;
        let (old, code) = (self.inner.alphabet(), self.inner.code());
        let demand = &code.problem().demands()[receiver.index()];
        let known = self.old_messages(known, demand.knows().len())?;
        let symbols: Vec<_> = (read.chunks(self.width))
            .map(|letters| respell(letters, self.alphabets.channel, old, self.generations))
            .try_collect()?;
        let mut wanted = vec![Vec::new(); demand.wants().len()];
        for generation in 0..self.generations {
            let read = symbols.iter().map(|letters| letters[generation]).collect_vec();
            let parts = (self.inner.decode(receiver, &read, &self.generation(&known, generation)))
                .ok_or(OperationError::Undecodable(receiver))?;
            for (message, parts) in wanted.iter_mut().zip(parts.chunks(code.subpackets())) {
                message.extend(parts);
            }
        }
        let new = self.alphabets.message;
        wanted.iter().map(|letters| respell(letters, old, new, self.message_length)).collect()
    }

    fn old_messages(
        &self,
        new: &[Vec<u16>],
        count: usize,
    ) -> Result<Vec<Vec<u16>>, OperationError> {
        check_count("messages", new.len(), count)?;
        let length = self.generations * self.inner.code().subpackets();
        let old = |letters: &Vec<u16>| {
            check_count("letters in a message", letters.len(), self.message_length)?;
            respell(letters, self.alphabets.message, self.inner.alphabet(), length)
        };
        new.iter().map(old).collect()
    }

    /// One generation's parts of each message in turn.
    fn generation(&self, messages: &[Vec<u16>], generation: usize) -> Vec<u16> {
        let parts = self.inner.code().subpackets();
        messages
            .iter()
            .flat_map(|letters| &letters[generation * parts..][..parts])
            .copied()
            .collect()
    }
}

fn check_count(things: &str, count: usize, expected: usize) -> Result<(), OperationError> {
    let refusal = || OperationError::new(format!("there are {count} {things}, not {expected}"));
    (count == expected).then_some(()).ok_or_else(refusal)
}

/// The same number in another base, with its lowest digit first.
fn respell(letters: &[u16], from: u32, to: u32, length: usize) -> Result<Vec<u16>, OperationError> {
    if let Some(letter) = letters.iter().find(|&&letter| u32::from(letter) >= from) {
        return Err(OperationError::new(format!(
            "{letter} is not a letter from 0 to {}",
            from - 1
        )));
    }
    let mut number = letters.iter().rev().fold(UBig::ZERO, |number, &digit| number * from + digit);
    let mut next_digit = || {
        let digit = &number % to;
        number /= to;
        digit as u16
    };
    let digits = (0..length).map(|_| next_digit()).collect();
    let refusal = || OperationError::new("no messages give the letters that were read");
    number.is_zero().then_some(digits).ok_or_else(refusal)
}

/// The old code, for one generation. Messages are their parts, one message after another.
#[derive(Clone, Debug)]
enum Inner {
    Linear(LinearCode, Vec<Vec<Recipe>>),
    Table(TableCode),
}

impl Inner {
    fn code(&self) -> &dyn Code {
        match self {
            Self::Linear(code, _) => code,
            Self::Table(code) => code,
        }
    }

    fn alphabet(&self) -> u32 {
        match self {
            Self::Linear(code, _) => code.field().size(),
            Self::Table(code) => code.alphabet().into(),
        }
    }

    fn encode(&self, parts: &[u16]) -> Vec<u16> {
        match self {
            Self::Linear(code, _) => {
                let factors = |term: &Term| (term.coefficient, parts[term.row(code.subpackets())]);
                code.symbols()
                    .iter()
                    .map(|sum| dot(code.field(), sum.iter().map(factors)))
                    .collect()
            }
            Self::Table(code) => {
                let base = usize::from(code.alphabet());
                code.table()[parts.iter().fold(0, |row, &part| row * base + usize::from(part))]
                    .clone()
            }
        }
    }

    fn decode(&self, receiver: Receiver, read: &[u16], known: &[u16]) -> Option<Vec<u16>> {
        let (code, index) = (self.code(), receiver.index());
        let (demand, query) = (&code.problem().demands()[index], &code.queries()[index]);
        match self {
            Self::Linear(code, decoders) => {
                let known_part = |term: &Term| {
                    let place = demand.knows().partition_point(|&other| other < term.message);
                    (term.coefficient, known[place * code.subpackets() + term.part as usize])
                };
                let parts = decoders[index].iter().map(|recipe| {
                    let heard = recipe.symbols.iter().map(|&(symbol, weight)| {
                        (weight, read[query.partition_point(|&other| other < symbol)])
                    });
                    dot(code.field(), heard.chain(recipe.side_information.iter().map(known_part)))
                });
                Some(parts.collect())
            }
            Self::Table(code) => {
                let is_read = |codeword: &Vec<u16>| {
                    query
                        .iter()
                        .zip(read)
                        .all(|(symbol, &letter)| codeword[symbol.index()] == letter)
                };
                look_up(code, demand, code.table().iter().positions(is_read), known)
            }
        }
    }
}

fn dot(field: &Gf, factors: impl Iterator<Item = (u16, u16)>) -> u16 {
    factors.fold(0, |sum, (a, b)| field.add(sum, field.mul(a, b)))
}

/// The wanted parts, if all of these rows that match the known parts agree on them.
fn look_up(
    code: &TableCode,
    demand: &Demand,
    rows: impl Iterator<Item = usize>,
    known: &[u16],
) -> Option<Vec<u16>> {
    let (base, parts) = (usize::from(code.alphabet()), code.subpackets());
    let last = code.problem().message_count() * parts - 1;
    let letters = |row: usize, messages: &[Message]| {
        let places = messages.iter().flat_map(|m| m.index() * parts..(m.index() + 1) * parts);
        places.map(|place| (row / base.pow((last - place) as u32) % base) as u16).collect_vec()
    };
    let possible = rows.filter(|&row| letters(row, demand.knows()) == known);
    possible.map(|row| letters(row, demand.wants())).all_equal_value().ok()
}
