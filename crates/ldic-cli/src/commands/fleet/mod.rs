//! The commands that update a fleet of folders, and what they share.

mod inventory;
#[cfg(feature = "solver")]
mod pack;
mod receive;
mod send;
pub(crate) mod site;
mod unpack;

use std::net::{SocketAddr, ToSocketAddrs};

use anyhow::{Context, Result};

pub(super) use self::inventory::TakeInventory;
#[cfg(feature = "solver")]
pub(super) use self::pack::Pack;
pub(super) use self::receive::Receive;
pub(super) use self::send::Send;
pub(super) use self::unpack::Unpack;

fn address(text: &str) -> Result<SocketAddr> {
    let found = text.to_socket_addrs().map(|all| all.min_by_key(SocketAddr::is_ipv6));
    found.context("expected ADDRESS:PORT, such as 239.255.0.1:4400")?.context("it has no address")
}

fn percent(text: &str) -> Result<f64> {
    Ok(text.trim_end_matches('%').parse()?)
}
