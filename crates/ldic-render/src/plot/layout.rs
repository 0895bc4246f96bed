//! The axes of a figure, and its curves in the frame's own coordinates.

use ldic_code::{Curve, Point, Tradeoff};
use ldic_core::Rational;

/// The size of the frame, in points.
pub(super) const WIDTH: f64 = 320.0;
pub(super) const HEIGHT: f64 = 220.0;

/// A place in the frame: points to the right of, and down from, its top left corner.
pub(super) type Place = [f64; 2];

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Axis {
    /// The values with a margin at each end, given as shares of their span.
    fn around(values: impl Iterator<Item = f64> + Clone, margins: [f64; 2]) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(1.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        // A span that floats cannot divide is drawn as a single value is.
        let span = if high - low > 1e-9 * high.abs() { high - low } else { 2.0 };
        Self { low: low - margins[0] * span, high: high + margins[1] * span }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Round values from `least` on, and `least` itself if it is in range, each with its text.
    pub(super) fn ticks(&self, least: f64) -> Vec<(f64, String)> {
        let rough = (self.high - self.low) / 7.0;
        let power = 10f64.powf(rough.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
        let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(10.0 * power);
        let places = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
        let first = (self.low.max(least) / step - 1e-6).ceil();
        let values = (0..8).map(|index| (first + f64::from(index)) * step);
        let has_start = self.low <= least && first * step - least > step / 4.0;
        let values = has_start.then_some(least).into_iter().chain(values);
        values
            .filter(|&value| value <= self.high)
            .map(|value| (value, format!("{value:.places$}")))
            .collect()
    }
}

pub(super) struct Layout {
    pub(super) locality: Axis,
    pub(super) rate: Axis,
    /// The rate axis counts in this power of ten, since sizes may be in any unit.
    pub(super) power: i32,
    pub(super) upper: Curve,
    pub(super) lower: Curve,
}

impl Layout {
    pub(super) fn of(tradeoff: &Tradeoff) -> Self {
        Self::new(tradeoff.upper_curve(), tradeoff.lower.clone())
    }

    pub(super) fn new(upper: Curve, lower: Curve) -> Self {
        // The legend needs room above a curve that stays high.
        let above = if upper.corners().len() == 1 { 0.5 } else { 0.2 };
        let corners = upper.corners().iter().chain(lower.corners());
        let (locality, rate, power) = axes(corners, [0.07, 0.4], [0.2, above]);
        Self { locality, rate, power, upper, lower }
    }

    /// A layout for each pair of an upper and a lower curve, all in one frame that has no labels.
    pub(super) fn shared<'a>(
        pairs: impl Iterator<Item = [&'a Curve; 2]> + Clone,
    ) -> impl Iterator<Item = Self> {
        let corners = pairs.clone().flatten().flat_map(Curve::corners);
        let (locality, rate, power) = axes(corners, [0.05, 0.15], [0.08, 0.05]);
        pairs.map(move |[upper, lower]| Self {
            locality,
            rate,
            power,
            upper: upper.clone(),
            lower: lower.clone(),
        })
    }

    /// The localities and rates of a curve's outline, and of its end at the right edge.
    pub(super) fn values(&self, curve: &Curve) -> Vec<[f64; 2]> {
        let mut values: Vec<_> =
            curve.outline().iter().map(|corner| self.values_of(corner)).collect();
        values.extend(values.last().map(|&[_, rate]| [self.locality.high, rate]));
        values
    }

    pub(super) fn values_of(&self, corner: &Point) -> [f64; 2] {
        [corner.locality.to_f64(), in_power(&corner.rate, self.power)]
    }

    /// The outline of the area between the curves.
    pub(super) fn gap(&self) -> Vec<[f64; 2]> {
        self.values(&self.upper)
            .into_iter()
            .chain(self.values(&self.lower).into_iter().rev())
            .collect()
    }

    /// The corners that only the lower curve has.
    pub(super) fn open_corners(&self) -> impl Iterator<Item = &Point> {
        self.lower.corners().iter().filter(|corner| !self.upper.corners().contains(corner))
    }

    pub(super) fn place(&self, [locality, rate]: [f64; 2]) -> Place {
        [WIDTH * self.locality.share(locality), HEIGHT * (1.0 - self.rate.share(rate))]
    }
}

/// The axes around these corners, with these margins, and the power of ten of the rate.
fn axes<'a>(
    corners: impl Iterator<Item = &'a Point> + Clone,
    beside: [f64; 2],
    below_and_above: [f64; 2],
) -> (Axis, Axis, i32) {
    let power = corners.clone().map(|corner| &corner.rate).max().map_or(0, power_for);
    let localities = corners.clone().map(|corner| corner.locality.to_f64());
    let rates = corners.map(|corner| in_power(&corner.rate, power));
    (Axis::around(localities, beside), Axis::around(rates, below_and_above), power)
}

/// 0 if ticks near this rate are short enough, and else a multiple of 3.
fn power_for(rate: &Rational) -> i32 {
    let digits = |whole: Rational| whole.floor().to_string().len() as i32;
    let denominator = rate.denominator();
    match digits(rate * &denominator) - digits(denominator) {
        -2..=4 => 0,
        magnitude => magnitude.div_euclid(3) * 3,
    }
}

fn in_power(rate: &Rational, power: i32) -> f64 {
    let step = if power > 0 { Rational::ratio(1, 1000) } else { 1000.into() };
    (0..power.abs() / 3).fold(rate.clone(), |rate, _| &rate * &step).to_f64()
}
