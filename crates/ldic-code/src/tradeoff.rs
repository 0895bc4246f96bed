//! The best rate at each locality, as a document.

use std::collections::BTreeSet;

use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Problem;
use serde::{Deserialize, Serialize};

use crate::json::field;
use crate::linear_bounds::keep_needed;
use crate::{
    Certificate, Code, CodeDocument, Curve, LinearBounds, Measure, Point, Refutation, Stop,
};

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
#[serde(from = "Fields")]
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
    /// The codes that both curves speak of, unless that is all codes.
    pub staircase: Option<Staircase>,
}

/// Linear codes in few even parts. They cannot be time-shared, so their curve is a staircase.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Staircase {
    /// The most parts of a message.
    pub max_subpackets: usize,
    /// The field.
    #[serde(with = "field")]
    pub field: Gf,
    /// The proofs of the lower curve, beside the certificates.
    pub refutations: Vec<Refutation>,
}

#[derive(Deserialize)]
struct Fields {
    problem: Problem,
    measure: Measure,
    exact: bool,
    stopped: Option<Stop>,
    upper: Vec<UpperCorner>,
    lower: Vec<Point>,
    certificates: Vec<Certificate>,
    staircase: Option<Staircase>,
}

impl From<Fields> for Tradeoff {
    fn from(fields: Fields) -> Self {
        let Fields { problem, measure, exact, stopped, upper, lower, certificates, staircase } =
            fields;
        let lower = Curve { corners: lower, is_staircase: staircase.is_some() };
        Self { problem, measure, exact, stopped, upper, lower, certificates, staircase }
    }
}

impl Tradeoff {
    /// The curves that these codes and certificates give. Those that add nothing are left out.
    pub fn new(
        problem: Problem,
        measure: Measure,
        codes: Vec<CodeDocument>,
        certificates: Vec<Certificate>,
    ) -> Self {
        Self::among(problem, measure, codes, certificates, None)
    }

    /// The same among the codes of a staircase, if there is one.
    pub fn among(
        problem: Problem,
        measure: Measure,
        codes: Vec<CodeDocument>,
        mut certificates: Vec<Certificate>,
        staircase: Option<Staircase>,
    ) -> Self {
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
        let points = upper.iter().map(UpperCorner::point);
        let reached =
            if staircase.is_some() { Curve::staircase(points) } else { Curve::hull(points) };
        upper.retain(|corner| reached.corners.contains(&corner.point()));

        keep_supporting(&mut certificates, measure);
        let (exact, stopped, lower) = (false, None, reached.clone());
        let mut curve =
            Self { problem, measure, exact, stopped, upper, lower, certificates, staircase };
        if curve.staircase.is_some() {
            keep_needed(&mut curve, Self::refutations_mut, Self::proven_curve);
            keep_needed(&mut curve, |curve| &mut curve.certificates, Self::proven_curve);
        }
        curve.certificates.sort_by_key(|certificate| -certificate.line.fall(measure));
        curve.lower = curve.proven_curve();
        curve.exact = curve.lower == reached;
        curve
    }

    /// The upper curve without its codes.
    pub fn upper_curve(&self) -> Curve {
        let corners = self.upper.iter().map(UpperCorner::point).collect();
        Curve { corners, is_staircase: self.staircase.is_some() }
    }

    /// The highest lower curve that the proofs give, taken at their word.
    pub fn proven_curve(&self) -> Curve {
        let Self { problem, measure, certificates, .. } = self;
        let Some(Staircase { max_subpackets, refutations, .. }) = &self.staircase else {
            return Curve::envelope(certificates.iter().map(|proven| &proven.line), *measure);
        };
        match LinearBounds::new(problem, *max_subpackets, certificates, refutations) {
            Some(bounds) => bounds.staircase(*measure),
            None => Curve::staircase([Point { locality: Rational::ONE, rate: Rational::ZERO }]),
        }
    }

    fn refutations_mut(&mut self) -> &mut Vec<Refutation> {
        &mut self.staircase.as_mut().expect("it is a staircase").refutations
    }
}

/// Keeps the first certificate for each segment of their lower curve, and for its flat end.
fn keep_supporting(certificates: &mut Vec<Certificate>, measure: Measure) {
    let corners = Curve::envelope(certificates.iter().map(|proven| &proven.line), measure).corners;
    let falls = corners.windows(2).map(|pair| pair[0].fall_to(&pair[1])).chain([Rational::ZERO]);
    let line = |(corner, fall): (&Point, Rational)| {
        (&corner.rate + &fall * (&corner.locality - Rational::ONE), fall)
    };
    let mut lines: BTreeSet<_> =
        corners.iter().zip(falls).map(line).filter(|line| !line.0.is_zero()).collect();
    certificates.retain(|proven| lines.remove(&(proven.line.start(), proven.line.fall(measure))));
}

impl UpperCorner {
    fn point(&self) -> Point {
        Point { locality: self.locality.clone(), rate: self.rate.clone() }
    }
}
