//! The binary, run as a user runs it.

mod batch;
#[cfg(target_os = "linux")]
mod disk;
mod fleet;
#[cfg(unix)]
mod outputs;
mod proofs;
mod refusals;
mod search;
mod shell;
mod show;
mod sizes;
mod sweeps;
mod verify;
