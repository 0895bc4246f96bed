//! Linear and integer programs with exact, checked answers.
//!
//! The solvers work in floating point. Their answers leave this crate either as hints for a search,
//! or as exact solutions that have been checked against the program. It knows nothing of index coding.
//!
//! ```
//! use ldic_core::Search;
//! use ldic_lp::{Program, Simplex};
//!
//! // Cover the three corners of a triangle with as few of its sides as possible.
//! let mut program = Program::new(vec![(-1).into(); 3]);
//! for corner in 0..3 {
//!     program.add_column(1.into(), vec![(corner, -1), ((corner + 1) % 3, -1)]);
//! }
//! let (mut simplex, search) = (Simplex::new(program.clone()), Search::default());
//! simplex.solve(&search)?;
//! let solution = simplex.exact_solution(&search).unwrap();
//! assert_eq!(program.cost_of(&solution).to_string(), "3/2");
//! assert_eq!(program.solve_in_integers(100, &search)?.len(), 2);
//! # Ok::<(), ldic_lp::Unsolved>(())
//! ```

mod cholesky;
mod exact;
mod integer;
mod interior;
mod inverse;
mod pivoting;
mod program;
mod simplex;

pub use interior::SparseSolution;
pub use program::{Program, Unsolved};
pub use simplex::{Basis, Simplex};
