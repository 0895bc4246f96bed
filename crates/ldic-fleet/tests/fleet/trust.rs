//! Signatures, with key files that the real minisign made.

use std::fs::{self, File};
use std::path::Path;

use ldic_fleet::ldic::Solver;
use ldic_fleet::{Bundle, Error, PublicKey, SecretKey, Unpacked, Update};

use crate::fleet::{Fleet, read, tree, work};

pub(crate) fn key_file(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/keys").join(name))
        .unwrap()
}

pub(crate) fn sign(fleet: &Fleet, key: &str) -> Bundle {
    let key = SecretKey::parse(&key_file(&format!("{key}.key")), || Ok("sesame".into())).unwrap();
    let plan = fleet.packer(&work()).plan(&Solver::new(), None).unwrap().signed(key);
    plan.write(&File::create(fleet.path("bundle")).unwrap()).unwrap()
}

fn unpack(fleet: &Fleet, keys: &[&str], set: impl FnOnce(&mut Update)) -> Result<Unpacked, Error> {
    let keys = keys.iter().map(|key| PublicKey::parse(&key_file(&format!("{key}.pub"))).unwrap());
    let mut update = Update::new(&fleet.folder(0));
    update.records = Some(fleet.path("records"));
    set(&mut update);
    update.run(&mut fleet.source().trusting(keys.collect()), &work())
}

#[track_caller]
fn refusal(outcome: Result<Unpacked, Error>) -> String {
    let error = outcome.unwrap_err();
    assert!(error.is_failed_check());
    error.to_string()
}

#[test]
fn only_a_trusted_key_gets_a_bundle_in() {
    let fleet = Fleet::lacking(1, 1, 10, 5000);
    assert!(!fleet.pack("").signed);
    assert!(refusal(unpack(&fleet, &["open"], as_usual)).ends_with("is not signed"));
    let bundle = sign(&fleet, "locked");
    assert!(bundle.signed && bundle.bundle_bytes == fleet.bytes().len() as u64);
    assert!(
        refusal(unpack(&fleet, &["open"], as_usual)).ends_with("is not signed by a trusted key")
    );
    assert!(read(&fleet.folder(0)) == fleet.sites[0].0);
    unpack(&fleet, &["open", "locked"], as_usual).unwrap();
    assert!(read(&fleet.folder(0)) == fleet.library);
}

fn as_usual(_: &mut Update) {}

#[test]
fn a_header_that_is_altered_and_hashed_anew_is_refused() {
    let fleet = Fleet::lacking(2, 1, 10, 5000);
    sign(&fleet, "open");
    let mut bytes = fleet.bytes();
    let end = 56 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    bytes[100] ^= 1;
    let hash = blake3::hash(&bytes[56..end]);
    bytes[16..48].copy_from_slice(hash.as_bytes());
    let checksum = blake3::hash(&bytes[..48]);
    bytes[48..56].copy_from_slice(&checksum.as_bytes()[..8]);
    fs::write(fleet.path("bundle"), bytes).unwrap();
    assert!(
        refusal(unpack(&fleet, &["open"], as_usual)).ends_with("is not signed by a trusted key")
    );
}

#[test]
fn an_earlier_bundle_is_refused_after_a_later_one() {
    let fleet = Fleet::new(tree([("a", b"1"), ("b", b"2")]), vec![tree([])]);
    sign(&fleet, "open");
    let earlier = fleet.bytes();
    fs::remove_file(fleet.path("library/b")).unwrap();
    sign(&fleet, "open");
    (0..2).for_each(|_| _ = unpack(&fleet, &["open"], as_usual).unwrap());
    fs::write(fleet.path("bundle"), earlier).unwrap();
    assert!(refusal(unpack(&fleet, &["open"], as_usual)).contains("was signed before"));
    let beside = |update: &mut Update| {
        (update.base, update.folder) = (Some(fleet.folder(0)), fleet.path("new"))
    };
    assert!(refusal(unpack(&fleet, &["open"], beside)).contains("was signed before"));
    assert_eq!(read(&fleet.folder(0)), tree([("a", b"1")]));
    let inside =
        unpack(&fleet, &["open"], |update| update.records = Some(fleet.folder(0).join("records")));
    assert!(inside.unwrap_err().to_string().contains("where a bundle could change it"));
    assert_eq!(
        unpack(&fleet, &["open"], |update| update.allows_older = true).unwrap().files_written,
        1
    );
}

#[test]
fn a_wrong_key_file_or_password_is_named() {
    let error =
        |text: &str| SecretKey::parse(text, || Ok("wrong".into())).err().unwrap().to_string();
    assert!(error(&key_file("open.pub")).contains("not a secret key"));
    assert!(error(&key_file("locked.key")).contains("Wrong password"));
    assert!(PublicKey::parse(&key_file("open.key")).is_err());
    assert!(PublicKey::parse(&key_file("open.pub").replace('\n', "\r\n")).is_ok());
}
