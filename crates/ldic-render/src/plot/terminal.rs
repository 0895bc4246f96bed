use itertools::Itertools;
use ldic_code::Tradeoff;

use super::captions::locality_name;
use super::layout::Layout;

const COLUMNS: usize = 56;
const ROWS: usize = 12;

/// The bit of each dot of a Braille cell, by its row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// A small picture of the curve in Braille dots, for a terminal.
pub fn terminal_plot(tradeoff: &Tradeoff) -> String {
    let layout = Layout::of(tradeoff);
    let dot = |[locality, rate]: [f64; 2]| {
        let scaled = |share: f64, dots: usize| ((share * dots as f64) as usize).min(dots - 1);
        (
            scaled(layout.locality.share(locality), 2 * COLUMNS),
            scaled(1.0 - layout.rate.share(rate), 4 * ROWS),
        )
    };
    let mut cells = [[0; COLUMNS]; ROWS];
    for (curve, spacing) in [(&layout.upper, 1), (&layout.lower, 3)] {
        for (from, to) in layout.values(curve).into_iter().tuple_windows() {
            let between =
                |step: u32| [0, 1].map(|k| from[k] + (to[k] - from[k]) * f64::from(step) / 400.0);
            for (x, y) in (0..=400).map(between).map(dot).dedup().step_by(spacing) {
                cells[y / 4][x / 2] |= DOTS[y % 4][x % 2];
            }
        }
    }
    let braille = |bits| char::from_u32(0x2800 + bits).filter(|_| bits != 0).unwrap_or(' ');
    let mut rows = cells.map(|row| row.map(braille));
    let mut rates = [const { String::new() }; ROWS];
    let (mut rule, mut localities) = (['─'; COLUMNS], String::new());
    let open = layout.open_corners().map(|corner| (corner, '○'));
    for (corner, mark) in open.chain(layout.upper.corners().iter().map(|corner| (corner, '●'))) {
        let (x, y) = dot(layout.values_of(corner));
        rows[y / 4][x / 2] = mark;
        rates[y / 4] = corner.rate.to_string();
        if mark == '●' && x / 2 > localities.len() {
            rule[x / 2] = '┬';
            localities = format!("{localities:width$}{}", corner.locality, width = x / 2);
        }
    }
    let margin = rates.iter().map(String::len).fold(4, usize::max);
    let mut lines = vec![format!("{:>margin$}", "rate")];
    for (rate, row) in rates.iter().zip(rows).skip_while(|(rate, _)| rate.is_empty()) {
        let tick = if rate.is_empty() { '│' } else { '┤' };
        lines.push(format!("{rate:>margin$} {tick}{}", String::from_iter(row).trim_end()));
    }
    lines.push(format!(
        "{:margin$} └{} {}",
        "",
        String::from_iter(rule),
        locality_name(tradeoff.measure)
    ));
    lines.push(format!("{:margin$}  {localities}", ""));
    if !tradeoff.exact {
        lines.push(format!("{:margin$}  ● codes   ○ lower bound", ""));
    }
    lines.join("\n") + "\n"
}
