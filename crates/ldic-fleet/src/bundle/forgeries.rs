//! Bundles that match all their hashes, and lie.

use std::fs;

use super::header::{Header, Section, Site};
use super::index::{Extent, File, Index, Part, Role, Run, Stripe};
use super::section;
use crate::{Error, Hash, Source, Work, unpack};

const CONTENT: &[u8] = b"content";
const WHOLE: Extent = Extent { start: 0, length: CONTENT.len() as u64 };

fn honest() -> Index {
    let runs = vec![Run { length: WHOLE.length, address: Some(0) }];
    Index {
        files: vec![File { path: "a".into(), executable: false, hash: Hash::of(CONTENT), runs }],
        stripes: vec![Stripe {
            symbols: vec![WHOLE],
            parts: vec![Part { content: WHOLE, terms: vec![(0, 1)] }],
        }],
        roles: vec![Role::Wanted],
        reads: vec![true],
        folders: Vec::new(),
        checksums: vec![Hash::of(CONTENT)],
    }
}

fn stored(index: &Index) -> Vec<u8> {
    section::encode(&index.checksums, &section::deflated(index).unwrap())
}

/// Unpacks a bundle with this index. Nothing may appear beside the site's folder.
fn outcome(index: &[u8]) -> Result<(), Error> {
    let section = Section { size: index.len() as u32, hash: Hash::of(index) };
    let site = Site {
        name: "s".into(),
        files: 1,
        lacks_bytes: 0,
        symbol_bytes: 0,
        is_sharing: false,
        index: section,
    };
    let (common, sites) = (Section::default(), vec![site]);
    let header =
        Header { symbol_bytes: 1 << 40, plain_bytes: 0, lower_bound_bytes: 0, common, sites };
    let root = tempfile::tempdir().unwrap();
    let bundle = root.path().join("bundle");
    fs::write(&bundle, [&header.encode()?.0, index, CONTENT].concat()).unwrap();
    let done = unpack(
        &mut Source::file(&bundle)?,
        "s",
        &root.path().join("site"),
        &Work::new().with_sync(false),
    );
    let entries = fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(entries.into_iter().all(|name| name == "bundle" || name == "site"));
    done.map(drop)
}

#[test]
fn a_lie_is_refused_before_anything_is_written() {
    outcome(&stored(&honest())).unwrap();
    let lies: [(fn(&mut Index), _); 12] = [
        (|index| index.files[0].path = "../a".into(), "not a path inside"),
        (|index| index.files[0].path = "/a".into(), "not a path inside"),
        (|index| index.files[0].path = ".ldic-unpack/lock".into(), "not a path inside"),
        (|index| index.folders.push("b/../../c".into()), "not a path inside"),
        (|index| index.files[0].runs[0].length = u64::MAX, "impossible size"),
        (|index| index.files[0].runs[0].address = Some(u64::MAX), "impossible size"),
        (|index| index.stripes[0].symbols[0].length = 1 << 39, "one checksum for each block"),
        (|index| index.stripes[0].symbols[0].start = u64::MAX, "impossible stripe"),
        (|index| index.stripes[0].parts[0].content.length = 1 << 39, "impossible stripe"),
        (|index| index.stripes[0].parts[0].terms[0].0 = 1, "impossible stripe"),
        (|index| index.stripes[0].symbols = vec![WHOLE; 1000], "impossible stripe"),
        (|index| index.reads.clear(), "does not fit"),
    ];
    for (lie, cause) in lies {
        let mut index = honest();
        lie(&mut index);
        let error = outcome(&stored(&index)).unwrap_err().to_string();
        assert!(error.contains("is malformed") && error.contains(cause), "{error}");
    }
    let bomb = miniz_oxide::deflate::compress_to_vec(&vec![0; 8 << 20], 1);
    assert!(
        outcome(&section::encode(&[], &bomb)).unwrap_err().to_string().contains("within its limit")
    );
}

#[test]
fn a_huge_file_that_nothing_fills_costs_nothing() {
    for start in [0, (1 << 40) - WHOLE.length] {
        let mut index = honest();
        (index.files[0].runs[0].length, index.stripes[0].parts[0].content.start) = (1 << 40, start);
        assert!(matches!(outcome(&stored(&index)), Err(Error::Incomplete(_))));
    }
}

#[test]
fn no_index_causes_a_panic() {
    let (plain, mut rng) = (section::bytes_of(&honest()), fastrand::Rng::with_seed(1));
    let mut refused = 0;
    for _ in 0..1000 {
        let mut bytes = plain.clone();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            let (spelt, end) =
                (section::bytes_of(&(rng.u64(..) >> rng.u32(..64))), at + rng.usize(..2));
            bytes.splice(at..end, spelt);
        }
        let deflated = miniz_oxide::deflate::compress_to_vec(&bytes, 1);
        refused += usize::from(outcome(&section::encode(&honest().checksums, &deflated)).is_err());
    }
    assert!(refused > 900);
}
