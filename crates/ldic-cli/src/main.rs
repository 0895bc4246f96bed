//! The `ldic` command.

fn main() {}
