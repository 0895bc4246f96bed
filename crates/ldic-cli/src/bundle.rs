//! Bundles: showing and verifying one, and running the steps that make and use them.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, anyhow};
use indicatif::DecimalBytes;
use ldic_fleet::{Bundle, Error, Source, Work};
use ldic_render::counted;
use serde::Serialize;

use crate::damage::{self, Damage};
use crate::error::{Failed, warn};
use crate::progress;
use crate::session::Session;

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
    if error.is_failed_check() { Failed(error.to_string()).into() } else { anyhow!("{error}") }
}

/// Prints what the header says. Nothing else is read.
pub(crate) fn show(path: &Path, session: &Session) -> Result<()> {
    let bundle = Source::file(path).and_then(|mut source| Bundle::open(&mut source));
    let bundle = bundle.map_err(classified)?;
    damage::warn_if_cut_off(path, bundle.bundle_bytes)?;
    print(&bundle, "Bundle", session)
}

pub(crate) fn verify(path: &Path, session: &Session) -> Result<()> {
    let checked = working(session, |work| {
        let mut source = Source::file(path)?;
        let bundle = Bundle::open(&mut source)?;
        Ok((bundle.damage(&mut source, work)?, bundle))
    });
    let (found, bundle) = match checked {
        Ok(checked) => checked,
        Err(Error::Damaged(_, bytes)) => return damage::of_header(&bytes, session),
        Err(Error::Refused(reason)) => return damage::print_invalid(reason, session),
        Err(error) => return Err(classified(error)),
    };
    let found = found.into_iter().map(|own| Damage::for_sites(&own.bytes, own.sites)).collect();
    let (sites, hash) = (counted(bundle.sites.len(), "site"), bundle.hash);
    damage::print(
        found,
        path,
        bundle.bundle_bytes,
        &format!("The bundle {hash}, for {sites}"),
        session,
    )
}

pub(crate) fn print(bundle: &Bundle, title: &str, session: &Session) -> Result<()> {
    session
        .print(&Labelled::new("ldic-bundle", bundle), || text(bundle, title, session.most_rows()))
}

fn text(bundle: &Bundle, title: &str, most_rows: usize) -> String {
    let Bundle { hash, bundle_bytes, index_bytes, plain_bytes, lower_bound_bytes, sites, .. } =
        bundle;
    let [size, index, plain, least] =
        [bundle_bytes, index_bytes, plain_bytes, lower_bound_bytes].map(|&own| DecimalBytes(own));
    let saving = match plain_bytes.checked_sub(*bundle_bytes) {
        Some(saved) => format!(", {:.0}% less than", 100.0 * saved as f64 / *plain_bytes as f64),
        None => ", with no saving over".into(),
    };
    let apart = DecimalBytes(sites.iter().fold(0, |sum, own| own.lacks_bytes.saturating_add(sum)));
    let mut text = format!(
        "{title}: {size} for {}{saving} sending what they lack once\n\n\
         Bundle  {size}, of which {index} is index\n\
         Least   {least} and an index: no code for these chunks at this locality is shorter\n\
         Plain   {plain} sent once, or {apart} sent to each site apart\n\
         Hash    {hash}\n",
        counted(sites.len(), "site"),
    );
    let shown = &sites[..sites.len().min(most_rows)];
    let name = |site: &ldic_fleet::Site| site.name.replace(char::is_control, " ");
    let width = shown.iter().map(|site| site.name.chars().count()).fold(4, usize::max).min(60);
    let _ = writeln!(text, "\n{:width$}  {:>7}  {:>10}  {:>10}", "site", "files", "lacks", "reads");
    for site in shown {
        let [lacks, reads] =
            [site.lacks_bytes, site.reads_bytes].map(|own| DecimalBytes(own).to_string());
        let _ = writeln!(text, "{:width$}  {:7}  {lacks:>10}  {reads:>10}", name(site), site.files);
    }
    if sites.len() > most_rows {
        let _ = writeln!(text, "and {} more, which --all shows", sites.len() - most_rows);
    }
    text
}
