use std::io;
use std::sync::Mutex;

use ldic_code::{Code, LinearCode};
use ldic_codec::{
    Broadcast, Decoder, Encoder, Error, Layout, Place, ReadAt, WriteAt, write_broadcast,
};
use ldic_field::Gf;
use ldic_graph::{Message, Receiver};

use crate::cases::{THREADS, cycle, decode, encode, layout, noise};

fn text<T>(result: Result<T, Error>) -> String {
    result.err().expect("it should fail").to_string()
}

#[test]
fn every_damaged_byte_is_named_or_harmless() {
    let (code, messages) = (cycle(3, 3), noise(&[40, 31, 35]));
    let file = encode(&code, &messages);
    let ranges: Vec<_> = Broadcast::open(&file).unwrap().symbol_ranges().collect();
    for (at, receiver) in (0..file.len()).flat_map(|at| (0..3).map(move |receiver| (at, receiver)))
    {
        let mut damaged = file.clone();
        damaged[at] ^= 1 << (at % 8);
        let needed =
            code.queries()[receiver].iter().find(|c| ranges[c.index()].contains(&(at as u64)));
        let in_header = (at as u64) < ranges[0].start;
        let expected = needed.map(|&c| Place::Symbol(c)).or(in_header.then_some(Place::Header));
        match decode(&damaged, (receiver, receiver), &messages) {
            Ok(bytes) => assert_eq!((&bytes, expected), (&messages[receiver], None)),
            Err(Error::Damaged(place)) => assert_eq!(Some(place), expected),
            Err(error) => panic!("byte {at}: {error}"),
        }
    }
}

#[test]
fn every_cut_is_named_or_harmless() {
    let messages = noise(&[20, 20, 20]);
    let file = encode(&cycle(3, 1), &messages);
    for length in 1..file.len() {
        let outcome = |receiver| decode(&&file[..length], (receiver, receiver), &messages);
        let cut = |place| format!("{place} is cut off: the broadcast ends too early");
        match file.len() - length {
            ..=20 => {
                assert_eq!(outcome(0).unwrap(), messages[0]);
                assert_eq!(text(outcome(2)), cut("symbol 2"));
            }
            21..=40 => assert_eq!(text(outcome(0)), cut("symbol 1")),
            _ => assert_eq!(text(outcome(0)), cut("the header")),
        }
    }
}

#[test]
fn blocks_that_change_places_are_damage() {
    let messages = noise(&[16_384; 3]);
    let mut file = encode(&cycle(3, 1), &messages);
    let last_symbol = file.len() - 16_384;
    file[last_symbol..].rotate_left(8192);
    assert_eq!(
        text(decode(&file, (2, 2), &messages)),
        "symbol 2 is damaged: its checksum does not match"
    );
}

#[test]
fn wrong_side_information_is_named() {
    let messages = noise(&[50_000, 50_000, 30_000]);
    let file = encode(&cycle(3, 3), &messages);
    let with = |second: &[u8]| text(decode(&file, (0, 0), &[vec![], second.to_vec(), vec![]]));
    assert_eq!(
        with(&messages[0]),
        "the side information for message 2 is swapped: it is message 1"
    );
    assert_eq!(
        with(&messages[2]),
        "the side information for message 2 is swapped: it is message 3"
    );
    let mut edited = messages[1].clone();
    edited[49_999] ^= 1;
    let padded = [&messages[1][..], &[0]].concat();
    for stale in [&edited, &padded, &messages[1][..30_000], &[]] {
        let expected =
            "the side information for message 2 is stale or wrong: it is not what was encoded";
        assert_eq!(with(stale), expected);
    }
}

#[test]
fn bad_requests_are_refused() {
    let (code, messages) = (cycle(3, 1), noise(&[4, 5, 6]));
    let layout = layout(&code, &messages);
    let decoder = |i, j| Decoder::new(&layout, Receiver::new(i), Message::new(j));
    let (symbols, queries) = (code.symbols().to_vec(), code.queries().to_vec());
    let ternary = LinearCode::new(code.problem().clone(), Gf::new(3).unwrap(), 1, symbols, queries);
    assert_eq!(
        text(Layout::new(ternary.unwrap(), vec![1; 3])),
        "the code is over GF(3), but bytes need GF(2) or GF(256): design it for one of those"
    );
    assert_eq!(text(Layout::new(code.clone(), vec![1; 2])), "expected 3 messages, but got 2");
    assert_eq!(text(Layout::new(code.clone(), vec![u64::MAX; 3])), "a message is too large");
    assert_eq!(
        text(Encoder::new(&layout).encode(&["four", "five", "six"])),
        "message 2 has 4 bytes, but should have 5"
    );
    assert_eq!(text(decoder(3, 0)), "there is no receiver 4: the code has 3 receivers");
    assert_eq!(text(decoder(0, 1)), "receiver 1 does not want message 2");
    let first = decoder(0, 0).unwrap();
    assert_eq!(
        text(first.decode(&["four"], &["five!"])),
        "symbol 1 has 4 bytes, but should have 5"
    );

    let other = Broadcast::open(encode(&code, &noise(&[4, 5, 7]))).unwrap();
    assert_eq!(
        text(other.decode(&first, &[&messages[1]], &Mutex::new(Vec::new()), THREADS)),
        "the decoder was made for another broadcast"
    );
    let deaf = encode(&code.clone().with_queries(vec![Vec::new(); 3]).unwrap(), &messages);
    assert_eq!(
        text(decode(&deaf, (0, 0), &messages)),
        "the code does not let receiver 1 decode message 1"
    );
}

/// Bytes that claim another size than they have, as a file does that changes after it is opened.
struct Resized(Vec<u8>, u64);

impl ReadAt for Resized {
    fn size(&self) -> io::Result<u64> {
        Ok(self.1)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.0.read_exact_at(buffer, offset)
    }
}

#[test]
fn a_message_that_changes_length_is_named() {
    let layout = Layout::new(cycle(3, 1), vec![10; 3]).unwrap();
    for actual in [9, 11] {
        let messages = [10, actual, 10].map(|length| Resized(vec![7; length], 10));
        let output = Mutex::new(Vec::new());
        let outcome = write_broadcast(&layout, &messages, &output, THREADS);
        assert_eq!(text(outcome), "message 2 changed its length while it was being read");
        assert_eq!(
            text(Broadcast::open(output.into_inner().unwrap())),
            "this is not a broadcast file"
        );
    }
}

struct FullDisk;

impl WriteAt for FullDisk {
    fn write_all_at(&self, _: &[u8], offset: u64) -> io::Result<()> {
        if offset < 1 << 20 { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
    }
}

#[test]
fn a_full_disk_stops_every_thread() {
    let messages = noise(&[1 << 20; 3]);
    let outcome = write_broadcast(&layout(&cycle(3, 1), &messages), &messages, &FullDisk, THREADS);
    assert!(
        matches!(outcome, Err(Error::Write(error)) if error.kind() == io::ErrorKind::StorageFull)
    );
}
