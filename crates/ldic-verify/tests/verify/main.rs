//! What the checker accepts, and what it refuses.

mod codes;
mod documents;
mod general;
mod patterns;
mod symmetry;
mod time_sharing;
