//! The binary, run as a user runs it.

mod batch;
#[cfg(target_os = "linux")]
mod disk;
mod fleet;
#[cfg(unix)]
mod network;
#[cfg(unix)]
mod outputs;
mod proofs;
mod refusals;
mod search;
#[cfg(unix)]
mod secrets;
mod shell;
mod show;
mod sizes;
mod sweeps;
#[cfg(unix)]
mod unattended;
mod verify;
