use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use indicatif::DecimalBytes;
use ldic_fleet::{Error, Hash, Listening, Source, Unpacked};
use ldic_render::counted;
use serde::Serialize;

use crate::bundle::{self, Labelled, Trust};
use crate::damage::ByteRange;
use crate::error::warn;
use crate::output;
use crate::session::{Session, seconds};

const UNPACK_EXAMPLES: &str = "\
Examples:
  ldic unpack update.bundle --into /srv/media --dry-run
  ldic unpack https://example.org/update.bundle --into /srv/media --trust server.pub
  ldic unpack update.bundle --base /srv/app/current --into /srv/app/2.1";

const RECEIVE_EXAMPLES: &str = "\
Examples:
  ldic receive --listen 239.255.0.1:4400 --site north --into /srv/media
  ldic receive --listen 0.0.0.0:4400 --site north --into /srv/media --repair https://example.org/update.bundle";

/// Bring a site's folder up to date, reading only its share of a bundle
#[derive(clap::Args)]
#[command(after_help = UNPACK_EXAMPLES)]
pub(crate) struct Unpack {
    /// A file that `ldic pack` wrote, or its HTTP or HTTPS address
    #[arg(value_name = "BUNDLE|URL")]
    bundle: PathBuf,
    #[command(flatten)]
    update: Update,
}

/// Bring a site's folder up to date from what `ldic send` broadcasts
#[derive(clap::Args)]
#[command(after_help = RECEIVE_EXAMPLES)]
pub(crate) struct Receive {
    /// A multicast group, or an address of this host
    #[arg(long, value_name = "ADDRESS:PORT", value_parser = super::address)]
    listen: SocketAddr,
    #[command(flatten)]
    update: Update,
    /// Fetch what the broadcast does not bring from this copy of the bundle
    #[arg(long, value_name = "BUNDLE|URL")]
    repair: Option<PathBuf>,
    /// Repair or give up after this much silence [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Join an IPv4 group on the interface with this address
    #[arg(long, value_name = "ADDRESS")]
    interface: Option<Ipv4Addr>,
}

#[derive(clap::Args)]
struct Update {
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
    expect: Option<Hash>,
    #[command(flatten)]
    trust: Trust,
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
    files: &'a [String],
    changed: &'a [String],
    ranges: Vec<ByteRange>,
    excess_bytes: u64,
    #[serde(flatten)]
    done: Option<&'a Unpacked>,
}

impl Unpack {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        self.update.run("ldic-unpack", source(&self.bundle), session)
    }
}

impl Receive {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let start = |repair| {
            let mut listening = Listening::new(self.listen);
            listening.timeout = self.timeout.unwrap_or(listening.timeout);
            (listening.repair, listening.interface) = (repair, self.interface);
            Ok(listening.start()?.0)
        };
        let source = self.repair.as_deref().map(source).transpose().and_then(start);
        self.update.run("ldic-receive", source, session)
    }
}

fn source(place: &Path) -> Result<Source, Error> {
    match place.to_str().filter(|text| text.contains("://") && !place.exists()) {
        Some(url) => Source::url(url),
        None => Source::file(place),
    }
}

impl Update {
    fn run(
        &self,
        format: &'static str,
        source: Result<Source, Error>,
        session: &Session,
    ) -> Result<()> {
        let (keys, update) = (self.trust.keys(session)?, self.settings());
        let outcome = bundle::working(session, |work| {
            let mut source =
                self.expect.into_iter().try_fold(source?.trusting(keys), Source::expecting)?;
            update.run(&mut source, work)
        });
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

    fn settings(&self) -> ldic_fleet::Update {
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
        let plain = Self { error: error.to_string(), ..Self::default() };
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
