//! The formula that a linear code exists.
//!
//! Its unknowns are a *decoding vector* for each wanted part, and then an *encoding vector* for each
//! part, with an entry for each symbol. A receiver decodes if the product of its vector with the
//! part's is 1, and with that of every other part which it does not know is 0. It reads the symbols
//! on which its vectors are not 0. Three lemmas break symmetry:
//!
//! 1. Symbols can be renumbered, so they are in lexicographic order of their readers.
//! 2. Any basis of a message can be its parts, so the vectors of the first receiver that wants it
//!    are in reduced echelon form. That changes no symbol's readers.
//! 3. Any basis of the broadcast gives a code too. For the parts that a chain gains, the products
//!    form a triangular matrix with 1 on its diagonal. So in some basis their decoding vectors are
//!    the first unit vectors, and their encoding vectors are 0 on all other symbols, to which 1 applies.
//!
//! With no budget, the formula asks for a code in the basis of 3. With one, it asks for a code as in
//! 1 and 2, and if there is a chain, also for the same code in that basis.

use itertools::Itertools;
use ldic_code::Budget;
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::{Message, Problem};

use super::elements::{Vector, constant, product, require_equal};
use super::formula::{FALSE, Formula, Literal};
use crate::Failure;

/// A receiver, a message that it wants, and a part of that.
type Want = (usize, Message, usize);

/// The codes of one shape, for a problem in which every message is wanted.
pub(super) struct Codes<'a> {
    pub(super) problem: &'a Problem,
    pub(super) field: &'a Gf,
    pub(super) parts: usize,
    pub(super) length: usize,
}

struct Unknowns {
    decoders: Vec<(Want, Vector)>,
    encoder: Vec<Vector>,
    /// For each receiver and symbol.
    reads: Vec<Vec<Literal>>,
}

impl Codes<'_> {
    pub(super) fn formula(&self, budget: &Budget, chain: usize) -> Result<Formula, Failure> {
        let &Self { problem, parts, length, .. } = self;
        let (mut formula, order) = (Formula::new(), self.field.size() as usize);
        let rows = problem.message_count().saturating_mul(parts).max(length);
        let products = if *budget == Budget::Unlimited { 1 } else { 3 };
        formula.make_room(&[
            products,
            problem.want_count(),
            parts,
            rows,
            length,
            3,
            order,
            order,
        ])?;
        let gained = self.gained(chain);
        let code =
            self.code(&mut formula, if *budget == Budget::Unlimited { &gained } else { &[] });
        if *budget != Budget::Unlimited {
            keep_to(&mut formula, budget, problem, parts, &code.reads)?;
            let wants = code.decoders.chunks(parts).unique_by(|want| want[0].0.1);
            wants.for_each(|want| {
                echelon(&mut formula, &want.iter().map(|part| &part.1).collect_vec())
            });
            if !gained.is_empty() {
                self.in_basis(&mut formula, &code, &gained);
            }
        }
        let vectors = code.decoders.into_iter().map(|(_, vector)| vector).chain(code.encoder);
        formula.unknowns = vectors.flatten().collect();
        Ok(formula)
    }

    fn wants(&self) -> impl Iterator<Item = Want> {
        self.problem.demands().iter().enumerate().flat_map(move |(receiver, demand)| {
            let parts = demand.wants().iter().cartesian_product(0..self.parts);
            parts.map(move |(&message, part)| (receiver, message, part))
        })
    }

    /// The parts that the first receivers gain as a chain.
    fn gained(&self, chain: usize) -> Vec<Want> {
        let is_new = |&(receiver, message, _): &Want| {
            let mut earlier = self.problem.demands()[..receiver].iter();
            !earlier.any(|demand| demand.holds(message) || demand.wants().contains(&message))
        };
        self.wants().take_while(|want| want.0 < chain).filter(is_new).collect()
    }

    /// A valid code in the basis that these parts give.
    fn code(&self, formula: &mut Formula, gained: &[Want]) -> Unknowns {
        let &Self { problem, field, parts, length } = self;
        let rows = (0..problem.message_count())
            .map(Message::new)
            .cartesian_product(0..parts)
            .collect_vec();
        // What the product of a decoding and an encoding vector must be, if anything.
        let due = |want: Want, row: (Message, usize)| {
            (!problem.demands()[want.0].holds(row.0))
                .then_some(usize::from((want.1, want.2) == row))
        };
        let decoder = |want| {
            let place = gained.iter().position(|gain| *gain == want);
            (want, self.vector(formula, |symbol| Some(usize::from(place? == symbol))))
        };
        let decoders = self.wants().map(decoder).collect_vec();
        let encoding = |&row: &(Message, usize)| {
            let beyond = gained.iter().any(|gain| (gain.1, gain.2) == row).then_some(0);
            self.vector(formula, |symbol| gained.get(symbol).map_or(beyond, |&gain| due(gain, row)))
        };
        let encoder = rows.iter().map(encoding).collect_vec();

        let mut reads = vec![vec![FALSE; length]; problem.receiver_count()];
        for (want, decoder) in &decoders {
            for (&row, encoding) in rows.iter().zip(&encoder) {
                if let Some(value) = due(*want, row) {
                    let product = product(formula, field, decoder.iter().zip(encoding));
                    formula.require([product[value]]);
                }
            }
            for (is_read, entry) in reads[want.0].iter_mut().zip(decoder) {
                *is_read = formula.or(*is_read, -entry[0]);
            }
        }
        let readers = |symbol: usize| reads.iter().map(|query| query[symbol]).collect_vec();
        for (first, second) in (gained.len()..length).map(readers).tuple_windows() {
            formula.in_order(&first, &second);
        }
        Unknowns { decoders, encoder, reads }
    }

    /// Requires the code to be one in the basis of these parts, after a change of basis. The change
    /// takes each of the first unit vectors to the decoding vector of its part.
    fn in_basis(&self, formula: &mut Formula, code: &Unknowns, gained: &[Want]) {
        let plain = self.code(formula, gained);
        let of_gained = code.decoders.iter().filter(|(want, _)| gained.contains(want));
        let mut change = of_gained.map(|(_, vector)| vector.clone()).collect_vec();
        change.resize_with(self.length, || self.vector(formula, |_| None));
        for ((_, before), (_, after)) in plain.decoders.iter().zip(&code.decoders) {
            for (symbol, entry) in after.iter().enumerate() {
                let column = change.iter().map(|row| &row[symbol]);
                let product = product(formula, self.field, before.iter().zip(column));
                require_equal(formula, &product, entry);
            }
        }
    }

    /// One whose entries are unknown, but for those that are given.
    fn vector(&self, formula: &mut Formula, given: impl Fn(usize) -> Option<usize>) -> Vector {
        let order = self.field.size() as usize;
        let entry = |symbol| {
            given(symbol).map_or_else(|| formula.choice(order), |value| constant(order, value))
        };
        (0..self.length).map(entry).collect()
    }
}

/// Limits how many of its `reads` hold for each receiver.
fn keep_to(
    formula: &mut Formula,
    budget: &Budget,
    problem: &Problem,
    parts: usize,
    reads: &[Vec<Literal>],
) -> Result<(), Failure> {
    let whole = |number: Rational| number.floor().to_integer().unwrap_or(usize::MAX);
    let wanted = problem.wanted_sizes().iter().map(|size| size * Rational::from(parts));
    let limits = match budget {
        Budget::Unlimited => return Ok(()),
        Budget::Max(limit) => vec![limit; reads.len()],
        Budget::Each(limits) => limits.iter().collect(),
        Budget::Average(limit) => {
            let per_read = wanted.map(|wanted| Rational::ONE / wanted).collect_vec();
            let scale = Rational::common_denominator(&per_read);
            let most = whole(limit * &scale * Rational::from(reads.len()));
            let terms = reads.iter().zip(per_read).flat_map(|(query, locality)| {
                let weight = whole(locality * &scale);
                query.iter().map(move |&is_read| (is_read, weight))
            });
            return formula.at_most(&terms.collect_vec(), most);
        }
    };
    reads.iter().zip(limits).zip(wanted).try_for_each(|((query, limit), wanted)| {
        formula.at_most(
            &query.iter().map(|&is_read| (is_read, 1)).collect_vec(),
            whole(limit * wanted),
        )
    })
}

/// Each vector starts with a 1, after the one before it starts, and where all before it have 0.
fn echelon(formula: &mut Formula, vectors: &[&Vector]) {
    let mut has_started = vec![FALSE; vectors.len()];
    for symbol in 0..vectors[0].len() {
        for (row, vector) in vectors.iter().enumerate().rev() {
            let (is_zero, is_one) = (vector[symbol][0], vector[symbol][1]);
            formula.require([is_zero, has_started[row], is_one]);
            for above in 0..row {
                formula.require([is_zero, has_started[above]]);
                formula.require([is_zero, has_started[row], vectors[above][symbol][0]]);
            }
            has_started[row] = formula.or(has_started[row], -is_zero);
        }
    }
}
