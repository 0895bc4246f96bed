//! A lower bound on the rate that is linear in the localities.

use ldic_core::Rational;
use serde::{Deserialize, Serialize};

use crate::{Budget, Measure};

/// The claim `β ≥ constant − Σ prices[i] · r_i`, where `r_i` is the locality of receiver `i`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    /// The constant.
    pub constant: Rational,
    /// A non-negative price for each receiver.
    pub prices: Vec<Rational>,
}

impl Line {
    /// The bound where every locality is 1.
    pub fn start(&self) -> Rational {
        &self.constant - self.prices.iter().sum::<Rational>()
    }

    /// How far the bound falls for each unit of locality under this measure.
    pub fn fall(&self, measure: Measure) -> Rational {
        match measure {
            Measure::Max => self.prices.iter().sum(),
            // No locality is below 1, so at worst the dearest receiver takes all the rest.
            Measure::Average => Measure::Max.of(&self.prices) * Rational::from(self.prices.len()),
        }
    }

    /// The least rate that the line allows within the budget; zero if it says nothing.
    pub fn at(&self, budget: &Budget) -> Rational {
        let along = |measure, locality: &Rational| {
            self.start() - self.fall(measure) * (locality - Rational::ONE)
        };
        let rate = match budget {
            Budget::Max(locality) => along(Measure::Max, locality),
            Budget::Average(locality) => along(Measure::Average, locality),
            Budget::Each(limits) if limits.len() == self.prices.len() => {
                &self.constant
                    - self
                        .prices
                        .iter()
                        .zip(limits)
                        .map(|(price, limit)| price * limit)
                        .sum::<Rational>()
            }
            _ if self.prices.iter().all(Rational::is_zero) => self.constant.clone(),
            _ => Rational::ZERO,
        };
        rate.max(Rational::ZERO)
    }
}
