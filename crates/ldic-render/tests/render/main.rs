//! What is printed and exported.

mod drawings;
mod exports;
mod general;
