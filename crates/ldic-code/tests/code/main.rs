//! Codes, curves and their documents.

mod curve;
mod documents;
mod notation;
mod sizes;
