//! What an update does to the disk, as strace sees it, and the tree that it leaves beside rsync's.

use itertools::Itertools;

use crate::shell::{Run, Shell};

/// A release, and an older one in which every kind of thing differs.
const RELEASES: &str = "
    umask 022; mkdir -p old/dropped old/swapped new/kept/deep new/file new/empty
    seq 5000 > old/edited; seq 5001 > new/edited; echo 1 > old/dropped/a; echo 2 > old/swapped/a
    echo 3 > old/file; echo 4 > new/file/a; echo 5 > new/swapped; echo 6 > new/kept/deep/a
    echo 7 > new/key; chmod 600 new/key; chmod 750 new/kept; echo 8 > old/tool; echo 8 > new/tool
    chmod 755 new/tool; ln -s edited old/link; ln -s key new/link; ln -s /nowhere new/kept/dangling
    truncate -s 4M new/sparse; echo 9 >> new/sparse
    find new -exec touch -h -d '2020-02-02 02:02:02.123456789' {} +
    ldic pack new --since old -o bundle; cp -a old site";

const UNPACK: &str = "ldic unpack bundle --into site";

fn run(shell: &Shell, script: &str) -> Run {
    Run::of(shell.start_script(script))
}

#[track_caller]
fn output(shell: &Shell, script: &str) -> String {
    let run = run(shell, script);
    assert_eq!(run.status, Some(0), "{script}: {run:?}");
    run.stdout
}

/// `None` if the tool cannot run here. `.ci/run` installs it.
fn packed(tool: &str) -> Option<Shell> {
    let shell = Shell::new();
    if run(&shell, tool).status != Some(0) {
        eprintln!("skipped: `{tool}` fails");
        return None;
    }
    output(&shell, RELEASES);
    Some(shell)
}

fn listing(shell: &Shell, folder: &str) -> String {
    let sums = "find . -type f -exec cksum {} + | sort";
    output(
        shell,
        &format!("cd {folder}; find . -mindepth 1 -printf '%p %y %m %T@ %l\\n' | sort; {sums}"),
    )
}

#[test]
fn the_tree_is_the_one_that_rsync_makes() {
    let Some(shell) = packed("rsync --version") else { return };
    output(&shell, &format!("umask 022; cp -a old peer; rsync -aS --delete new/ peer; {UNPACK}"));
    assert_eq!(listing(&shell, "site"), listing(&shell, "peer"));
    let blocks = |folder| {
        output(&shell, &format!("stat -c %b {folder}/sparse")).trim().parse::<u64>().unwrap()
    };
    assert!(blocks("site") <= blocks("peer"));
    output(&shell, "umask 022; ldic unpack bundle --base old --into beside");
    assert_eq!(listing(&shell, "beside"), listing(&shell, "peer"));
}

/// The calls that change or sync anything, in the order in which they began.
fn calls(shell: &Shell, command: &str) -> Vec<String> {
    let traced = "fsync,fchmod,fchown,utimensat,renameat,renameat2,unlinkat,mkdirat,linkat";
    run(shell, &format!("strace -f -y -o trace -e trace={traced} {command}"));
    let trace = std::fs::read_to_string(shell.path("trace")).unwrap();
    trace
        .lines()
        .filter_map(|line| Some(line.split_once(' ')?.1.trim().to_owned()))
        .filter(|call| !call.starts_with(['<', '+']))
        .collect()
}

fn places(calls: &[String], name: &str, has: impl Fn(&str) -> bool) -> Vec<usize> {
    let found = calls.iter().positions(|call| call.starts_with(name) && has(call)).collect_vec();
    assert!(!found.is_empty(), "no such {name} in {calls:#?}");
    found
}

#[test]
fn all_is_on_the_disk_before_the_folder_changes_and_again_before_the_workspace_goes() {
    let Some(shell) = packed("strace -o /dev/null true") else { return };
    let calls = &calls(&shell, UNPACK);
    let is_staged = |call: &str| call.contains("/files/new-");
    let dressed =
        [places(calls, "fchmod", is_staged), places(calls, "utimensat", is_staged)].concat();
    let staged = places(calls, "fsync", is_staged);
    let ends = ["/begun>", "/files>", "/.ldic-unpack>", "/site>"];
    let found = ends.map(|end| places(calls, "fsync", |call| call.contains(end))[0]);
    let changed = [
        places(calls, "rename", |call| {
            call.split(',').next().is_some_and(|from| from.contains("/files>"))
        }),
        places(calls, "unlinkat", |call| !call.contains(".ldic-unpack")),
    ];
    let settled = ["/site>", "/site/file>", "/site/kept>", "/site/kept/deep>"]
        .map(|end| places(calls, "fsync", |call| call.contains(end)).into_iter().max().unwrap());
    let cleared = places(calls, "unlinkat", |call| call.contains(".ldic-unpack"));
    assert_eq!(staged.len(), 7);
    for (earlier, later) in
        [dressed, staged, found.into(), changed.concat(), settled.into(), cleared]
            .iter()
            .tuple_windows()
    {
        assert!(
            earlier.iter().max() < later.iter().min(),
            "{earlier:?} and {later:?} in {calls:#?}"
        );
    }
}

#[test]
fn where_links_fail_a_partial_update_syncs_its_copies_of_old_files_first() {
    let Some(shell) = packed("strace -o /dev/null true") else { return };
    output(&shell, "echo mine > site/key");
    let calls = &calls(&shell, &format!("-e inject=linkat:error=EPERM {UNPACK} --partial"));
    let copies = places(calls, "fsync", |call| call.contains("/files/copy>"));
    assert!(copies.last() < places(calls, "rename", |call| call.contains("\"edited\"")).first());
    output(&shell, &format!("rm site/key; {UNPACK}; diff -r --no-dereference site new"));
}

#[test]
fn after_a_failed_call_or_a_kill_at_any_call_the_same_command_finishes() {
    let Some(shell) = packed("strace -o /dev/null true") else { return };
    let faults = [
        ("fsync", "error=EIO"),
        ("renameat,renameat2", "signal=KILL"),
        ("unlinkat", "signal=KILL"),
        ("mkdirat", "signal=KILL"),
    ];
    for (call, fault) in faults {
        let fails = |when: &usize| {
            let inject = format!("strace -f -o /dev/null -e inject={call}:{fault}:when={when}");
            let first =
                run(&shell, &format!("rm -r site; cp -a old site; {inject} {UNPACK} --threads 1"));
            assert!(
                call != "fsync" || first.status == Some(0) || first.stderr.contains("cannot sync"),
                "{first:?}"
            );
            output(&shell, &format!("{UNPACK} && diff -r --no-dereference site new"));
            first.status != Some(0)
        };
        assert!((1..).take_while(fails).count() >= 4, "{call}");
    }
}

#[test]
fn a_user_updates_past_an_unreadable_folder_and_into_a_read_only_one() {
    let Some(shell) = packed("setpriv --reuid 65534 --regid 65534 --clear-groups true") else {
        return;
    };
    let script = "
        set -e; chmod 755 .; chmod 555 new/kept; cp \"$0\" copy
        mkdir -m 700 site/lost+found; mkdir -m 777 out; chown -hR 65534:65534 site; chown 0 site/lost+found
        for round in 1 2; do
            echo $round > new/kept/a; as='setpriv --reuid 65534 --regid 65534 --clear-groups ./copy'
            $as inventory site -o out/site.json; ldic pack new out/site.json --delete -o bundle
            chmod 644 bundle; $as unpack bundle --into site
        done
        diff -r --no-dereference -x lost+found site new; stat -c %a site/kept";
    let run = run(&shell, script);
    assert!(run.status == Some(0) && run.stdout.ends_with("555\n"), "{run:?}");
    assert_eq!(run.stderr.matches("lost+found (Permission denied").count(), 4, "{run:?}");
}
