use itertools::Itertools;
use ldic_code::Tradeoff;

use super::captions::{legend, locality_name};
use super::labels::{self, FONT_SIZE, LEGEND, Label};
use super::layout::{HEIGHT, Layout, Place, WIDTH};

// The curves differ in dash and marker as well as colour, so the figure prints in grey.
const BLUE: &str = "#0b4f8a";
const ORANGE: &str = "#b34700";
const GAP: &str = r##"fill="#f6dcc0""##;

/// The curve as an SVG figure: both curves, the gap shaded, and the corners labelled as fractions.
///
/// Where the corners are too crowded for every label, some go without.
pub fn svg(tradeoff: &Tradeoff) -> String {
    let layout = Layout::of(tradeoff);
    let places =
        |values: Vec<_>| values.into_iter().map(|values| layout.place(values)).collect_vec();
    let (left, width, height) = (56.0, WIDTH + 70.0, HEIGHT + 48.0);
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" font-family="'Times New Roman', Times, serif" font-size="10">"#
        ),
        format!("<title>Rate against {}</title>", locality_name(tradeoff)),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
        format!(r#"<g transform="translate({left} 10)">"#),
    ];
    if !tradeoff.exact {
        parts.push(format!(r#"<polygon points="{}" {GAP}/>"#, points(&places(layout.gap()))));
    }
    parts.extend(axes(&layout, tradeoff));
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
    parts.push("</g>\n</svg>\n".into());
    parts.join("\n")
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
    if is_upper {
        line(places, BLUE, 1.6, "")
    } else {
        line(places, ORANGE, 1.1, r#" stroke-dasharray="4 3""#)
    }
}

fn marker([x, y]: Place, is_upper: bool) -> String {
    let (fill, stroke) = if is_upper { (BLUE, BLUE) } else { ("white", ORANGE) };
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

fn axes(layout: &Layout, tradeoff: &Tradeoff) -> Vec<String> {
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
        &title(locality_name(tradeoff), "r"),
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
