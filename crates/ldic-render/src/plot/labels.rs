//! Places each corner's label near it, clear of the curves, the legend and the other labels.

use itertools::{Itertools, iproduct};

use super::captions::corner_label;
use super::layout::{HEIGHT, Layout, Place, WIDTH};

/// The size of a label's letters, in points.
pub(super) const FONT_SIZE: f64 = 9.0;

/// The top left corner of the legend, which fills the frame's top right.
pub(super) const LEGEND: Place = [WIDTH - 112.0, 0.0];

/// How far a label may be from its corner and need no line to it.
const BESIDE: f64 = 6.0;

pub(super) struct Label {
    pub(super) text: String,
    pub(super) centre: Place,
    pub(super) is_upper: bool,
    /// The line from the corner to a label that had to move away.
    pub(super) leader: Option<[Place; 2]>,
}

#[derive(Clone, Copy)]
struct Area {
    centre: Place,
    half: [f64; 2],
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|k| (self.centre[k] - other.centre[k]).abs() < self.half[k] + other.half[k])
    }

    fn is_in_frame(&self) -> bool {
        let fits = |k: usize, size| self.half[k] + 3.0 <= self.centre[k].min(size - self.centre[k]);
        fits(0, WIDTH) && fits(1, HEIGHT)
    }

    fn nearest_to(&self, place: Place) -> Place {
        [0, 1]
            .map(|k| place[k].max(self.centre[k] - self.half[k]).min(self.centre[k] + self.half[k]))
    }
}

/// A line as a row of small areas, which are simple to test against.
fn dots([from, to]: [Place; 2]) -> impl Iterator<Item = Area> {
    let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / 2.0).clamp(1.0, 400.0) as u32;
    (0..=steps).map(move |step| Area {
        centre: [0, 1].map(|k| from[k] + (to[k] - from[k]) * f64::from(step) / f64::from(steps)),
        half: [1.0; 2],
    })
}

/// The labels for which there is room. The ends of a curve matter most, and choose first.
pub(super) fn place(layout: &Layout) -> Vec<Label> {
    let upper = ends_first(layout.upper.corners().iter().collect()).map(|corner| (corner, true));
    let lower = ends_first(layout.open_corners().collect()).map(|corner| (corner, false));
    let corners: Vec<_> = upper.chain(lower).collect();
    let marker = |corner| Area { centre: layout.place(layout.values_of(corner)), half: [2.0; 2] };
    let markers: Vec<_> = corners.iter().map(|(corner, _)| marker(corner)).collect();
    let curves = [&layout.upper, &layout.lower].into_iter().flat_map(|curve| {
        let places = layout.values(curve).into_iter().map(|values| layout.place(values));
        places.tuple_windows().flat_map(|(from, to)| dots([from, to]))
    });
    let curves: Vec<_> = curves.collect();
    let mut taken = vec![Area { centre: [WIDTH, 0.0], half: [WIDTH - LEGEND[0], 50.0] }];
    let mut labels = Vec::new();
    for (corner, is_upper) in corners {
        let (text, anchor) = (corner_label(corner), marker(corner).centre);
        let half = [text_width(&text) / 2.0 + 1.0, FONT_SIZE * 0.6];
        // A leader that touched another corner would seem to name that one.
        let is_taken = |area: &Area| taken.iter().chain(&markers).any(|other| other.overlaps(area));
        let free = candidates(anchor, half, is_upper).find(|(area, leader)| {
            area.is_in_frame()
                && !is_taken(area)
                && !curves.iter().any(|dot| dot.overlaps(area))
                && !leader.iter().flat_map(|&line| dots(line).skip(3)).any(|dot| is_taken(&dot))
        });
        if let Some((area, leader)) = free {
            taken.extend(leader.into_iter().flat_map(dots).chain([area]));
            labels.push(Label { text, centre: area.centre, is_upper, leader });
        }
    }
    labels
}

/// The first item, and then the others from the last.
fn ends_first<T>(items: Vec<T>) -> impl Iterator<Item = T> {
    let mut items = items.into_iter();
    items.next().into_iter().chain(items.rev())
}

fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_ascii_digit() { 0.54 } else { 0.4 }).sum::<f64>() * FONT_SIZE
}

/// Areas for a label, nearest first: above the upper curve, or below the lower one.
fn candidates(
    anchor: Place,
    half: [f64; 2],
    is_upper: bool,
) -> impl Iterator<Item = (Area, Option<[Place; 2]>)> {
    const ABOVE: [f64; 9] = [45.0, 60.0, 30.0, 75.0, 15.0, 90.0, 0.0, 345.0, 330.0];
    const BELOW: [f64; 9] = [225.0, 240.0, 270.0, 195.0, 180.0, 300.0, 315.0, 0.0, 20.0];

    let distances = (0..16).map(|ring| BESIDE + 8.0 * f64::from(ring));
    iproduct!(distances, if is_upper { ABOVE } else { BELOW }).map(move |(distance, degrees)| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let direction = [cosine, -sine];
        let offset =
            |k: usize| distance * direction[k] + half[k] * (4.0 * direction[k]).clamp(-1.0, 1.0);
        let area = Area { centre: [0, 1].map(|k| anchor[k] + offset(k)), half };
        (area, (distance > BESIDE).then(|| [anchor, area.nearest_to(anchor)]))
    })
}

#[cfg(test)]
mod tests {
    use ldic_code::{Curve, Point};
    use ldic_core::Rational;

    use super::*;

    #[test]
    fn crowded_labels_stay_apart_and_the_ends_keep_theirs() {
        // Rate 120/k at locality 1 + (k - 1)/10 is convex, and crowded towards both ends.
        let point =
            |k: i32| Point { locality: Rational::ratio(k + 9, 10), rate: Rational::ratio(120, k) };
        let upper = Curve::hull((1..=30).map(point));
        let labels = place(&Layout::new(upper.clone(), upper));
        let texts: Vec<_> = labels.iter().map(|label| label.text.as_str()).collect();
        assert!(texts.len() > 10 && texts.starts_with(&["(1, 120)", "(39/10, 4)"]), "{texts:?}");
        for (a, b) in labels.iter().tuple_combinations() {
            let [across, down] = [0, 1].map(|k| (a.centre[k] - b.centre[k]).abs());
            let widths = text_width(&a.text) + text_width(&b.text);
            assert!(down >= FONT_SIZE || 2.0 * across >= widths, "{} meets {}", a.text, b.text);
        }
    }
}
