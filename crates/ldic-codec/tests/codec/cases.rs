//! Codes and messages to test with, and the shortest way to run them.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use fastrand::Rng;
use ldic_code::{Document, LinearCode, Subcode, Symbol, Term};
use ldic_codec::{Broadcast, Decoder, Error, JointDecoder, Layout, ReadAt, write_broadcast};
use ldic_field::Gf;
use ldic_graph::{Demand, Digraph, Message, Problem, Receiver};

pub(crate) const THREADS: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// The directed cycle, coded by time-sharing this many rotations of `x1 + xj`.
pub(crate) fn cycle(order: usize, rotations: usize) -> LinearCode {
    let problem = Digraph::from_arcs(order, (0..order).map(|i| (i, (i + 1) % order))).unwrap();
    let rotation = |first: usize| {
        let slots = (first..first + order).map(|vertex| vertex % order).collect();
        let symbols = (1..order).map(|slot| vec![(0, 1), (slot, 1)]).collect();
        let reads = |slot: usize| (slot.max(1) - 1..(slot + 1).min(order - 1)).collect();
        Subcode::new(slots, symbols, (0..order).map(reads).collect()).unwrap()
    };
    let subcodes: Vec<_> = (0..rotations).map(rotation).collect();
    let uses = subcodes.iter().map(|subcode| (subcode, 1));
    LinearCode::time_share(&problem.to_problem(), &Gf::BINARY, rotations, uses).unwrap()
}

/// The 3-cycle with sizes 3, 2 and 1, in parts of 1 and 2, of 1 and 1, and of 1.
pub(crate) fn sized_cycle() -> LinearCode {
    match Document::from_json(include_str!("../../../../fixtures/v2/code.json")) {
        Ok(Document::Code(document)) => document.code,
        other => panic!("{other:?}"),
    }
}

/// A random general problem, with random symbols added until every receiver decodes.
pub(crate) fn random_code(
    random: &mut Rng,
    field: &Gf,
    messages: usize,
    parts: usize,
) -> LinearCode {
    let demand = |_| {
        let mut order: Vec<_> = (0..messages).map(Message::new).collect();
        random.shuffle(&mut order);
        let (wants, rest) = order.split_at(random.usize(1..=messages.min(2)));
        Demand::new(wants.to_vec(), rest[..random.usize(0..=rest.len())].to_vec())
    };
    let problem = Problem::new(messages, (0..3).map(demand).collect()).unwrap();
    let mut symbols: Vec<Vec<Term>> = Vec::new();
    loop {
        for _ in 0..(messages * parts).div_ceil(3) {
            let (zeros, units) = (random.u8(0..8), random.u8(0..4));
            let term = |row| match random.u8(0..10) {
                draw if draw < zeros => Term::from_entry((row, 0), parts),
                draw if draw < zeros + units => Term::from_entry((row, 1), parts),
                _ => Term::from_entry((row, random.u16(0..field.size() as u16)), parts),
            };
            symbols.push((0..messages * parts).map(term).collect());
        }
        let queries = vec![(0..symbols.len()).map(Symbol::new).collect(); 3];
        let code = LinearCode::new(problem.clone(), field.clone(), parts, symbols.clone(), queries);
        let code = code.unwrap();
        if problem.receivers().all(|(receiver, _)| code.decoder(receiver).is_ok()) {
            return code;
        }
    }
}

pub(crate) fn noise(lengths: &[usize]) -> Vec<Vec<u8>> {
    let mut random = Rng::with_seed(lengths.iter().sum::<usize>() as u64);
    let mut messages: Vec<_> = lengths.iter().map(|&length| vec![0; length]).collect();
    messages.iter_mut().for_each(|message| random.fill(message));
    messages
}

pub(crate) fn layout(code: &LinearCode, messages: &[Vec<u8>]) -> Layout {
    Layout::new(code.clone(), messages.iter().map(|bytes| bytes.len() as u64).collect()).unwrap()
}

pub(crate) fn encode(code: &LinearCode, messages: &[Vec<u8>]) -> Vec<u8> {
    let file = Mutex::new(Vec::new());
    let size = write_broadcast(&layout(code, messages), messages, &file, THREADS).unwrap();
    let file = file.into_inner().unwrap();
    assert_eq!(file.len() as u64, size);
    file
}

/// Decodes with those of the messages that the decoder asks for.
pub(crate) fn decode(
    file: &impl ReadAt,
    (receiver, message): (usize, usize),
    messages: &[Vec<u8>],
) -> Result<Vec<u8>, Error> {
    let broadcast = Broadcast::open(file)?;
    let decoder = Decoder::new(broadcast.layout(), Receiver::new(receiver), Message::new(message))?;
    let known: Vec<_> = decoder.side_information().iter().map(|j| &messages[j.index()]).collect();
    let output = Mutex::new(Vec::new());
    broadcast.decode(&decoder, &known, &output, THREADS)?;
    Ok(output.into_inner().unwrap())
}

/// All that the receiver wants, in one pass.
pub(crate) fn decode_jointly(
    broadcast: &Broadcast<impl ReadAt>,
    receiver: Receiver,
    messages: &[Vec<u8>],
) -> Vec<Vec<u8>> {
    let wants =
        ldic_code::Code::problem(broadcast.layout().code()).demands()[receiver.index()].wants();
    let decoder = JointDecoder::new(broadcast.layout(), receiver, wants).unwrap();
    let known: Vec<_> = decoder.side_information().iter().map(|j| &messages[j.index()]).collect();
    let outputs: Vec<_> = wants.iter().map(|_| Mutex::default()).collect();
    broadcast.decode_jointly(&decoder, &known, &outputs, THREADS).unwrap();
    outputs.into_iter().map(|output| output.into_inner().unwrap()).collect()
}
