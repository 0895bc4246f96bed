//! The commands that update a fleet of folders, and what they share.

mod inventory;
mod pack;
mod send;
mod unpack;

use std::net::{SocketAddr, ToSocketAddrs};

use anyhow::{Context, Result};

pub(super) use self::inventory::TakeInventory;
pub(super) use self::pack::Pack;
pub(super) use self::send::Send;
pub(super) use self::unpack::{Receive, Unpack};

fn address(text: &str) -> Result<SocketAddr> {
    let found = text.to_socket_addrs().map(|all| all.min_by_key(SocketAddr::is_ipv6));
    found.context("expected ADDRESS:PORT, such as 239.255.0.1:4400")?.context("it has no address")
}

fn percent(text: &str) -> Result<f64> {
    Ok(text.trim_end_matches('%').parse()?)
}
