//! The binary, run as a user runs it.

mod batch;
mod refusals;
mod search;
mod shell;
mod show;
mod verify;
