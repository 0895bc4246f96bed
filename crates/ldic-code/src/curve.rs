use ldic_core::Rational;
use serde::{Deserialize, Serialize};

use crate::{Line, Measure};

/// A locality and a rate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Point {
    /// The locality.
    pub locality: Rational,
    /// The rate.
    pub rate: Rational,
}

impl Point {
    /// How far the rate falls for each unit of locality on the way to a point of other locality.
    pub fn fall_to(&self, other: &Self) -> Rational {
        (&self.rate - &other.rate) / (&other.locality - &self.locality)
    }
}

/// A rate as a function of locality: straight between its corners and flat after the last. A
/// staircase is flat after each.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Curve {
    pub(crate) corners: Vec<Point>,
    #[serde(skip)]
    pub(crate) is_staircase: bool,
}

impl Curve {
    /// What these points reach without time-sharing.
    pub fn staircase(points: impl IntoIterator<Item = Point>) -> Self {
        let mut corners: Vec<_> = points.into_iter().collect();
        corners.sort();
        corners.dedup_by(|later, earlier| later.rate >= earlier.rate);
        Self { corners, is_staircase: true }
    }

    /// What time-sharing reaches from these points: their falling lower convex hull.
    pub fn hull(points: impl IntoIterator<Item = Point>) -> Self {
        let mut corners: Vec<Point> = Vec::new();
        for point in Self::staircase(points).corners {
            while let [.., before, last] = &corners[..]
                && before.fall_to(last) <= last.fall_to(&point)
            {
                corners.pop();
            }
            corners.push(point);
        }
        Self { corners, is_staircase: false }
    }

    /// What these lines prove together from locality 1 on: their upper envelope.
    pub fn envelope<'a>(lines: impl IntoIterator<Item = &'a Line>, measure: Measure) -> Self {
        let lines = lines.into_iter().map(|line| (line.start(), line.fall(measure)));
        let lines: Vec<_> = lines.chain([(Rational::ZERO, Rational::ZERO)]).collect();
        let mut corners = Vec::new();
        let mut active = lines
            .iter()
            .max_by_key(|(start, fall)| (start, -fall.clone()))
            .map(|line| (Rational::ZERO, line));
        while let Some((beyond_one, (start, fall))) = active {
            corners.push(Point {
                rate: start - fall * &beyond_one,
                locality: beyond_one + Rational::ONE,
            });
            let flatter = lines.iter().filter(|line| line.1 < *fall && !line.1.is_negative());
            active = flatter
                .map(|line| ((start - &line.0) / (fall - &line.1), line))
                .min_by_key(|(at, line)| (at.clone(), &line.1));
        }
        Self { corners, is_staircase: false }
    }

    /// The corners, in the order given.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The line that draws it: the corners, and in a staircase the top of each drop.
    pub fn outline(&self) -> Vec<Point> {
        let mut outline: Vec<Point> = Vec::new();
        for corner in &self.corners {
            let top = |before: &Point| Point { rate: before.rate.clone(), ..corner.clone() };
            outline.extend(outline.last().filter(|_| self.is_staircase).map(top));
            outline.push(corner.clone());
        }
        outline
    }

    /// The rate at this locality; `None` before the first corner.
    pub fn at(&self, locality: &Rational) -> Option<Rational> {
        let index = self.corners.iter().rposition(|corner| corner.locality <= *locality)?;
        let corner = &self.corners[index];
        let next = self.corners.get(index + 1).filter(|_| !self.is_staircase);
        let fall = next.map_or(Rational::ZERO, |next| corner.fall_to(next));
        Some(&corner.rate - fall * (locality - &corner.locality))
    }

    /// The least locality at which a falling curve is at or below this rate.
    pub fn locality_for(&self, rate: &Rational) -> Option<Rational> {
        let index = self.corners.iter().position(|corner| corner.rate <= *rate)?;
        let corner = &self.corners[index];
        let Some(before) = self.corners[..index].last().filter(|_| !self.is_staircase) else {
            return Some(corner.locality.clone());
        };
        Some(
            &corner.locality
                - (rate - &corner.rate) * (&corner.locality - &before.locality)
                    / (&before.rate - &corner.rate),
        )
    }

    /// The locality at which this curve is farthest above `other`, and the difference in rate.
    pub fn widest_gap(&self, other: &Self) -> Option<Point> {
        let gap = |Point { locality, .. }: &Point| {
            Some(Point {
                locality: locality.clone(),
                rate: self.at(locality)? - other.at(locality)?,
            })
        };
        self.corners
            .iter()
            .chain(&other.corners)
            .filter_map(gap)
            .max_by_key(|gap| (gap.rate.clone(), -gap.locality.clone()))
    }
}
