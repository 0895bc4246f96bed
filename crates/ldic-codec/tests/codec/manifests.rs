//! Checked decoding of slices.

use ldic_codec::{Encoder, Error, JointDecoder, Layout, Manifest, Place};
use ldic_graph::{Message, Receiver};

use crate::cases::cycle;

const MESSAGES: [&str; 3] = ["north", "by", "north-west"];
const STORED: &[u8] = include_bytes!("../../../../fixtures/broadcast/manifest-v1.bin");

#[test]
fn a_stored_manifest_catches_every_wrong_byte() {
    let code = cycle(3, 1);
    let manifest = Manifest::from_bytes(STORED, &code).unwrap();
    let layout = Layout::new(code, manifest.lengths().to_vec()).unwrap();
    let symbols = Encoder::new(&layout).encode(&MESSAGES).unwrap();
    assert_eq!(Manifest::new(&MESSAGES, &symbols).to_bytes(), STORED);

    let decoder = JointDecoder::new(&layout, Receiver::new(0), &[Message::new(0)]).unwrap();
    assert_eq!(manifest.decode(&decoder, &symbols[..1], &["by"]).unwrap(), [b"north"]);
    assert!(matches!(manifest.decode(&decoder, &symbols[..1], &["be"]), Err(Error::Stale(_))));
    for at in 0..symbols[0].len() {
        let mut damaged = symbols[0].clone();
        damaged[at] ^= 1;
        let outcome = manifest.decode(&decoder, &[damaged], &["by"]);
        assert!(matches!(outcome, Err(Error::Damaged(Place::Symbol(_)))));
    }
}

#[test]
fn a_damaged_or_foreign_manifest_is_refused() {
    for at in 0..STORED.len() {
        let mut damaged = STORED.to_vec();
        damaged[at] ^= 1;
        for bytes in [&damaged, &STORED[..at]] {
            let outcome = Manifest::from_bytes(bytes, &cycle(3, 1));
            assert!(matches!(outcome, Err(Error::Damaged(Place::Header))));
        }
    }
    assert!(matches!(Manifest::from_bytes(STORED, &cycle(4, 1)), Err(Error::Malformed(_))));
}
