//! Which of a bundle's profiles is a folder's own.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::bundle::index::Index;
use crate::bundle::schema::{Profile, Roster, Site};
use crate::bundle::{Contents, Share, no_such_site};
use crate::error::Result;
use crate::tree::{Node, Tree};
use crate::words::some_of;
use crate::{Error, Source};

/// The number of the profile, by the site's name if there is one, and otherwise by what it holds.
pub(super) fn choose(
    name: Option<&str>,
    tree: &Tree,
    (contents, share): (&dyn Contents, &Share),
    source: &mut Source,
) -> Result<usize> {
    let Some(Roster { sites, open_profile, .. }) = &share.roster else { return Ok(0) };
    let named = sites.iter().find(|site| Some(&site.name[..]) == name);
    if let (Some(name), None, None) = (name, named, open_profile) {
        return Err(no_such_site(name, sites.iter().map(|site| &site.name), source));
    } else if share.profiles <= 1 {
        return Ok(0);
    }
    let key = key(&share.index, tree);
    let alike = sites.iter().filter(|site| site.keys.contains(&key)).collect_vec();
    let names = |sites: &[&Site]| some_of(sites.iter().map(|site| &site.name));
    let candidates = match named {
        Some(site)
            if alike.is_empty() || alike.iter().any(|other| other.profile == site.profile) =>
        {
            return Ok(site.profile as usize);
        }
        Some(site) => {
            let (folder, names) = (tree.path.display(), names(&alike));
            return Err(Error::Refused(format!(
                "{folder} is as {names} was, and not as {}",
                site.name
            )));
        }
        None if alike.is_empty() => (0..share.profiles).collect_vec(),
        None => alike.iter().map(|site| site.profile as usize).sorted().dedup().collect(),
    };
    let read = |number| Ok((number, contents.profile(number, source)?));
    let mut profiles: Vec<_> = candidates.into_iter().map(read).collect::<Result<_>>()?;
    let wants =
        |profile: &Profile| [profile.unwanted_changes.clone(), profile.unwanted_unchanged.clone()];
    if alike.is_empty() && open_profile.is_some() {
        profiles.retain(|(_, profile)| wants(profile).concat().is_empty());
    }
    if !profiles.iter().map(|(_, profile)| wants(profile)).all_equal() {
        let (folder, sites) =
            (tree.path.display(), if alike.is_empty() { sites.iter().collect() } else { alike });
        return Err(Error::Input(format!(
            "{folder} could be any of {}: give --site",
            names(&sites)
        )));
    }
    let marks =
        tree.nodes.iter().map(|(path, node)| share.index.salt.mark(path, node.kind, node.hash));
    let (marks, formers) = (FxHashSet::from_iter(marks), gone_formers(&share.index, tree).count());
    let fit = |profile: &Profile| {
        let present = profile.removals.iter().filter(|mark| marks.contains(mark)).count();
        (Reverse(present + formers * usize::from(profile.removes_formers)), profile.removals.len())
    };
    Ok(profiles.iter().min_by_key(|(_, profile)| fit(profile)).map_or(0, |best| best.0))
}

/// It sums up what a folder has at the paths that change, so files of a site's own do not alter it.
fn key(index: &Index, tree: &Tree) -> u64 {
    let held = index.changes.iter().filter_map(|entry| tree.nodes.get_key_value(&entry.path));
    held.map(|(path, node)| index.salt.mark(path, node.kind, node.hash)).fold(0, u64::wrapping_add)
}

/// What a folder has, unchanged, of old releases at paths that the library lacks.
pub(super) fn gone_formers<'a>(
    index: &Index,
    tree: &'a Tree,
) -> impl Iterator<Item = (&'a String, &'a Node)> {
    let gone = index.formers.iter().filter(|former| !index.is_change(&former.path));
    gone.filter_map(|former| {
        tree.nodes
            .get_key_value(&former.path)
            .filter(|(_, node)| former.describes(node, &index.salt))
    })
}
