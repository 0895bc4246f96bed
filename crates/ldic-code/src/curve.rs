use ldic_core::Rational;
use ldic_graph::Problem;
use serde::{Deserialize, Serialize};

use crate::{Certificate, CodeDocument, Line, Measure, Stop};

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

/// A rate as a function of locality: straight between its corners and flat after the last.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Curve {
    corners: Vec<Point>,
}

impl Curve {
    /// What time-sharing reaches from these points: their falling lower convex hull.
    pub fn hull(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points: Vec<_> = points.into_iter().collect();
        points.sort();
        let mut corners: Vec<Point> = Vec::new();
        for point in points {
            if corners.last().is_some_and(|last| last.rate <= point.rate) {
                continue;
            }
            while let [.., before, last] = &corners[..]
                && before.fall_to(last) <= last.fall_to(&point)
            {
                corners.pop();
            }
            corners.push(point);
        }
        Self { corners }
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
        Self { corners }
    }

    /// The corners, in the order given.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The rate at this locality; `None` before the first corner.
    pub fn at(&self, locality: &Rational) -> Option<Rational> {
        let index = self.corners.iter().rposition(|corner| corner.locality <= *locality)?;
        let corner = &self.corners[index];
        let fall = self.corners.get(index + 1).map_or(Rational::ZERO, |next| corner.fall_to(next));
        Some(&corner.rate - fall * (locality - &corner.locality))
    }

    /// The least locality at which a falling curve is at or below this rate.
    pub fn locality_for(&self, rate: &Rational) -> Option<Rational> {
        let index = self.corners.iter().position(|corner| corner.rate <= *rate)?;
        let corner = &self.corners[index];
        let Some(before) = self.corners[..index].last() else {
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

/// A corner of the upper curve with a code that reaches it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UpperCorner {
    /// The code's locality under the curve's measure.
    pub locality: Rational,
    /// The code's rate.
    pub rate: Rational,
    /// The code.
    pub code: CodeDocument,
}

/// The best rate at each locality, bracketed by codes from above and certificates from below.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The problem.
    pub problem: Problem,
    /// How locality is measured.
    pub measure: Measure,
    /// The claim that the two curves are the same.
    pub exact: bool,
    /// Why the search that made it ended.
    pub stopped: Option<Stop>,
    /// The corners of the upper curve, from locality 1 upward.
    pub upper: Vec<UpperCorner>,
    /// The lower curve.
    pub lower: Curve,
    /// The proofs of the lower curve.
    pub certificates: Vec<Certificate>,
}

impl Tradeoff {
    /// The curves that these codes and certificates give. Those that add nothing are left out.
    pub fn new(
        problem: Problem,
        measure: Measure,
        codes: Vec<CodeDocument>,
        mut certificates: Vec<Certificate>,
    ) -> Self {
        use crate::Code;

        let corner = |code: CodeDocument| UpperCorner {
            locality: measure.of(&code.code.localities()),
            rate: code.code.rate(),
            code,
        };
        let mut upper: Vec<_> = codes.into_iter().map(corner).collect();
        upper.sort_by_key(|corner| {
            (corner.point(), corner.code.code.field().size(), corner.code.code.subpackets())
        });
        upper.dedup_by_key(|corner| corner.point());
        let hull = Curve::hull(upper.iter().map(UpperCorner::point));
        upper.retain(|corner| hull.corners.contains(&corner.point()));

        let envelope = |certificates: &[Certificate]| {
            Curve::envelope(certificates.iter().map(|proven| &proven.line), measure)
        };
        let lower = envelope(&certificates);
        for index in (0..certificates.len()).rev() {
            let certificate = certificates.remove(index);
            if envelope(&certificates) != lower {
                certificates.insert(index, certificate);
            }
        }
        certificates.sort_by_key(|certificate| -certificate.line.fall(measure));
        Self { problem, measure, exact: hull == lower, stopped: None, upper, lower, certificates }
    }

    /// The upper curve without its codes.
    pub fn upper_curve(&self) -> Curve {
        Curve { corners: self.upper.iter().map(UpperCorner::point).collect() }
    }
}

impl UpperCorner {
    fn point(&self) -> Point {
        Point { locality: self.locality.clone(), rate: self.rate.clone() }
    }
}
