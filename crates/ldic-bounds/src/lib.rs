//! Bounds on index coding problems, each with a witness.
