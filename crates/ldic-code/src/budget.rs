use ldic_core::Rational;
use ldic_graph::{Problem, Receiver};
use serde::{Deserialize, Serialize};

/// How the receivers' localities become one number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Measure {
    /// The greatest, `r`.
    #[default]
    #[serde(rename = "max")]
    Max,
    /// The mean, `r_avg`.
    #[serde(rename = "avg")]
    Average,
}

impl Measure {
    /// The measure of these localities; zero when there are none.
    pub fn of(self, localities: &[Rational]) -> Rational {
        match self {
            Self::Max => localities.iter().max().cloned().unwrap_or_default(),
            Self::Average => {
                Rational::ratio(localities.iter().sum::<Rational>(), localities.len().max(1))
            }
        }
    }

    /// The budget that keeps this measure at or below `locality`.
    pub fn at_most(self, locality: Rational) -> Budget {
        match self {
            Self::Max => Budget::Max(locality),
            Self::Average => Budget::Average(locality),
        }
    }
}

/// A limit on how much the receivers read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Budget {
    /// No limit.
    #[default]
    Unlimited,
    /// No receiver's locality is above this.
    Max(Rational),
    /// The mean locality is not above this.
    #[serde(rename = "avg")]
    Average(Rational),
    /// One limit for each receiver.
    Each(Vec<Rational>),
}

/// Why no code at all can meet a budget.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BudgetError {
    /// A locality is below 1.
    #[error("locality {0} is below 1: a receiver must read at least as much as it wants")]
    BelowOne(Rational),
    /// One receiver's locality is below 1.
    #[error(
        "locality {1} of receiver {0} is below 1: a receiver must read at least as much as it wants"
    )]
    ReceiverBelowOne(Receiver, Rational),
    /// There is not one locality for each receiver.
    #[error("there are {0} localities for {1} receivers")]
    Count(usize, usize),
}

impl Budget {
    /// Whether it lets nobody read more than it wants.
    pub fn is_locality_one(&self) -> bool {
        match self {
            Self::Max(limit) | Self::Average(limit) => *limit == Rational::ONE,
            Self::Each(limits) => limits.iter().all(|limit| *limit == Rational::ONE),
            Self::Unlimited => false,
        }
    }

    /// A limit for each receiver, where `None` is none. Such a receiver may read as much as the
    /// uncoded broadcast, which rules out no code that is shorter.
    pub fn for_some(problem: &Problem, limits: impl IntoIterator<Item = Option<Rational>>) -> Self {
        let everything = problem.uncoded_size();
        let widest = |receiver: usize| {
            let wanted = problem.wanted_sizes().get(receiver).filter(|size| !size.is_zero());
            wanted.map_or(Rational::ONE, |size| (&everything / size).ceil())
        };
        let limit = |(at, limit): (usize, Option<Rational>)| limit.unwrap_or_else(|| widest(at));
        Self::Each(limits.into_iter().enumerate().map(limit).collect())
    }

    /// Checks that the budget makes sense for this many receivers.
    pub fn check(&self, receivers: usize) -> Result<(), BudgetError> {
        match self {
            Self::Max(limit) | Self::Average(limit) if *limit < Rational::ONE => {
                Err(BudgetError::BelowOne(limit.clone()))
            }
            Self::Each(limits) if limits.len() != receivers => {
                Err(BudgetError::Count(limits.len(), receivers))
            }
            Self::Each(limits) => match limits.iter().position(|limit| *limit < Rational::ONE) {
                Some(at) => {
                    Err(BudgetError::ReceiverBelowOne(Receiver::new(at), limits[at].clone()))
                }
                None => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Whether another budget is none, or is of the same kind and nowhere tighter.
    pub fn is_within(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::Unlimited) => true,
            (Self::Max(ours), Self::Max(theirs)) | (Self::Average(ours), Self::Average(theirs)) => {
                ours <= theirs
            }
            (Self::Each(ours), Self::Each(_)) => other.allows(ours),
            _ => false,
        }
    }

    /// Whether these localities keep to the budget.
    pub fn allows(&self, localities: &[Rational]) -> bool {
        match self {
            Self::Unlimited => true,
            Self::Max(limit) => Measure::Max.of(localities) <= *limit,
            Self::Average(limit) => Measure::Average.of(localities) <= *limit,
            Self::Each(limits) => {
                limits.len() == localities.len()
                    && localities.iter().zip(limits).all(|(r, limit)| r <= limit)
            }
        }
    }
}
