//! Finite fields, matrices and elimination.
//!
//! A [`Field`] value carries its arithmetic, so a program can pick the field at run time
//! ([`Gf`]) or at compile time ([`Ff`], for any [`ff::Field`]). Elimination is sparse, and goes
//! through [`Span`].
//!
//! ```
//! use ldic_field::{Gf, Matrix};
//!
//! let rows = vec![vec![1, 1, 0], vec![0, 1, 1], vec![1, 0, 1]];
//! assert_eq!(Matrix::from_rows(Gf::new(2)?, rows.clone())?.rank(), 2);
//! assert_eq!(Matrix::from_rows(Gf::new(3)?, rows)?.rank(), 3);
//! # Ok::<(), ldic_field::FieldError>(())
//! ```

mod adapter;
mod blocks;
mod error;
mod extension;
mod field;
mod gf;
mod matrix;
mod span;

pub use adapter::Ff;
pub use blocks::for_each_wanted_part;
pub use error::FieldError;
pub use field::Field;
pub use gf::Gf;
pub use matrix::Matrix;
pub use span::{Span, SparseVector, add_scaled, normalised};
