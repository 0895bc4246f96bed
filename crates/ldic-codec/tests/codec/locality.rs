use std::io;
use std::ops::Range;
use std::sync::Mutex;

use fastrand::Rng;
use ldic_code::Code;
use ldic_codec::{Broadcast, ReadAt};
use ldic_field::Gf;

use crate::cases::{cycle, decode, encode, noise, random_code};

/// A file that notes every read.
struct Watched<'a>(&'a [u8], Mutex<Vec<Range<u64>>>);

impl ReadAt for Watched<'_> {
    fn size(&self) -> io::Result<u64> {
        self.0.size()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.1.lock().unwrap().push(offset..offset + buffer.len() as u64);
        self.0.read_exact_at(buffer, offset)
    }
}

/// What was read in decoding, in order of offset.
fn reads(
    file: &[u8],
    (receiver, message): (usize, usize),
    messages: &[Vec<u8>],
) -> Vec<Range<u64>> {
    let watched = Watched(file, Mutex::default());
    assert!(decode(&watched, (receiver, message), messages).unwrap() == messages[message]);
    let mut reads = watched.1.into_inner().unwrap();
    reads.sort_by_key(|read| read.start);
    reads
}

#[test]
fn each_receiver_of_the_five_cycle_reads_16_of_40_megabytes() {
    let (code, messages) = (cycle(5, 5), noise(&[10_000_000; 5]));
    assert_eq!(code.locality().to_string(), "8/5");
    let file = encode(&code, &messages);
    assert!((40_000_000..40_001_000).contains(&file.len()));
    let ranges: Vec<_> = Broadcast::open(&file).unwrap().symbol_ranges().collect();
    for (receiver, query) in code.queries().iter().enumerate() {
        let mut spoilt = file.clone();
        for (symbol, range) in ranges.iter().enumerate() {
            if query.iter().all(|read| read.index() != symbol) {
                spoilt[range.start as usize..range.end as usize].fill(0xee);
            }
        }
        let reads = reads(&spoilt, (receiver, receiver), &messages);
        let total: u64 = reads.iter().map(|read| read.end - read.start).sum();
        assert_eq!(total, 16_000_000 + ranges[0].start);
    }
}

#[test]
fn no_byte_of_a_dense_code_is_read_twice() {
    let code = random_code(&mut Rng::with_seed(8), &Gf::new(256).unwrap(), 3, 40);
    let messages = noise(&[40_000; 3]);
    let file = encode(&code, &messages);
    for (receiver, demand) in code.problem().receivers() {
        let reads = reads(&file, (receiver.index(), demand.wants()[0].index()), &messages);
        assert!(reads.is_sorted_by(|a, b| a.end <= b.start));
    }
}
