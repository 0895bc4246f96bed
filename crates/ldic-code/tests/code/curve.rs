//! Hulls and envelopes against their definitions, on a grid of localities.

use itertools::{Itertools, iproduct};
use ldic_code::{Budget, Curve, Line, Measure, Point};
use ldic_core::Rational;

fn grid() -> impl Iterator<Item = Rational> {
    (12..80).map(|twelfths| Rational::ratio(twelfths, 12))
}

/// Every corner must turn the curve upward, or it is no corner.
#[track_caller]
fn check_corners(curve: &Curve) {
    assert!(curve.corners().is_sorted_by(|a, b| a.locality < b.locality), "{curve:?}");
    let falls = curve.corners().iter().tuple_windows().map(|(a, b)| a.fall_to(b));
    assert!(falls.chain([Rational::ZERO]).is_sorted_by(|a, b| a > b), "{curve:?}");
}

fn random_points(random: &mut fastrand::Rng) -> Vec<Point> {
    let point = |_| Point {
        locality: Rational::ratio(random.u32(3..12), 3),
        rate: Rational::ratio(random.u32(2..12), 2),
    };
    let mut points: Vec<_> = (0..6).map(point).collect();
    points[0].locality = Rational::ONE;
    points
}

#[test]
fn the_hull_is_the_best_mixture_of_two_points() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let points = random_points(&mut random);
        let hull = Curve::hull(points.clone());
        check_corners(&hull);
        for locality in grid() {
            let pairs = iproduct!(&points, &points).filter(|(a, _)| a.locality <= locality);
            let mixtures = pairs.map(|(a, b)| {
                if b.locality <= locality {
                    return b.rate.clone();
                }
                let share = (&locality - &a.locality) / (&b.locality - &a.locality);
                &share * &b.rate + (Rational::ONE - share) * &a.rate
            });
            let rate = mixtures.min().unwrap();
            let last = hull.corners().last().unwrap();
            assert_eq!(hull.locality_for(&rate).as_ref(), Some((&locality).min(&last.locality)));
            assert_eq!(hull.at(&locality), Some(rate));
        }
        assert_eq!(hull.at(&Rational::ratio(1, 2)), None);
        assert_eq!(hull.locality_for(&Rational::ratio(1, 2)), None);
    }
}

#[test]
fn the_envelope_is_the_highest_line_at_the_worst_localities() {
    let mut random = fastrand::Rng::with_seed(4);
    for measure in [Measure::Max, Measure::Average].repeat(100) {
        let line = |_| Line {
            constant: random.u32(..14).into(),
            prices: (0..3).map(|_| Rational::ratio(random.u32(..4), 2)).collect(),
        };
        let lines: Vec<_> = (0..5).map(line).collect();
        let envelope = Curve::envelope(&lines, measure);
        check_corners(&envelope);
        for locality in grid() {
            // These are the vertices of the set of localities that the measure allows.
            let extreme = |spender| {
                let limit_of = |receiver| match measure {
                    Measure::Max => locality.clone(),
                    _ if receiver == spender => Rational::from(3) * &locality - Rational::from(2),
                    _ => Rational::ONE,
                };
                Budget::Each((0..3).map(limit_of).collect())
            };
            let worst =
                |line: &Line| (0..3).map(|spender| line.at(&extreme(spender))).min().unwrap();
            assert_eq!(envelope.at(&locality), lines.iter().map(worst).max());
        }
    }
}

#[test]
fn the_widest_gap_is_the_greatest_difference() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| Curve::hull(random_points(&mut random)));
        let widest =
            grid().map(|locality| a.at(&locality).unwrap() - b.at(&locality).unwrap()).max();
        assert_eq!(a.widest_gap(&b).map(|gap| gap.rate), widest);
    }
}
