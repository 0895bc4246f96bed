//! Several curves in one frame: which are drawn, in what colour, and what the legend says.

use std::collections::BTreeMap;

use itertools::Itertools;
use ldic_code::{Curve, Measure, Point, Tradeoff};

use super::layout::Layout;

/// Okabe and Ito's colours without the yellow, which stay apart for the colour-blind.
const DISTINCT: [Colour; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [0, 0, 0],
];

/// More curves than those are shaded along this ramp, in the order in which they came.
const RAMP: [Colour; 5] =
    [[60, 10, 100], [30, 90, 190], [0, 160, 140], [150, 190, 30], [240, 130, 0]];

/// The most curves that the legend has room to name.
const LEGEND_ROWS: usize = 16;

/// The most characters of a name.
const NAME_LENGTH: usize = 36;

pub(super) type Colour = [u8; 3];

/// The curves of several problems, to be drawn in one figure by [`svg`](Self::svg) or
/// [`pgfplots`](Self::pgfplots). Problems with the same curves share a line.
#[derive(Clone, Debug)]
pub struct Overlay {
    pub(super) measure: Measure,
    groups: Vec<Group>,
    places: BTreeMap<[Vec<Point>; 2], usize>,
}

#[derive(Clone, Debug)]
struct Group {
    first_name: String,
    others: usize,
    upper: Curve,
    lower: Curve,
}

/// One line of the figure.
pub(super) struct Series {
    pub(super) layout: Layout,
    pub(super) colour: Colour,
    /// `None` if the legend has no room for it.
    pub(super) name: Option<String>,
    /// Whether the figure is sparse enough for thick lines, marked corners and shaded gaps.
    pub(super) is_detailed: bool,
}

impl Series {
    /// That of its upper curve, in points.
    pub(super) fn thickness(&self) -> f64 {
        if self.is_detailed { 1.6 } else { 0.8 }
    }

    pub(super) fn has_gap(&self) -> bool {
        self.layout.upper != self.layout.lower
    }
}

impl Overlay {
    /// A figure of one curve so far.
    pub fn new(name: &str, tradeoff: &Tradeoff) -> Self {
        let mut overlay =
            Self { measure: tradeoff.measure, groups: Vec::new(), places: BTreeMap::new() };
        overlay.push(name, tradeoff);
        overlay
    }

    /// The measure of the first curve, which names the axis.
    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// Adds a curve.
    pub fn push(&mut self, name: &str, tradeoff: &Tradeoff) {
        let (upper, lower) = (tradeoff.upper_curve(), tradeoff.lower.clone());
        let corners = [upper.outline(), lower.outline()];
        let place = *self.places.entry(corners).or_insert(self.groups.len());
        match self.groups.get_mut(place) {
            Some(group) => group.others += 1,
            None => self.groups.push(Group { first_name: name.into(), others: 0, upper, lower }),
        }
    }

    /// At least one, and all with the same axes.
    pub(super) fn series(&self) -> Vec<Series> {
        let count = self.groups.len();
        let named = (0..LEGEND_ROWS).map(|row| row * (count - 1) / (LEGEND_ROWS - 1)).collect_vec();
        let layouts = Layout::shared(self.groups.iter().map(|group| [&group.upper, &group.lower]));
        let is_detailed = count <= DISTINCT.len();
        let series = |(index, layout)| Series {
            layout,
            colour: if is_detailed { DISTINCT[index] } else { shade(index, count) },
            name: named.contains(&index).then(|| self.groups[index].name()),
            is_detailed,
        };
        layouts.enumerate().map(series).collect()
    }

    /// The lines below the names in the legend.
    pub(super) fn notes(&self) -> Vec<String> {
        let count = self.groups.len();
        let unnamed =
            (count > LEGEND_ROWS).then(|| format!("{LEGEND_ROWS} of {count} curves are named"));
        let has_gap = self.groups.iter().any(|group| group.upper != group.lower);
        unnamed.into_iter().chain(has_gap.then(|| "dashed: a lower bound".into())).collect()
    }
}

impl Group {
    fn name(&self) -> String {
        let mut letters =
            self.first_name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect_vec();
        // Paths and families differ at their ends, so it is the middle that goes.
        if letters.len() > NAME_LENGTH {
            letters.splice(NAME_LENGTH / 2 - 3..letters.len() - NAME_LENGTH / 2, "...".chars());
        }
        let others = (self.others > 0).then(|| format!(" and {} more", self.others));
        String::from_iter(letters) + &others.unwrap_or_default()
    }
}

fn shade(index: usize, count: usize) -> Colour {
    let along = index as f64 / (count - 1) as f64 * (RAMP.len() - 1) as f64;
    let before = (along as usize).min(RAMP.len() - 2);
    std::array::from_fn(|channel| {
        let [from, to] = [before, before + 1].map(|at| f64::from(RAMP[at][channel]));
        (from + (to - from) * (along - before as f64)).round() as u8
    })
}
