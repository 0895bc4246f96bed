use std::path::{Path, PathBuf};

use anyhow::Result;
use indicatif::DecimalBytes;
use ldic_fleet::{Error, Hash, Source, Unpacked};
use ldic_render::counted;
use serde::Serialize;

use crate::bundle::{self, Labelled, Trust};
use crate::damage::ByteRange;
use crate::error::warn;
use crate::session::Session;
use crate::{output, secrets};

const EXAMPLES: &str = "\
Examples:
  ldic unpack update.bundle --into /srv/media --dry-run
  ldic unpack https://example.org/update.bundle --into /srv/media --trust server.pub
  ldic unpack update.bundle --base /srv/app/current --into /srv/app/2.1";

/// Bring a site's folder up to date, reading only its share of a bundle
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Unpack {
    /// A file that `ldic pack` wrote, or its HTTP or HTTPS address
    #[arg(value_name = "BUNDLE|URL")]
    bundle: PathBuf,
    #[command(flatten)]
    update: Update,
}

#[derive(clap::Args)]
pub(super) struct Update {
    /// The site's folder
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    /// The name in the site's inventory, where the folder's content does not tell it
    #[arg(long, value_name = "NAME")]
    site: Option<String>,
    /// Take side information from this folder, leave it as it is, and build the new state in --into
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
    /// List what would be written, removed and read, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Update the files that can be, where some cannot
    #[arg(long)]
    partial: bool,
    /// Replace files that have changed since the inventory or differ from the old release
    #[arg(long)]
    overwrite: bool,
    /// Refuse any bundle but the one with this hash, which `ldic pack` prints
    #[arg(long, value_name = "HASH")]
    pub(super) expect: Option<Hash>,
    #[command(flatten)]
    pub(super) trust: Trust,
    /// Take a bundle that was signed before one that the folder has taken
    #[arg(long)]
    allow_older: bool,
    /// Where to note when the folder's last bundle was signed [default: $STATE_DIRECTORY or ~/.local/state/ldic]
    #[arg(long, value_name = "DIR")]
    records: Option<PathBuf>,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    done: &'a Unpacked,
    #[serde(flatten)]
    dry_run: Option<Paths<'a>>,
}

#[derive(Serialize)]
struct Paths<'a> {
    written: &'a [String],
    removed: &'a [String],
}

#[derive(Default, Serialize)]
struct Failure<'a> {
    error: String,
    cause: &'static str,
    files: &'a [String],
    changed: &'a [String],
    ranges: Vec<ByteRange>,
    excess_bytes: u64,
    #[serde(flatten)]
    done: Option<&'a Unpacked>,
}

impl Unpack {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let (keys, update) = (self.update.trust.keys(session)?, self.update.settings());
        let outcome = bundle::working(session, |work| {
            let source = source(&self.bundle)?.trusting(keys);
            update
                .run(&mut self.update.expect.into_iter().try_fold(source, Source::expecting)?, work)
        });
        self.update.report("ldic-unpack", outcome, session)
    }
}

pub(super) fn source(place: &Path) -> Result<Source, Error> {
    match place.to_str().filter(|text| text.contains("://") && !place.exists()) {
        Some(url) => Source::url(url),
        None => Source::file(place),
    }
}

impl Update {
    pub(super) fn report(
        &self,
        format: &'static str,
        outcome: Result<Unpacked, Error>,
        session: &Session,
    ) -> Result<()> {
        if let (Err(error), true) = (&outcome, session.json) {
            output::print_json(&Labelled::new(format, Failure::of(error)))?;
        }
        let done = &outcome.map_err(bundle::classified)?;
        if !done.is_checked_whole {
            warn(
                "a bundle of version 1 lists only the files that it changes, so the others are not checked",
            );
        }
        let dry_run =
            self.dry_run.then_some(Paths { written: &done.written, removed: &done.removed });
        session.print(&Labelled::new(format, Report { done, dry_run }), || self.text(done))
    }

    pub(super) fn settings(&self) -> ldic_fleet::Update {
        let mut update = ldic_fleet::Update::new(&self.into);
        (update.site, update.base, update.records) =
            (self.site.clone(), self.base.clone(), self.records.clone());
        (update.is_dry_run, update.is_partial) = (self.dry_run, self.partial);
        (update.overwrites, update.allows_older) = (self.overwrite, self.allow_older);
        update
    }

    fn text(&self, done: &Unpacked) -> String {
        let (outcome, write, remove) = match (self.dry_run, done.is_checked_whole) {
            (true, _) => ("would be up to date", "write", "remove"),
            (false, true) => ("is up to date", "wrote", "removed"),
            (false, false) => ("has the bundle's files", "wrote", "removed"),
        };
        let repaired = done.bytes_repaired.filter(|&bytes| bytes > 0);
        let removed = (done.files_removed > 0)
            .then(|| format!(", and {remove} {}", counted(done.files_removed, "file")));
        let mut text = format!(
            "{} {outcome}: {write} {}, {}, from {} of the bundle{}{}\n",
            self.into.display(),
            counted(done.files_written, "file"),
            DecimalBytes(done.bytes_written),
            DecimalBytes(done.bytes_read),
            repaired.map_or(String::new(), |bytes| format!(" ({} repaired)", DecimalBytes(bytes))),
            removed.unwrap_or_default(),
        );
        if self.dry_run && done.has_changed() {
            text.push('\n');
            for (verb, paths) in [("remove", &done.removed), ("write ", &done.written)] {
                text.extend(
                    paths
                        .iter()
                        .map(|path| format!("{verb}  {}\n", path.replace(char::is_control, "?"))),
                );
            }
        }
        text
    }
}

impl<'a> Failure<'a> {
    fn of(error: &'a Error) -> Self {
        let cause = match error {
            Error::Silence(_) => "silence",
            _ if error.is_damage() => "damaged",
            _ if error.is_failed_check() => "refused",
            _ => "input",
        };
        let plain = Self { error: secrets::hidden(error), cause, ..Self::default() };
        match error {
            Error::Damaged(_, bytes) => Self { ranges: vec![bytes.into()], ..plain },
            Error::Incomplete(shortfall) => Self {
                files: &shortfall.files,
                changed: &shortfall.changed,
                ranges: shortfall.ranges.iter().map(Into::into).collect(),
                excess_bytes: shortfall.excess_bytes,
                done: Some(&shortfall.done),
                ..plain
            },
            _ => plain,
        }
    }
}
