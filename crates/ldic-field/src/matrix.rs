use crate::{Field, FieldError, Span};

/// A matrix that is given by all its entries.
#[derive(Clone, Debug)]
pub struct Matrix<F: Field> {
    field: F,
    rows: Vec<Vec<F::Element>>,
}

impl<F: Field> Matrix<F> {
    /// The matrix with these rows, which must have equal lengths.
    pub fn from_rows(field: F, rows: Vec<Vec<F::Element>>) -> Result<Self, FieldError> {
        let columns = rows.first().map_or(0, Vec::len);
        let fits = |row: &Vec<_>| row.len() == columns && row.iter().all(|&a| field.contains(a));
        match rows.iter().position(|row| !fits(row)) {
            Some(row) => Err(FieldError::Row { row, columns }),
            None => Ok(Self { field, rows }),
        }
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        let mut span = Span::new(self.field.clone());
        self.rows
            .iter()
            .filter(|row| span.insert(row.iter().copied().enumerate().collect()))
            .count()
    }
}
