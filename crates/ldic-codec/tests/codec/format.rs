//! The file, byte for byte as `docs/codec.md` describes it.

use fastrand::Rng;
use ldic_code::{LinearCode, Subcode};
use ldic_codec::{Broadcast, Error};
use ldic_field::Gf;
use ldic_graph::Digraph;
use twox_hash::XxHash3_64;

use crate::cases::{cycle, decode, encode, noise, random_code, sized_cycle};

fn hash(bytes: &[u8]) -> [u8; 8] {
    XxHash3_64::oneshot(bytes).to_le_bytes()
}

/// A header with true checksums, whatever it says.
fn sealed(version: u32, claimed_size: usize, body: &[u8]) -> Vec<u8> {
    let (version, size) = (version.to_le_bytes(), (claimed_size as u32).to_le_bytes());
    let start = [&b"\x89LDIC\r\n\x1a"[..], &version, &size, &hash(body)].concat();
    [&start[..], &hash(&start), body].concat()
}

fn refusal(file: Vec<u8>) -> String {
    Broadcast::open(file).unwrap_err().to_string()
}

#[test]
fn the_three_cycle_is_spelt_as_documented() {
    let messages = [b"ab".to_vec(), b"c".to_vec(), Vec::new()];
    let symbols = [[b'a' ^ b'c', b'b'], *b"ab"];
    let checksum = |block: &[u8]| hash(&[hash(block), [0; 8]].concat());
    let body = [
        &[2, 0, 1][..],
        &[3, 2, 1, 0],
        &[0],
        &[3, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1, 2, 0, 1, 2, 0, 1, 0, 0],
        &[2, 2, 0, 0, 2, 0, 1],
        &[3, 1, 0, 2, 0, 0, 1, 1],
        &[checksum(b"ab"), checksum(b"c"), [0; 8]].concat(),
        &[checksum(&symbols[0]), checksum(&symbols[1])].concat(),
    ]
    .concat();
    let expected = [sealed(1, body.len(), &body), symbols.concat()].concat();
    assert_eq!(encode(&cycle(3, 1), &messages), expected);
}

#[test]
fn sizes_and_parts_are_spelt_as_documented() {
    let messages = [b"abc".to_vec(), b"de".to_vec(), b"f".to_vec()];
    let file = encode(&sized_cycle(), &messages);
    let description = [
        &[2, 0, 2][..],
        &[3, 3, 2, 1],
        &[0],
        &[3, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1, 2, 0, 1, 2, 0, 1, 0, 0],
        &[3, 1, b'3', 1, b'2', 1, b'1'],
        &[3, 2, 1, b'1', 1, b'2', 2, 1, b'1', 1, b'1', 1, 1, b'1'],
        &[4, 2, 0, 1, 2, 2, 1, 1, 1, 1, 3],
        &[3, 2, 0, 1, 2, 1, 1, 2, 0, 0],
    ]
    .concat();
    let (header, symbols) = file.split_at(32 + description.len() + 8 * 7);
    assert_eq!(header, sealed(2, header.len() - 32, &header[32..]));
    assert!(header[32..].starts_with(&description));
    assert_eq!(symbols, [b'a' ^ b'd', b'd' ^ b'f', b'b', b'c', b'e']);
}

#[test]
fn other_files_and_versions_are_refused_by_name() {
    assert_eq!(refusal(Vec::new()), "this is not a broadcast file");
    assert_eq!(refusal(vec![b'{'; 100]), "this is not a broadcast file");
    assert_eq!(
        refusal(sealed(3, 0, &[])),
        "this is broadcast format version 3, but this ldic reads up to version 2"
    );
}

#[test]
fn absurd_sizes_are_refused() {
    let malformed = |body: &[u8]| refusal(sealed(1, body.len(), body)).split_off(25);
    assert_eq!(
        refusal(sealed(1, 4_000_000_000, &[])),
        "the header is malformed: it claims 4000000000 bytes, but the limit is 268435456"
    );
    assert_eq!(
        refusal(sealed(1, 1 << 20, &[])),
        "the header is cut off: the broadcast ends too early"
    );
    assert_eq!(
        malformed(&[2, 0, 1, 0x80, 0x80, 0x80, 1]),
        "it claims a list of 2097152, more than it holds"
    );
    assert_eq!(malformed(&[0xff; 12]), "a number is longer than nine bytes");
    assert_eq!(
        malformed(&[2, 0, 1, 1, 5, 0, 1, 1, 0, 0x80, 0x80, 0x80, 1]),
        "the receivers want and know too many messages"
    );
    let one_message = |length: &[u8]| {
        [&[2, 0, 1, 1], length, &[0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 1, 0], &[0; 16]].concat()
    };
    assert_eq!(
        malformed(&one_message(&[[0xff; 8].as_slice(), &[0x7f]].concat())),
        "a message is too large"
    );
    let petabytes = one_message(&[[0xff; 7].as_slice(), &[0x7f]].concat());
    let outcome = decode(&sealed(1, petabytes.len(), &petabytes), (0, 0), &[]);
    assert!(matches!(outcome, Err(Error::CutOff(_))));
}

#[test]
fn a_resealed_header_never_gives_a_panic_or_wrong_bytes() {
    let mut random = Rng::with_seed(9);
    let messages = noise(&[9, 30, 21]);
    for code in [cycle(3, 2), random_code(&mut random, &Gf::new(256).unwrap(), 3, 2), sized_cycle()]
    {
        let file = encode(&code, &messages);
        let broadcast = Broadcast::open(&file).unwrap();
        let (header, symbols) = file.split_at(broadcast.header_size() as usize);
        for _ in 0..3000 {
            let mut body = header[32..].to_vec();
            let (at, small, any) = (random.usize(..body.len()), random.u8(..4), random.u8(..));
            body[at] = if random.bool() { small } else { any };
            let altered = [&sealed(broadcast.version(), body.len(), &body), symbols].concat();
            let (receiver, message) = (random.usize(..3), random.usize(..3));
            if let Ok(bytes) = decode(&altered, (receiver, message), &messages) {
                assert_eq!(bytes, messages[message]);
            }
        }
    }
}

#[test]
fn the_header_keeps_labels_and_stays_small_for_dense_side_information() {
    let arcs = (0..500).flat_map(|i| (0..500).map(move |j| (i, j))).filter(|(i, j)| i != j);
    let labels: Vec<_> = (0..500).map(|index| format!("é{index}")).collect();
    let problem = Digraph::from_arcs(500, arcs).unwrap().to_problem().with_labels(labels.clone());
    let sum = Subcode::clique(&Gf::BINARY, &(0..500).collect::<Vec<_>>());
    let code = LinearCode::time_share(&problem.unwrap(), &Gf::BINARY, 1, [(&sum, 1)]).unwrap();
    let broadcast = Broadcast::open(encode(&code, &noise(&[1; 500]))).unwrap();
    assert_eq!(broadcast.layout().code(), &code);
    assert_eq!(ldic_code::Code::problem(broadcast.layout().code()).labels(), Some(&labels[..]));
    assert!(broadcast.header_size() < 500 * 32);
}
