//! The settings of a broadcast.

use std::net::SocketAddr;

use super::MOST_MTU;
use crate::Error;
use crate::error::Result;

/// What every IPv4 host must take. The file table fits in it.
const LEAST_MTU: usize = 576;

/// Where and how to send a bundle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sending {
    /// Multicast groups or ordinary hosts. Each gets every packet.
    pub to: Vec<SocketAddr>,
    /// The extra packets against loss, as a percentage from 0 to 1,000. It is 10 by default.
    pub spare: f64,
    /// In megabits a second, headers included. It is 100 by default.
    pub speed: f64,
    /// How many times the bundle is sent. It is 1 by default.
    pub rounds: u32,
    /// The most bytes in an IP packet, from 576 to 9,000. It is 1,280 by default, which every
    /// link of IPv6 carries.
    pub mtu: usize,
    /// How many routers a multicast may pass, plus one. It is 1 by default.
    pub ttl: u8,
    /// The name or an address of the interface for a multicast. By default the system chooses.
    pub interface: Option<String>,
}

impl Sending {
    /// To these addresses, with the defaults.
    pub fn new(to: Vec<SocketAddr>) -> Self {
        Self { to, spare: 10.0, speed: 100.0, rounds: 1, mtu: 1280, ttl: 1, interface: None }
    }

    pub(super) fn check(&self) -> Result<()> {
        let fault = if !(0.0..=1000.0).contains(&self.spare) {
            format!("the spare is a percentage from 0 to 1000, not {}", self.spare)
        } else if !(0.001..=1e6).contains(&self.speed) {
            format!("the speed is from 0.001 to 1000000 megabits a second, not {}", self.speed)
        } else if !(LEAST_MTU..=MOST_MTU).contains(&self.mtu) {
            format!("the MTU is from {LEAST_MTU} to {MOST_MTU} bytes, not {}", self.mtu)
        } else if self.rounds == 0 {
            "a bundle is sent at least once, not 0 times".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(fault))
    }
}
