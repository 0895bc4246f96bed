//! Sizes as machine integers, for searches.

use ldic_core::Rational;
use ldic_graph::{Message, Problem};

/// The total weight stays near this at most, so that a few sums of weights fit in an `i64`.
const MOST_TOTAL: u64 = 1 << 59;

/// The size of each message times one scale. They are exact if the sizes' common denominator
/// allows it, and otherwise rounded up in about the 17th digit of the total.
pub(crate) struct Weights {
    pub(crate) each: Vec<i64>,
    pub(crate) scale: Rational,
}

impl Weights {
    pub(crate) fn of(problem: &Problem) -> Self {
        let Some(sizes) = problem.sizes() else {
            return Self { each: vec![1; problem.message_count()], scale: Rational::ONE };
        };

        let (mut scale, total) =
            (Rational::common_denominator(sizes), sizes.iter().sum::<Rational>());
        if &total * &scale > MOST_TOTAL.into() {
            scale = Rational::ratio(MOST_TOTAL, total);
        }
        let weight =
            |size: &Rational| (size * &scale).ceil().to_integer().expect("it is within the total");
        Self { each: sizes.iter().map(weight).collect(), scale }
    }

    pub(crate) fn total(&self, messages: &[Message]) -> i64 {
        messages.iter().map(|message| self.each[message.index()]).sum()
    }
}
