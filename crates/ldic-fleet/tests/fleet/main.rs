//! Fleets of real folders, from their inventories to their updates.

#![cfg(all(feature = "pack", feature = "http", feature = "udp"))]

mod faults;
mod fixtures;
mod fleet;
#[cfg(unix)]
mod folders;
mod http;
mod inventories;
mod savings;
mod udp;
mod web;
