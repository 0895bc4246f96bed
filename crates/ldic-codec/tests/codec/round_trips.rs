use fastrand::Rng;
use ldic_code::{Code, LinearCode, Term};
use ldic_codec::{Broadcast, Decoder, Encoder};
use ldic_field::{Field, Gf};

use crate::cases::{cycle, decode, encode, layout, noise, random_code};

/// A symbol from its definition, one byte at a time.
fn by_definition(code: &LinearCode, terms: &[Term], messages: &[Vec<u8>]) -> Vec<u8> {
    let mut symbol = Vec::new();
    for term in terms {
        let message = &messages[term.message.index()];
        let mut parts = message.chunks(message.len().div_ceil(code.subpackets()).max(1));
        let part = parts.nth(term.part as usize).unwrap_or_default();
        symbol.resize(symbol.len().max(part.len()), 0);
        for (sum, &byte) in symbol.iter_mut().zip(part) {
            *sum ^= code.field().mul(term.coefficient, byte.into()) as u8;
        }
    }
    symbol
}

/// Over GF(2) each bit is an element, so the definition is that of GF(256) with unit coefficients.
fn over_bytes(code: &LinearCode) -> LinearCode {
    let field = if code.field().size() == 2 { Gf::new(256).unwrap() } else { code.field().clone() };
    let (symbols, queries) = (code.symbols().to_vec(), code.queries().to_vec());
    LinearCode::new(code.problem().clone(), field, code.subpackets(), symbols, queries).unwrap()
}

/// Both interfaces give the symbols of the definition, and every receiver gets its messages back.
fn check(code: &LinearCode, lengths: &[usize]) {
    let (messages, reference) = (noise(lengths), over_bytes(code));
    let symbols: Vec<_> =
        code.symbols().iter().map(|terms| by_definition(&reference, terms, &messages)).collect();
    let layout = layout(code, &messages);
    let mut dirty: Vec<_> = symbols.iter().map(|symbol| vec![0xa5; symbol.len()]).collect();
    Encoder::new(&layout).encode_into(&messages, &mut dirty).unwrap();
    assert!(dirty == symbols, "slices, lengths {lengths:?}");

    let file = encode(code, &messages);
    let broadcast = Broadcast::open(&file).unwrap();
    assert!(broadcast.layout() == &layout);
    let stored = broadcast.symbol_ranges().map(|at| &file[at.start as usize..at.end as usize]);
    assert!(stored.eq(&symbols), "file, lengths {lengths:?}");

    let step = code.problem().receiver_count().div_ceil(8);
    for (receiver, demand) in code.problem().receivers().step_by(step) {
        for &wanted in demand.wants() {
            let decoder = Decoder::new(&layout, receiver, wanted).unwrap();
            assert!(decoder.side_information().iter().all(|&message| demand.holds(message)));
            let read: Vec<_> = decoder.symbols().iter().map(|c| &symbols[c.index()]).collect();
            let known = decoder.side_information().iter().map(|j| &messages[j.index()]);
            let expected = &messages[wanted.index()];
            let mut dirty = vec![0xa5; expected.len()];
            decoder.decode_into(&read, &known.collect::<Vec<_>>(), &mut dirty).unwrap();
            assert!(&dirty == expected, "slices, receiver {receiver}, lengths {lengths:?}");
            let streamed = decode(&file, (receiver.index(), wanted.index()), &messages).unwrap();
            assert!(&streamed == expected, "file, receiver {receiver}, lengths {lengths:?}");
        }
    }
}

fn fields() -> [Gf; 3] {
    [Gf::BINARY, Gf::new(256).unwrap(), Gf::with_modulus(256, 0x11b).unwrap()]
}

#[test]
fn equal_lengths_around_every_boundary() {
    let code = cycle(5, 5);
    for boundary in [1, 5, 5 * 32, 8192, 5 * 8192, 5 * (256 << 10)] {
        (boundary - 1..=boundary + 1).for_each(|length| check(&code, &[length; 5]));
    }
}

#[test]
fn random_codes_and_unequal_lengths() {
    let mut random = Rng::with_seed(5);
    for field in fields().iter().cycle().take(150) {
        let (messages, parts) = (random.usize(1..=5), random.usize(1..=4));
        let code = random_code(&mut random, field, messages, parts);
        let length = |_| {
            let boundary = [0, parts, 32 * parts, 1000, 8192 * parts, 20_000][random.usize(..6)];
            (boundary + random.usize(0..5)).saturating_sub(2)
        };
        check(&code, &(0..messages).map(length).collect::<Vec<_>>());
    }
}

#[test]
fn dense_codes_with_more_symbols_than_are_held_at_once() {
    let mut random = Rng::with_seed(6);
    for field in fields() {
        let code = random_code(&mut random, &field, 25, 3);
        let length = |message| if message < 2 { 150_001 } else { random.usize(0..3000) };
        check(&code, &(0..25).map(length).collect::<Vec<_>>());
    }
}

#[test]
fn thousands_of_symbols() {
    check(&cycle(3000, 1), &(0..3000).map(|message| message % 97).collect::<Vec<_>>());
    check(&cycle(3, 1500), &[100_000, 1499, 31_000]);
}

#[test]
fn outputs_large_enough_to_bypass_the_cache() {
    check(&cycle(3, 1), &[(8 << 20) + 77, 8 << 20, 5 << 20]);
    check(&random_code(&mut Rng::with_seed(7), &fields()[1], 3, 1), &[3 << 20, 4 << 20, 3_333_333]);
}
