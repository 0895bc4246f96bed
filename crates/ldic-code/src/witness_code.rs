//! The code behind the upper end of a bound.

use ldic_core::Rational;
use ldic_field::{Gf, Span};
use ldic_graph::Problem;

use crate::{
    Bounds, CodeDocument, CodeError, ColourClass, FittingMatrix, LinearCode, Quantity, Subcode,
    Symbol, Term,
};

impl Bounds {
    /// The code that a quantity's witness is, or that its fitting matrix or colouring stands for.
    /// `None` if it has none of these. The document is taken at its word: check it first.
    pub fn code(&self, quantity: Quantity) -> Option<Result<CodeDocument, CodeError>> {
        let witness = &self.bounds.get(&quantity)?.witness;
        let code = match (&witness.code, &witness.fitting_matrix, &witness.colouring) {
            (Some(document), ..) => return Some(Ok(document.clone())),
            (_, Some(matrix), _) => of_matrix(&self.problem, &self.field, matrix),
            (.., classes) => of_colouring(&self.problem, &self.field, classes.as_ref()?),
        };
        Some(code.map(CodeDocument::new))
    }
}

/// Sends a basis of the columns. A receiver reads those that make up its own.
fn of_matrix(
    problem: &Problem,
    field: &Gf,
    matrix: &FittingMatrix,
) -> Result<LinearCode, CodeError> {
    let (mut span, mut symbols) = (Span::new(field.clone()), Vec::new());
    let mut query = |column: &Vec<_>| match span.express(column.clone()) {
        Some(sum) => sum.iter().map(|entry| Symbol::new(entry.0)).collect(),
        None => {
            span.insert(column.clone());
            symbols.push(column.iter().map(|&entry| Term::from_entry(entry, 1)).collect());
            vec![Symbol::new(symbols.len() - 1)]
        }
    };
    let queries = matrix.columns.iter().map(&mut query).collect();
    LinearCode::new(problem.clone(), field.clone(), 1, symbols, queries)
}

/// Sends the sum of each class, for as many parts as its weight says.
fn of_colouring(
    problem: &Problem,
    field: &Gf,
    classes: &[ColourClass],
) -> Result<LinearCode, CodeError> {
    let parts = Rational::common_denominator(classes.iter().map(|class| &class.weight));
    let sum = |class: &ColourClass| {
        let members: Vec<_> = class.receivers.iter().map(|member| member.index()).collect();
        let uses = class.weight.clone().min(Rational::ONE) * &parts;
        (Subcode::clique(field, &members), uses.to_integer().unwrap_or(0))
    };
    let sums: Vec<_> =
        classes.iter().filter(|class| !class.receivers.is_empty()).map(sum).collect();
    let uses = sums.iter().map(|(sum, uses)| (sum, *uses));
    LinearCode::time_share(problem, field, parts.to_integer().unwrap_or(usize::MAX), uses)
}
