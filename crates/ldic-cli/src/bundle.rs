//! Bundles: showing and verifying one, and running the steps that make and use them.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use indicatif::DecimalBytes;
use itertools::Itertools;
use ldic_fleet::{Bundle, Error, PublicKey, Site, Source, Work};
use ldic_render::counted;
use serde::Serialize;

use crate::damage::{self, Damage};
use crate::error::{Failed, Unheard, warn};
use crate::session::Session;
use crate::{input, progress, soundness};

/// A report, after the two fields that every document begins with.
#[derive(Serialize)]
pub(crate) struct Labelled<T> {
    format: &'static str,
    version: u32,
    #[serde(flatten)]
    report: T,
}

impl<T> Labelled<T> {
    pub(crate) fn new(format: &'static str, report: T) -> Self {
        Self { format, version: 1, report }
    }
}

/// The keys that a bundle must be signed with.
#[derive(clap::Args)]
pub(crate) struct Trust {
    /// Refuse a bundle that this minisign key has not signed; may be given several times
    #[arg(long, value_name = "KEY.pub")]
    trust: Vec<PathBuf>,
}

impl Trust {
    pub(crate) fn is_asked(&self) -> bool {
        !self.trust.is_empty()
    }

    /// Nothing else has a signature, so nothing else may seem to have passed the check.
    pub(crate) fn needs_bundle(&self, path: Option<&Path>) -> Result<()> {
        let is_bundle = matches!(path.and_then(input::Binary::at), Some(input::Binary::Bundle));
        ensure!(
            is_bundle || !self.is_asked(),
            "--trust is for a bundle in a file, and this is none"
        );
        Ok(())
    }

    pub(crate) fn keys(&self, session: &Session) -> Result<Vec<PublicKey>> {
        let read = |path: &PathBuf| {
            input::Source::open(path, session)?.parse(|text| Ok(PublicKey::parse(text)?))
        };
        self.trust.iter().map(read).collect()
    }
}

/// Runs steps with the session's settings and a progress bar.
pub(crate) fn working<T>(session: &Session, run: impl FnOnce(&Work) -> T) -> T {
    let bar = progress::Steps::new();
    let (for_progress, for_warnings) = (bar.clone(), bar.clone());
    let work = Work::new().with_threads(session.threads).with_sync(session.outputs.syncs);
    let outcome = run(&work
        .with_progress(move |now| for_progress.show(now.step, now.done, now.total))
        .with_warnings(move |warning| {
            for_warnings.clear();
            warn(warning);
        }));
    bar.clear();
    outcome
}

pub(crate) fn classified(error: Error) -> anyhow::Error {
    match error {
        Error::Silence(_) => Unheard(error.to_string()).into(),
        _ if error.is_failed_check() => Failed(error.to_string()).into(),
        _ => anyhow!("{error}"),
    }
}

/// Prints the figures. The index and the payload are not read.
pub(crate) fn show(path: &Path, trust: &Trust, session: &Session) -> Result<()> {
    let keys = trust.keys(session)?;
    let bundle = Source::file(path).and_then(|source| Bundle::open(&mut source.trusting(keys)));
    let bundle = bundle.map_err(classified)?;
    damage::warn_if_cut_off(path, bundle.bundle_bytes)?;
    print(&bundle, "Bundle", session)
}

pub(crate) fn verify(path: &Path, trust: &Trust, session: &Session) -> Result<()> {
    let keys = trust.keys(session)?;
    let checked = working(session, |work| {
        let mut source = Source::file(path)?.trusting(keys);
        let bundle = Bundle::open(&mut source)?;
        Ok((bundle.damage(&mut source, work)?, bundle))
    });
    let (found, bundle) = match checked {
        Ok(checked) => checked,
        Err(Error::Damaged(_, bytes)) => return soundness::of_header(&bytes, session),
        Err(Error::Refused(reason)) => return soundness::print_invalid(reason, session),
        Err(error) => return Err(classified(error)),
    };
    let found =
        found.into_iter().map(|damage| Damage::for_sites(&damage.bytes, damage.sites)).collect();
    let (sites, hash) = (audience(&bundle), bundle.hash);
    let signed = match (bundle.signed, trust.is_asked()) {
        (_, true) => ", signed by a trusted key",
        (true, false) => ", whose signature only --trust checks",
        (false, false) => "",
    };
    soundness::print(
        found,
        path,
        bundle.bundle_bytes,
        &format!("The bundle {hash}, for {sites}{signed}"),
        session,
    )
}

pub(crate) fn print(bundle: &Bundle, title: &str, session: &Session) -> Result<()> {
    session
        .print(&Labelled::new("ldic-bundle", bundle), || text(bundle, title, session.most_rows()))
}

fn audience(bundle: &Bundle) -> String {
    let known = (!bundle.sites.is_empty() || bundle.any_site_bytes.is_none())
        .then(|| counted(bundle.sites.len(), "site"));
    let unknown = bundle
        .any_site_bytes
        .map(|bytes| format!("any site that lacks up to {}", DecimalBytes(bytes)));
    known.into_iter().chain(unknown).join(" and ")
}

/// How the bundle compares with the best ordinary method.
fn saving(&Bundle { bundle_bytes, ordinary_bytes, ref ordinary_method, .. }: &Bundle) -> String {
    let method = ordinary_method.replace(char::is_control, " ");
    match ordinary_bytes
        .checked_sub(bundle_bytes)
        .map(|saved| 100.0 * saved as f64 / ordinary_bytes as f64)
    {
        Some(percent @ 1.0..) => format!("{percent:.0}% less than {method}"),
        Some(_) => format!("as much as {method}"),
        None => format!("{} more than {method}", DecimalBytes(bundle_bytes - ordinary_bytes)),
    }
}

/// The site without which the bundle could be much shorter, and what the next one would need alone.
fn neediest(bundle: &Bundle) -> Option<(&Site, u64)> {
    let (first, second) =
        bundle.sites.iter().k_largest_by_key(2, |site| site.alone_bytes).collect_tuple()?;
    let sets_size = first.alone_bytes / 3 > second.alone_bytes / 2
        && first.alone_bytes / 2 > bundle.bundle_bytes / 3;
    (sets_size && bundle.any_site_bytes.is_none()).then_some((first, second.alone_bytes))
}

fn text(bundle: &Bundle, title: &str, most_rows: usize) -> String {
    let Bundle {
        hash,
        bundle_bytes,
        index_bytes,
        plain_bytes,
        lower_bound_bytes,
        ordinary_bytes,
        sites,
        ..
    } = bundle;
    let [size, index, plain, least, ordinary] =
        [bundle_bytes, index_bytes, plain_bytes, lower_bound_bytes, ordinary_bytes]
            .map(|&bytes| DecimalBytes(bytes));
    let mut text = format!(
        "{title}: {size} for {}, {}\n\n\
         Bundle    {size}, of which {index} is index\n\
         Least     {least} and an index: no code whose messages are these deltas and pieces is shorter\n\
         Ordinary  about {ordinary}, with no paths or hashes\n\
         Lacked    {plain} by the known sites, not compressed\n\
         Hash      {hash}{}\n",
        audience(bundle),
        saving(bundle),
        if bundle.signed { ", signed" } else { "" },
    );
    let name = |site: &Site| site.name.replace(char::is_control, " ");
    if let Some((site, next)) = neediest(bundle) {
        let _ = writeln!(
            text,
            "\n{} alone sets the size: no other site needs more than {}",
            name(site),
            DecimalBytes(next)
        );
    }
    let shown = &sites[..sites.len().min(most_rows)];
    let width = shown.iter().map(|site| site.name.chars().count()).fold(4, usize::max).min(60);
    if !shown.is_empty() {
        let _ = writeln!(
            text,
            "\n{:width$}  {:>7}  {:>10}  {:>10}  {:>10}",
            "site", "files", "lacks", "alone", "reads"
        );
    }
    for site in shown {
        let [lacks, alone, reads] = [site.lacks_bytes, site.alone_bytes, site.reads_bytes]
            .map(|bytes| DecimalBytes(bytes).to_string());
        let _ = writeln!(
            text,
            "{:width$}  {:7}  {lacks:>10}  {alone:>10}  {reads:>10}",
            name(site),
            site.files
        );
    }
    if sites.len() > most_rows {
        let _ = writeln!(text, "and {} more, which --all shows", sites.len() - most_rows);
    }
    text
}
