//! The fitting matrix of a scalar code, and what its null vectors say about locality (§VI).

use itertools::Itertools;
use ldic_bounds::minrank;
use ldic_code::{Code, FittingMatrix, LinearCode, Recipe, Symbol};
use ldic_core::Search;
use ldic_field::{Field, Span, SparseVector, normalised};

use super::OperationError;
use super::error::decoders;

/// The fitting matrix of a valid scalar code's own decoders: column `i` is the combination of
/// messages that receiver `i` forms from the symbols that it reads.
pub fn fitting_matrix<F: Field>(code: &LinearCode<F>) -> Result<FittingMatrix<F>, OperationError> {
    Ok(matrix_of(code.field(), &recipes(code)?))
}

fn recipes<F: Field>(code: &LinearCode<F>) -> Result<Vec<Recipe<F::Element>>, OperationError> {
    code.problem().check_unicast()?;
    match code.subpackets() {
        1 => Ok(decoders(code)?.into_iter().flatten().collect()),
        parts => Err(OperationError::new(format!(
            "the code has {parts} subpackets, but only a scalar code has a fitting matrix"
        ))),
    }
}

fn matrix_of<F: Field>(field: &F, recipes: &[Recipe<F::Element>]) -> FittingMatrix<F> {
    let column = |recipe: &Recipe<F::Element>| {
        let known = recipe.side_information.iter();
        let known = known.map(|term| (term.message.index(), field.neg(term.coefficient)));
        normalised(field, known.chain([(recipe.message.index(), field.one())]).collect())
    };
    FittingMatrix { columns: recipes.iter().map(column).collect() }
}

/// A null vector of a code's [`fitting_matrix`], with the figures of its support `S`. Here `R_i`
/// holds the symbols that receiver `i`'s decoder really uses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NullVector<F: Field> {
    /// The vector, by receiver from zero.
    pub entries: SparseVector<F>,
    /// A directed cycle within `S`, which Lemma 11 promises.
    pub cycle: Vec<usize>,
    /// `Σ |R_i|` over `S`.
    pub reads: usize,
    /// `|∪ R_i|` over `S`.
    pub symbols: usize,
    /// Whether those symbols are linearly independent, as they are in a shortest code. Then
    /// `reads ≥ 2 · symbols` (Lemma 9), and so `reads ≥ 2 · minrank` (Corollary 2).
    pub independent: bool,
    /// The min-rank of the subproblem on `S`, or a lower bound if the search did not end. It is at
    /// most `symbols` (Lemma 10), and `|S| − 1` when the whole has min-rank `N − 1` (Lemma 12).
    pub minrank: usize,
}

/// Lemmas 9 to 12 and Corollary 2, for each vector of a basis of the null space of a valid scalar
/// code's [`fitting_matrix`]. The supports are minimal.
#[doc(alias("Lemma 9", "Lemma 10", "Lemma 11", "Lemma 12", "Corollary 2"))]
pub fn null_vectors<F: Field>(
    code: &LinearCode<F>,
    search: &Search,
) -> Result<Vec<NullVector<F>>, OperationError> {
    let (field, recipes, digraph) = (code.field(), recipes(code)?, code.problem().digraph()?);
    let (mut span, mut found) = (Span::new(field.clone()), Vec::new());
    for (receiver, column) in matrix_of(field, &recipes).columns.into_iter().enumerate() {
        search.check()?;
        let earlier = span.express(column.clone());
        span.insert(column);
        let Some(mut entries) = earlier else { continue };
        entries.push((receiver, field.neg(field.one())));
        let support = entries.iter().map(|entry| entry.0).collect_vec();
        let part = digraph.induced(&support);
        let reads = support.iter().flat_map(|&member| &recipes[member].symbols).collect_vec();
        let symbols: Vec<Symbol> = reads.iter().map(|entry| entry.0).unique().collect();
        let mut read = Span::new(field.clone());
        found.push(NullVector {
            entries,
            cycle: part.shortest_cycle().into_iter().flatten().map(|at| support[at]).collect(),
            reads: reads.len(),
            symbols: symbols.len(),
            independent: symbols.iter().all(|&symbol| read.insert(code.column(symbol))),
            minrank: minrank(&part, field, &search.share(0.5)).lower,
        });
    }
    Ok(found)
}
