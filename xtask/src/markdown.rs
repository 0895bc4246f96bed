//! Markdown tables, a line at a time, so that a row can be printed as soon as it is measured.

use std::fmt::Display;

use itertools::Itertools;

/// The titles and the rule below them. The first `left` columns are text and the rest are figures.
pub(crate) fn header(left: usize, titles: &[&str]) -> String {
    let rule = (0..titles.len()).map(|column| if column < left { "---" } else { "--:" });
    format!("{}\n{}", line(titles.iter()), line(rule))
}

pub(crate) fn row(cells: &[&dyn Display]) -> String {
    line(cells.iter())
}

fn line(cells: impl Iterator<Item = impl Display>) -> String {
    format!("| {} |", cells.map(|cell| cell.to_string().replace('|', r"\|")).join(" | "))
}
