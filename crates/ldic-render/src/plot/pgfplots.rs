use itertools::Itertools;
use ldic_code::{Measure, Tradeoff};

use super::captions::{legend, locality_name};
use super::labels::{self, Label};
use super::layout::{Axis, HEIGHT, Layout, Place, WIDTH};
use super::overlay::{Overlay, Series};
use crate::export::escaped;

const UPPER: &str = "blue!60!black";
const LOWER: &str = "orange!70!black";
const GAP: &str = "draw=none, fill=orange!25";

/// The figure of [`svg`](crate::svg) as a LaTeX document whose body is one `tikzpicture`.
pub fn pgfplots(tradeoff: &Tradeoff) -> String {
    let layout = Layout::of(tradeoff);
    let mut body = Vec::new();
    if !tradeoff.exact {
        body.push(plot(&format!("{GAP}, forget plot"), layout.gap(), " -- cycle"));
    }
    body.push(plot(&format!("{UPPER}, very thick"), layout.values(&layout.upper), ""));
    body.push(plot(&format!("{LOWER}, thick, dashed"), layout.values(&layout.lower), ""));
    let marks = "only marks, mark size=2pt, forget plot";
    let open = layout.open_corners().map(|corner| layout.values_of(corner)).collect_vec();
    if !open.is_empty() {
        body.push(plot(&format!("{LOWER}, {marks}, fill=white"), open, ""));
    }
    body.push(plot(
        &format!("{UPPER}, {marks}"),
        layout.upper.corners().iter().map(|corner| layout.values_of(corner)).collect(),
        "",
    ));
    if !tradeoff.exact {
        body.push(format!("\\addlegendimage{{area legend, {GAP}}}"));
    }
    body.push(format!("\\legend{{{}}}", legend(tradeoff).join(", ")));
    body.extend(labels::place(&layout).iter().flat_map(label));
    document(&layout, tradeoff.measure, "at={(1,1)}", &body)
}

impl Overlay {
    /// The figure of [`svg`](Self::svg) as a LaTeX document whose body is one `tikzpicture`.
    pub fn pgfplots(&self) -> String {
        let series = self.series();
        let mut body = series.iter().flat_map(overlaid).collect_vec();
        for note in self.notes() {
            body.push(format!("\\addlegendimage{{empty legend}}\\addlegendentry{{{note}}}"));
        }
        let beside = "at={(1.02,1)}, anchor=north west, nodes={scale=0.8, inner sep=1pt}";
        document(&series[0].layout, self.measure, beside, &body)
    }
}

fn overlaid(series: &Series) -> Vec<String> {
    let Series { layout, colour: [red, green, blue], name, is_detailed } = series;
    let colour = format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}");
    let (width, unnamed) = (series.thickness(), format!("{colour}, forget plot"));
    let style =
        format!("{}, line width={width}pt", if name.is_some() { &colour } else { &unnamed });
    let mut body = vec![plot(&style, layout.values(&layout.upper), "")];
    // The document loads no font for other letters, and pdfLaTeX would stop at them.
    let plain = |name: &String| escaped(&name.replace(|c: char| !c.is_ascii() || c == '"', "?"));
    body.extend(name.iter().map(|name| format!("\\addlegendentry{{{}}}", plain(name))));
    if series.has_gap() {
        let style = format!("{unnamed}, dashed, line width={}pt", width / 2.0);
        body.push(plot(&style, layout.values(&layout.lower), ""));
    }
    if *is_detailed {
        let gap = format!("{unnamed}, draw=none, fill, fill opacity=0.12");
        body.extend(series.has_gap().then(|| plot(&gap, layout.gap(), " -- cycle")));
        let corners =
            layout.upper.corners().iter().map(|corner| layout.values_of(corner)).collect();
        body.push(plot(&format!("{unnamed}, only marks, mark size=2pt"), corners, ""));
    }
    body
}

fn plot(style: &str, values: Vec<[f64; 2]>, end: &str) -> String {
    let points = values.iter().map(|[x, y]| format!("({x:.6},{y:.6})")).join(" ");
    format!("\\addplot[{style}] coordinates {{{points}}}{end};")
}

fn document(layout: &Layout, measure: Measure, legend_place: &str, body: &[String]) -> String {
    format!(
        r"% The tikzpicture can be copied into any document that loads pgfplots.
\documentclass{{article}}
\usepackage[margin=2cm]{{geometry}}
\usepackage{{pgfplots}}
\pgfplotsset{{compat=1.16}}
\pagestyle{{empty}}
\begin{{document}}
\noindent
\begin{{tikzpicture}}
\begin{{axis}}[
  scale only axis, width={WIDTH}pt, height={HEIGHT}pt, axis lines*=left, tick align=outside,
  xlabel={{{name} $r$}}, ylabel={{rate $\beta{unit}$}},
  {x},
  {y},
  legend style={{draw=none, font=\footnotesize, {legend_place}}}, legend cell align=left]
{body}
\end{{axis}}
\end{{tikzpicture}}
\end{{document}}
",
        name = locality_name(measure),
        unit =
            if layout.power == 0 { String::new() } else { format!(" / 10^{{{}}}", layout.power) },
        x = axis('x', &layout.locality, 1.0),
        y = axis('y', &layout.rate, 0.0),
        body = body.join("\n"),
    )
}

fn axis(letter: char, axis: &Axis, least: f64) -> String {
    let ticks = axis.ticks(least).into_iter().map(|(_, text)| text).join(",");
    let Axis { low, high } = axis;
    format!(
        "{letter}min={low:.6}, {letter}max={high:.6}, {letter}tick={{{ticks}}}, {letter}ticklabels={{{ticks}}}"
    )
}

fn label(label: &Label) -> impl Iterator<Item = String> {
    let at = |[x, y]: Place| format!("(rel axis cs:{:.4},{:.4})", x / WIDTH, 1.0 - y / HEIGHT);
    let colour = if label.is_upper { UPPER } else { LOWER };
    let leader = label
        .leader
        .map(|[from, to]| format!("\\draw[gray, very thin] {} -- {};", at(from), at(to)));
    let node = format!(
        "\\node[{colour}, font=\\footnotesize] at {} {{${}$}};",
        at(label.centre),
        label.text
    );
    leader.into_iter().chain([node])
}
