use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use anyhow::Result;
use indicatif::DecimalBytes;
use itertools::Itertools;
use ldic_fleet::{Sending, Source};
use ldic_render::counted;

use crate::bundle::{self, Labelled};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  ldic send update.bundle --to 239.255.0.1:4400 --spare 20 --speed 50";

/// Broadcast a bundle once over UDP, with spare packets against loss
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Send {
    /// A file that `ldic pack` wrote
    bundle: PathBuf,
    /// A multicast group or an ordinary host; may be given several times
    #[arg(long, value_name = "ADDRESS:PORT", required = true, value_parser = super::address)]
    to: Vec<SocketAddr>,
    /// The share of extra packets
    #[arg(long, value_name = "PERCENT", default_value_t = defaults().spare, value_parser = super::percent)]
    spare: f64,
    /// The most megabits a second, for all addresses together
    #[arg(long, value_name = "MBITS", default_value_t = defaults().speed)]
    speed: f64,
    /// The hops that a multicast may take; 1 keeps it on the local network
    #[arg(long, value_name = "HOPS", default_value_t = defaults().ttl)]
    ttl: u8,
    /// Send an IPv4 multicast from the interface with this address
    #[arg(long, value_name = "ADDRESS")]
    interface: Option<Ipv4Addr>,
}

fn defaults() -> Sending {
    Sending::new(Vec::new())
}

impl Send {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let mut sending = Sending::new(self.to);
        (sending.spare, sending.speed) = (self.spare, self.speed);
        (sending.ttl, sending.interface) = (self.ttl, self.interface);
        let send = |work: &_| ldic_fleet::send(&mut Source::file(&self.bundle)?, &sending, work);
        let sent = bundle::working(session, send).map_err(bundle::classified)?;
        session.print(&Labelled::new("ldic-send", sent), || {
            format!(
                "Sent {} to {}: {} in {}\n",
                self.bundle.display(),
                sending.to.iter().join(", "),
                DecimalBytes(sent.bytes_sent),
                counted(sent.packets_sent, "packet"),
            )
        })
    }
}
