//! Boolean formulas in conjunctive normal form, and the gadgets that statements are built from.

use crate::Failure;

/// The most clauses of a statement's formula, as estimated before it is built.
pub const MAX_CLAUSES: usize = 4_000_000;

/// The most literals of a clause that a proof uses, which keeps its check linear in its length.
pub const MAX_WIDTH: usize = 1000;

/// A variable's number, or its negative for its negation.
pub type Literal = i32;

pub(super) const TRUE: Literal = 1;
pub(super) const FALSE: Literal = -1;

/// A formula that can be satisfied if a statement is true.
pub struct Formula {
    /// For each thing that the statement leaves to choose, a literal for each of its values.
    pub unknowns: Vec<Vec<Literal>>,
    variables: Literal,
    literals: Vec<Literal>,
    /// Where each clause starts among the literals, and where the last ends.
    starts: Vec<usize>,
}

impl Formula {
    /// How many variables it has.
    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    /// Its clauses. The first is number 1.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Literal]> {
        self.starts.windows(2).map(|ends| &self.literals[ends[0]..ends[1]])
    }

    pub(super) fn new() -> Self {
        Self { unknowns: Vec::new(), variables: TRUE, literals: vec![TRUE], starts: vec![0, 1] }
    }

    /// Refuses to go on if the product of these numbers of further clauses would be too many.
    pub(super) fn make_room(&self, factors: &[usize]) -> Result<(), Failure> {
        let more = factors.iter().fold(1usize, |product, &by| product.saturating_mul(by.max(1)));
        match self.starts.len().saturating_add(more) {
            ..=MAX_CLAUSES => Ok(()),
            _ => Err(Failure::TooLarge(format!(
                "the formula of a refutation may have at most {MAX_CLAUSES} clauses"
            ))),
        }
    }

    pub(super) fn variable(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    /// Requires one of the literals to hold.
    pub(super) fn require(&mut self, clause: impl IntoIterator<Item = Literal>) {
        let start = self.literals.len();
        for literal in clause {
            let so_far = &self.literals[start..];
            if literal == TRUE || so_far.contains(&-literal) {
                return self.literals.truncate(start);
            } else if literal != FALSE && !so_far.contains(&literal) {
                self.literals.push(literal);
            }
        }
        self.starts.push(self.literals.len());
    }

    /// A literal that holds just when one of two does.
    pub(super) fn or(&mut self, a: Literal, b: Literal) -> Literal {
        match (a, b) {
            (TRUE, _) | (_, TRUE) => TRUE,
            (FALSE, other) | (other, FALSE) => other,
            _ => {
                let either = self.variable();
                self.require([-a, either]);
                self.require([-b, either]);
                self.require([a, b, -either]);
                either
            }
        }
    }

    /// Literals of which just one holds.
    pub(super) fn choice(&mut self, values: usize) -> Vec<Literal> {
        if values == 2 {
            let second = self.variable();
            return vec![-second, second];
        }
        let literals: Vec<_> = (0..values).map(|_| self.variable()).collect();
        self.require(literals.iter().copied());
        for (place, &literal) in literals.iter().enumerate() {
            literals[..place].iter().for_each(|&earlier| self.require([-literal, -earlier]));
        }
        literals
    }

    /// Requires the weights of the literals that hold to add up to `most` at most.
    pub(super) fn at_most(
        &mut self,
        terms: &[(Literal, usize)],
        most: usize,
    ) -> Result<(), Failure> {
        if terms.iter().fold(0, |total: usize, term| total.saturating_add(term.1)) <= most {
            return Ok(());
        }
        self.make_room(&[terms.len(), most, 3])?;
        // Entry `k` holds if the terms so far reach `k`.
        let mut reached = [vec![TRUE], vec![FALSE; most]].concat();
        for &(literal, weight) in terms.iter().filter(|term| term.1 > 0) {
            self.require([-literal, -reached[(most + 1).saturating_sub(weight)]]);
            for count in (1..=most).rev() {
                let now = self.variable();
                self.require([-reached[count], now]);
                self.require([-literal, -reached[count.saturating_sub(weight)], now]);
                reached[count] = now;
            }
        }
        Ok(())
    }

    /// Requires the first list to be no less than the second, in lexicographic order.
    pub(super) fn in_order(&mut self, first: &[Literal], second: &[Literal]) {
        let mut is_tied = TRUE;
        for (&a, &b) in first.iter().zip(second) {
            let stays_tied = self.variable();
            self.require([-is_tied, a, -b]);
            self.require([-is_tied, a, stays_tied]);
            self.require([-is_tied, -b, stays_tied]);
            is_tied = stays_tied;
        }
    }
}
