//! The algorithms on graphs.

mod algorithms;
mod modules;
