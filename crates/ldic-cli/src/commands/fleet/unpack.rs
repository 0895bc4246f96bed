use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use indicatif::DecimalBytes;
use ldic_fleet::{Error, Hash, Listening, Source, Unpacked};
use ldic_render::counted;
use serde::Serialize;

use crate::bundle::{self, Labelled};
use crate::damage::ByteRange;
use crate::output;
use crate::session::{Session, seconds};

const UNPACK_EXAMPLES: &str = "\
Examples:
  ldic unpack update.bundle --site north --into /srv/media
  ldic unpack https://example.org/update.bundle --site north --into /srv/media";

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
    /// The name in the site's inventory
    #[arg(long, value_name = "NAME")]
    site: String,
    /// The folder that the inventory was taken of
    #[arg(long, value_name = "DIR")]
    into: PathBuf,
    /// Refuse any bundle but the one with this hash, which `ldic pack` prints
    #[arg(long, value_name = "HASH")]
    expect: Option<Hash>,
}

#[derive(Default, Serialize)]
struct Failure<'a> {
    error: String,
    files: &'a [String],
    changed: &'a [String],
    ranges: Vec<ByteRange>,
    #[serde(flatten)]
    done: Option<Unpacked>,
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
        let outcome = bundle::working(session, |work| {
            let mut source = self.expect.into_iter().try_fold(source?, Source::expecting)?;
            ldic_fleet::unpack(&mut source, &self.site, &self.into, work)
        });
        if let (Err(error), true) = (&outcome, session.json) {
            output::print_json(&Labelled::new(format, Failure::of(error)))?;
        }
        let done = outcome.map_err(bundle::classified)?;
        session.print(&Labelled::new(format, done), || {
            let repaired = done.bytes_repaired.filter(|&bytes| bytes > 0);
            format!(
                "{} is up to date: wrote {}, {}, from {} of the bundle{}\n",
                self.into.display(),
                counted(done.files_written, "file"),
                DecimalBytes(done.bytes_written),
                DecimalBytes(done.bytes_read),
                repaired
                    .map_or(String::new(), |bytes| format!(" ({} repaired)", DecimalBytes(bytes))),
            )
        })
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
                done: Some(shortfall.done),
                ..plain
            },
            _ => plain,
        }
    }
}
