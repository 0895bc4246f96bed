//! Globs, and inventories that cannot be used.

use ldic_fleet::Inventory;
use serde_json::json;

use crate::fleet::{Fleet, read, tree, work};

#[test]
fn a_glob_matches_a_path_or_a_folder_above_it() {
    let paths = ["a.pdf", "maps/b.pdf", "maps/old/c.png", "mapsx"];
    let cases: [(&str, &[usize]); 7] = [
        ("*.pdf", &[0, 1]),
        ("**/*.png", &[2]),
        ("maps", &[1, 2]),
        ("./maps/", &[1, 2]),
        ("maps/*", &[1, 2]),
        ("{a,b}.pdf", &[0]),
        (".", &[0, 1, 2, 3]),
    ];
    let library = paths.iter().map(|&path| (path.into(), path.into())).collect();
    let mut fleet = Fleet::new(library, vec![tree([]); cases.len()]);
    fleet.sites.iter_mut().zip(cases).for_each(|(site, case)| site.1.push(case.0.into()));
    fleet.pack("1");
    for (site, (glob, wanted)) in cases.into_iter().enumerate() {
        fleet.unpack(site, fleet.source()).unwrap();
        assert!(
            read(&fleet.folder(site)).into_keys().eq(wanted.iter().map(|&own| paths[own])),
            "{glob}"
        );
    }
}

#[test]
fn a_faulty_inventory_is_refused_for_its_fault() {
    let fleet = Fleet::new(tree([]), vec![tree([("a", b"1"), ("b", b"2")])]);
    let inventory = Inventory::take(&fleet.folder(0), "s0", &[], &work()).unwrap();
    let sound = serde_json::to_value(&inventory).unwrap();
    for (pointer, value, cause) in [
        ("/format", json!("ldic-code"), "not an inventory"),
        ("/version", json!(2), "version 2"),
        ("/name", json!(""), "name of a site"),
        ("/wants", json!(["[a"]), "not a glob"),
        ("/files/0/path", json!("../a"), "not a path inside"),
        ("/files/0/path", json!("b"), "b is listed twice"),
        ("/files/0/size", json!(2), "chunks of a do not add up"),
        ("/files/0/hash", json!("abc"), "64 hexadecimal digits at line 1"),
    ] {
        let mut edited = sound.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        let error = Inventory::from_json(&edited.to_string()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error = fleet.packer(&work()).add_site(&inventory).unwrap_err();
    assert_eq!(error.to_string(), "there are two sites named \"s0\"");
}
