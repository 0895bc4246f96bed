//! The stored sample of each format: the inventories of the sites below, and their bundle.

use std::fs;
use std::path::Path;

use ldic_fleet::{Inventory, Source};

use crate::fleet::{Fleet, tree, work};

/// The numbers of the range, one a line, as `seq` prints them.
fn lines(range: std::ops::RangeInclusive<u32>) -> Vec<u8> {
    range.flat_map(|number| format!("{number}\n").into_bytes()).collect()
}

#[test]
fn version_1_still_opens() {
    let (a, b, c, older) = (lines(1..=500), lines(501..=900), lines(901..=1300), lines(1..=9000));
    let library =
        tree([("a", &a), ("b", &b), ("sub/c", &c), ("long", &lines(1..=9001)), ("none", b"")]);
    let sites = [("a", &a), ("b", &b), ("moved", &c)]
        .map(|held| tree([(held.0, held.1), ("long", &older)]));
    let fleet = Fleet::new(library, sites.into());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/fleet");
    for site in 0..3 {
        let name = format!("s{site}");
        let stored = fs::read_to_string(folder.join(format!("v1-{name}.json"))).unwrap();
        let taken = Inventory::take(&fleet.folder(site), &name, &[], &work()).unwrap();
        assert_eq!(Inventory::from_json(&stored).unwrap(), taken);
        fleet.update(site, Source::file(&folder.join("v1.bundle")).unwrap());
    }
}
