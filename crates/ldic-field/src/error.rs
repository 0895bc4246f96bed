/// Why a field or a matrix could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// No field has this many elements.
    #[error("there is no field of order {0}: it is not a prime power")]
    NotPrimePower(u64),
    /// The order is beyond what [`Gf`](crate::Gf) implements.
    #[error("field order {0} is not supported: use a prime below 65536 or a prime power up to 256")]
    Unsupported(u64),
    /// The modulus does not define a field of this order.
    #[error("modulus {modulus} is not a monic irreducible polynomial for GF({order})")]
    Modulus {
        /// The field's order.
        order: u64,
        /// The polynomial, as the integer whose base-`p` digits are its coefficients.
        modulus: u64,
    },
    /// A row of a matrix has the wrong length, or an entry outside the field.
    #[error("row {} of the matrix is not {columns} elements of the field", .row + 1)]
    Row {
        /// The row, from zero.
        row: usize,
        /// The length of the first row.
        columns: usize,
    },
}
