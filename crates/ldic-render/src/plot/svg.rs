use itertools::Itertools;
use ldic_code::{Measure, Tradeoff};
use unicode_width::UnicodeWidthStr;

use super::captions::{legend, locality_name};
use super::labels::{self, FONT_SIZE, LEGEND, Label};
use super::layout::{HEIGHT, Layout, Place, WIDTH};
use super::overlay::{Overlay, Series};

// The curves differ in dash and marker as well as colour, so the figure prints in grey.
const BLUE: &str = "#0b4f8a";
const ORANGE: &str = "#b34700";
const GAP: &str = r##"fill="#f6dcc0""##;
const DASHED: &str = r#" stroke-dasharray="4 3""#;
const CLOSING: &str = "</g>\n</svg>\n";

/// The curve as an SVG figure: both curves, the gap shaded, and the corners labelled as fractions.
///
/// Where the corners are too crowded for every label, some go without.
pub fn svg(tradeoff: &Tradeoff) -> String {
    let layout = Layout::of(tradeoff);
    let places =
        |values: Vec<_>| values.into_iter().map(|values| layout.place(values)).collect_vec();
    let mut parts = opening(tradeoff.measure, 0.0);
    if !tradeoff.exact {
        parts.push(format!(r#"<polygon points="{}" {GAP}/>"#, points(&places(layout.gap()))));
    }
    parts.extend(axes(&layout, tradeoff.measure));
    parts.push(curve(&places(layout.values(&layout.upper)), true));
    parts.push(curve(&places(layout.values(&layout.lower)), false));
    parts.extend(labels::place(&layout).iter().flat_map(label));
    parts.extend(
        layout.open_corners().map(|corner| marker(layout.place(layout.values_of(corner)), false)),
    );
    parts.extend(
        layout
            .upper
            .corners()
            .iter()
            .map(|corner| marker(layout.place(layout.values_of(corner)), true)),
    );
    parts.extend(key(tradeoff));
    parts.push(CLOSING.into());
    parts.join("\n")
}

impl Overlay {
    /// The curves as an SVG figure, with the legend beside it.
    pub fn svg(&self) -> String {
        /// The width that a letter of the legend is allowed, in a fallback font too.
        const LETTER: f64 = 6.0;

        let (series, notes) = (self.series(), self.notes());
        let named =
            series.iter().filter_map(|line| Some((line.name.as_ref()?, Some(colour(line)))));
        let rows = named.chain(notes.iter().map(|note| (note, None))).collect_vec();
        let longest = rows.iter().map(|row| row.0.width()).max().unwrap_or(0);
        let mut parts = opening(self.measure, 30.0 + LETTER * longest as f64);
        parts.extend(axes(&series[0].layout, self.measure));
        parts.extend(series.iter().flat_map(overlaid));
        for ((name, colour), row) in rows.into_iter().zip(0..) {
            let [x, y] = [WIDTH + 12.0, 4.0 + 12.5 * f64::from(row)];
            parts.extend(colour.map(|colour| line(&[[x, y], [x + 18.0, y]], &colour, 1.6, "")));
            let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            parts.push(text([x + 24.0, y], "start", "", &name));
        }
        parts.push(CLOSING.into());
        parts.join("\n")
    }
}

fn colour(series: &Series) -> String {
    format!("#{:02x}", series.colour.iter().format(""))
}

fn overlaid(series: &Series) -> Vec<String> {
    let (Series { layout, is_detailed, .. }, colour) = (series, colour(series));
    let places = |values: Vec<_>| values.into_iter().map(|value| layout.place(value)).collect_vec();
    let (upper, width) = (places(layout.values(&layout.upper)), series.thickness());
    let mut parts = vec![line(&upper, &colour, width, "")];
    if series.has_gap() {
        parts.push(line(&places(layout.values(&layout.lower)), &colour, width / 2.0, DASHED));
    }
    if *is_detailed {
        let gap = series.has_gap().then(|| points(&places(layout.gap())));
        parts.extend(gap.map(|gap| {
            format!(r#"<polygon points="{gap}" fill="{colour}" fill-opacity="0.12"/>"#)
        }));
        let corners =
            layout.upper.corners().iter().map(|corner| layout.place(layout.values_of(corner)));
        parts.extend(corners.map(|corner| dot(corner, &colour, &colour)));
    }
    parts
}

/// The start of a figure with this much room beside the frame.
fn opening(measure: Measure, beside: f64) -> Vec<String> {
    let (left, width, height) = (56.0, WIDTH + 70.0 + beside.ceil(), HEIGHT + 48.0);
    vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" font-family="'Times New Roman', Times, serif" font-size="10">"#
        ),
        format!("<title>Rate against {}</title>", locality_name(measure)),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
        format!(r#"<g transform="translate({left} 10)">"#),
    ]
}

fn points(places: &[Place]) -> String {
    places.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).join(" ")
}

fn line(places: &[Place], colour: &str, width: f64, style: &str) -> String {
    let points = points(places);
    format!(
        r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{style}/>"#
    )
}

fn curve(places: &[Place], is_upper: bool) -> String {
    if is_upper { line(places, BLUE, 1.6, "") } else { line(places, ORANGE, 1.1, DASHED) }
}

fn marker(place: Place, is_upper: bool) -> String {
    if is_upper { dot(place, BLUE, BLUE) } else { dot(place, "white", ORANGE) }
}

fn dot([x, y]: Place, fill: &str, stroke: &str) -> String {
    format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="2.2" fill="{fill}" stroke="{stroke}"/>"#)
}

/// Text whose middle is at this height.
fn text([x, y]: Place, anchor: &str, style: &str, content: &str) -> String {
    format!(r#"<text x="{x:.2}" y="{:.2}" text-anchor="{anchor}"{style}>{content}</text>"#, y + 3.0)
}

fn label(label: &Label) -> impl Iterator<Item = String> {
    let colour = if label.is_upper { BLUE } else { ORANGE };
    let style = format!(r#" font-size="{FONT_SIZE}" fill="{colour}""#);
    let leader = label.leader.map(|ends| line(&ends, "#777777", 0.4, ""));
    leader.into_iter().chain([text(label.centre, "middle", &style, &label.text)])
}

fn axes(layout: &Layout, measure: Measure) -> Vec<String> {
    let rule = |places: &[Place]| line(places, "black", 0.6, "");
    let mut parts = vec![rule(&[[0.0, 0.0], [0.0, HEIGHT], [WIDTH, HEIGHT]])];
    for (value, name) in layout.locality.ticks(1.0) {
        let [x, _] = layout.place([value, 0.0]);
        parts.push(rule(&[[x, HEIGHT], [x, HEIGHT + 3.0]]));
        parts.push(text([x, HEIGHT + 11.0], "middle", "", &name));
    }
    for (value, name) in layout.rate.ticks(0.0) {
        let [_, y] = layout.place([0.0, value]);
        parts.push(rule(&[[-3.0, y], [0.0, y]]));
        parts.push(text([-6.0, y], "end", "", &name));
    }
    let title = |name: &str, letter: &str| {
        format!(r#"{name}&#160;<tspan font-style="italic">{letter}</tspan>"#)
    };
    parts.push(text(
        [WIDTH / 2.0, HEIGHT + 27.0],
        "middle",
        "",
        &title(locality_name(measure), "r"),
    ));
    let unit = match layout.power {
        0 => String::new(),
        power => format!(r#"&#160;/&#160;10<tspan dy="-4" font-size="7">{power}</tspan>"#),
    };
    parts.push(text(
        [-HEIGHT / 2.0, -44.0],
        "middle",
        r#" transform="rotate(-90)""#,
        &(title("rate", "β") + &unit),
    ));
    parts
}

fn key(tradeoff: &Tradeoff) -> impl Iterator<Item = String> {
    legend(tradeoff).iter().zip(0..).flat_map(|(name, row)| {
        let [x, y] = [LEGEND[0] + 6.0, LEGEND[1] + 10.0 + 13.0 * f64::from(row)];
        let sample = match row {
            0 | 1 => curve(&[[x, y], [x + 18.0, y]], row == 0),
            _ => format!(r#"<rect x="{x}" y="{}" width="18" height="8" {GAP}/>"#, y - 4.0),
        };
        [sample, text([x + 24.0, y], "start", "", name)]
    })
}
