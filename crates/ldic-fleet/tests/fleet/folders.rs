//! Names, run bits, links, and things that stand in the way.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use crate::fleet::{Fleet, read, shortfall, tree, work};

fn mode(path: PathBuf) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

fn set_mode(path: PathBuf, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

#[test]
fn any_name_and_empty_files_and_folders_arrive() {
    let long = "é".repeat(127);
    let names =
        ["empty", "a b/-c", "日本/語.txt", "back\\slash", "new\nline", ".hidden", "[*]", &long];
    let library = names.iter().map(|&name| (name.into(), name.replace("empty", "").into()));
    let fleet = Fleet::new(library.collect(), vec![tree([("own", b"stays")])]);
    fs::create_dir_all(fleet.path("library/no/files")).unwrap();
    fleet.pack("1");
    assert_eq!(fleet.update(0, fleet.source()).files_written, 8);
    assert!(fleet.folder(0).join("no/files").is_dir());
}

#[test]
fn run_bits_follow_the_library_and_other_permissions_stay() {
    let library = tree([("new", b"1"), ("gains", b"2"), ("loses", b"3"), ("secret", b"4")]);
    let fleet =
        Fleet::new(library, vec![tree([("gains", b"2"), ("loses", b"3"), ("secret", b"0")])]);
    ["new", "gains"].iter().for_each(|name| set_mode(fleet.path("library").join(name), 0o755));
    let modes = [("gains", 0o640, 0o750), ("loses", 0o755, 0o644), ("secret", 0o400, 0o400)];
    modes.into_iter().for_each(|(name, before, _)| set_mode(fleet.folder(0).join(name), before));
    assert_eq!(fleet.pack("1").plain_bytes, 2);
    assert_eq!(fleet.update(0, fleet.source()).files_written, 4);
    for (name, _, after) in modes {
        assert_eq!(mode(fleet.folder(0).join(name)), after, "{name}");
    }
    assert_ne!(mode(fleet.folder(0).join("new")) & 0o100, 0);
}

#[test]
fn no_link_is_followed_and_nothing_in_the_way_is_removed() {
    let paths = ["file/a", "folder", "inner/a", "link", "outer/a", "plain"];
    let library = paths.iter().map(|&path| (path.into(), path.into())).collect();
    let fleet = Fleet::new(library, vec![tree([("file", b"mine"), ("folder/x", b"mine")])]);
    let (site, outside) = (fleet.folder(0), tree([("a", b"outside")]));
    crate::fleet::write(&fleet.path("outside"), &outside);
    symlink("folder", site.join("inner")).unwrap();
    symlink("../outside", site.join("outer")).unwrap();
    symlink("../outside/a", site.join("link")).unwrap();
    fleet.pack("1");
    let shortfall = shortfall(fleet.unpack(0, fleet.source()));
    assert_eq!(shortfall.files, ["file/a", "folder", "inner/a", "outer/a"]);
    assert_eq!(shortfall.obstacles[3], "cannot write outer/a: outer is a symbolic link here");
    assert_eq!(read(&fleet.path("outside")), outside);
    assert!(read(&site).into_keys().eq(["file", "folder/x", "link", "plain"]));

    ["file", "inner", "outer"].iter().for_each(|name| fs::remove_file(site.join(name)).unwrap());
    fs::remove_dir_all(site.join("folder")).unwrap();
    assert_eq!(fleet.unpack(0, fleet.source()).unwrap().files_written, 4);
    assert_eq!(read(&site), fleet.library);
}

#[test]
fn a_link_cannot_stand_in_for_the_workspace() {
    let fleet = Fleet::new(tree([("a", b"a")]), vec![tree([("mine/b/c", b"c")])]);
    fleet.pack("1");
    symlink("mine", fleet.folder(0).join(".ldic-unpack")).unwrap();
    assert!(fleet.unpack(0, fleet.source()).unwrap_err().to_string().contains(".ldic-unpack"));
    assert_eq!(read(&fleet.folder(0)), fleet.sites[0].0);
}

#[test]
#[cfg(target_os = "linux")]
fn what_is_left_out_is_warned_of() {
    use std::os::unix::ffi::OsStrExt;

    let mut fleet = Fleet::new(tree([("README", b"1"), ("readme", b"2")]), vec![tree([])]);
    fleet.sites[0].1 = vec!["*".into(), "*.pdf".into()];
    symlink("README", fleet.path("library/link")).unwrap();
    fs::write(fleet.path("library").join(std::ffi::OsStr::from_bytes(b"caf\xe9")), "").unwrap();
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let sink = warnings.clone();
    fleet.packer(&work().with_warnings(move |warning| sink.lock().unwrap().push(warning)));
    let expected =
        [("links", "link"), ("UTF-8", "caf\u{fffd}"), ("case", "readme"), ("*.pdf", "library")];
    let warnings = warnings.lock().unwrap();
    assert_eq!(warnings.len(), expected.len());
    for (warning, (cause, end)) in warnings.iter().zip(expected) {
        assert!(warning.contains(cause) && warning.ends_with(end), "{warning}");
    }
}
