//! The paper's three figures, as SVG.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use itertools::Itertools;
use ldic_code::{Code, LinearCode, Measure};

use super::ledger::Ledger;
use super::scalar::example_4_code;
use super::verified::{self, corners};

pub(super) fn draw(ledger: &mut Ledger, directory: &Path) -> Result<()> {
    std::fs::create_dir_all(directory)
        .with_context(|| format!("cannot make {}", directory.display()))?;
    let save = |number: usize, svg: String| {
        let path = directory.join(format!("figure-{number}.svg"));
        std::fs::write(&path, svg).with_context(|| format!("cannot write {}", path.display()))?;
        anyhow::Ok(format!("Figure {number}, in {}", path.display()))
    };
    for (number, order, paper) in [(1, 3, "(1, 3) (4/3, 2)"), (2, 5, "(1, 5) (8/5, 4)")] {
        let curve = verified::tradeoff(&verified::cycle(order)?, Measure::Max, 2)?;
        let claim = format!("{}: the {order}-cycle", save(number, ldic_render::svg(&curve))?);
        ledger.equal(&claim, paper, corners(&curve.upper_curve()))?;
    }
    let edges = edges(&example_4_code()?);
    let claim = format!("{}: the weights at each v", save(3, bipartite(&edges)?)?);
    let by_symbol = edges
        .iter()
        .into_group_map_by(|edge| edge.symbol)
        .into_iter()
        .sorted_by_key(|group| group.0);
    let weights = by_symbol.map(|group| group.1.iter().map(|edge| edge.weight).join(",")).join(" ");
    ledger.equal(&claim, "1,2 1,2 1,2 1,2", weights)
}

/// A symbol in a receiver's decoder.
struct Edge {
    receiver: usize,
    symbol: usize,
    weight: u16,
}

fn edges(code: &LinearCode) -> Vec<Edge> {
    let recipes = code.problem().receivers().flat_map(|(receiver, _)| code.decoder(receiver).ok());
    let mut edges = Vec::new();
    for recipe in recipes.flatten() {
        let receiver = recipe.message.index();
        edges.extend(recipe.symbols.iter().map(|&(symbol, weight)| Edge {
            receiver,
            symbol: symbol.index(),
            weight,
        }));
    }
    edges
}

/// The receivers in a row above the symbols. An edge's weight shows in its style, as labels on
/// crossing edges would be hard to tell apart.
fn bipartite(edges: &[Edge]) -> Result<String> {
    let receiver = |index: usize| (60 + 110 * index, 45);
    let symbol = |index: usize| (115 + 110 * index, 205);
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 560 290' width='560' height='290' \
         font-family='serif' font-size='18'>\n<title>The bipartite graph of Example 4</title>\n\
         <rect width='560' height='290' fill='white'/>\n",
    );
    let keys = [((130, 265), (175, 265), 1), ((300, 265), (345, 265), 2)];
    let lines =
        edges.iter().map(|edge| (receiver(edge.receiver), symbol(edge.symbol), edge.weight));
    for ((x1, y1), (x2, y2), weight) in lines.chain(keys) {
        let style =
            if weight == 1 { "stroke='black'" } else { "stroke='#c0392b' stroke-dasharray='7 4'" };
        writeln!(svg, "<line x1='{x1}' y1='{y1}' x2='{x2}' y2='{y2}' stroke-width='2' {style}/>")?;
    }
    writeln!(
        svg,
        "<text x='183' y='271'>weight 1</text>\n<text x='353' y='271'>weight 2 = −1</text>"
    )?;
    let receivers = edges.iter().map(|edge| ('u', edge.receiver, receiver(edge.receiver)));
    let symbols = edges.iter().map(|edge| ('v', edge.symbol, symbol(edge.symbol)));
    for (letter, index, (x, y)) in receivers.chain(symbols).unique() {
        writeln!(
            svg,
            "<circle cx='{x}' cy='{y}' r='21' fill='white' stroke='black' stroke-width='1.5'/>"
        )?;
        writeln!(svg, "<text x='{}' y='{}' font-style='italic'>{letter}</text>", x - 9, y + 4)?;
        writeln!(svg, "<text x='{}' y='{}' font-size='12'>{}</text>", x + 2, y + 9, index + 1)?;
    }
    Ok(svg + "</svg>\n")
}
