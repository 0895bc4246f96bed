//! The measurements, and the rules of the workspace.

mod imports;
mod layers;
mod measuring;
