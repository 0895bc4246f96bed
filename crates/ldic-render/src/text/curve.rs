use itertools::Itertools;
use ldic_code::{Code, Tradeoff};
use ldic_core::Rational;

use super::names::Names;
use super::page::{Page, counted, number, stopped};
use super::{Text, code, problem, proof};
use crate::plot::{corner_label, locality_name};

impl Text {
    /// A curve: its corners, its gap, and the lines that are proven.
    pub fn tradeoff(&self, tradeoff: &Tradeoff) -> String {
        let (mut page, names) =
            (Page::new(answer(tradeoff), self.all), Names::of(&tradeoff.problem));
        let mut facts = problem::facts(&mut page, names);
        let lines =
            tradeoff.certificates.iter().map(|proven| proof::along(&proven.line, tradeoff.measure));
        let lines = page.joined(lines, ";  ");
        facts.extend([(
            "Curve",
            format!(
                "the least rate at each {} r; flat after the last corner",
                locality_name(tradeoff.measure)
            ),
        )]);
        if !lines.is_empty() {
            facts.push(("Proven", format!("{lines}  (all codes, linear or not)")));
        }
        facts.extend(tradeoff.stopped.map(stopped));
        page.facts(facts);
        corners(&mut page, tradeoff);
        if self.evidence {
            for corner in &tradeoff.upper {
                let title = format!("The code at ({}, {})", corner.locality, corner.rate);
                code::symbols(&mut page, &title, &corner.code.code);
                code::decoding(&mut page, &corner.code.code);
            }
            proof::certificates(&mut page, names, &tradeoff.certificates, Some(tradeoff.measure));
        } else {
            page.paragraph("--all prints the code at each corner and the proof of each line.");
        }
        page.finish()
    }
}

pub(super) fn answer(tradeoff: &Tradeoff) -> String {
    let upper = tradeoff.upper_curve();
    let corners = match upper.corners() {
        [first, .., last] if upper.corners().len() > 6 => {
            let count = counted(upper.corners().len(), "corner");
            format!("{count} from {} to {}", corner_label(first), corner_label(last))
        }
        [only] => format!("corner {}", corner_label(only)),
        corners => format!("corners {}", corners.iter().map(corner_label).join(", ")),
    };
    match upper.widest_gap(&tradeoff.lower).filter(|_| !tradeoff.exact) {
        None => format!("The curve is exact: {corners}"),
        Some(gap) => format!(
            "A gap of {} in rate remains at locality {}; codes reach {corners}",
            number(&gap.rate),
            gap.locality
        ),
    }
}

fn corners(page: &mut Page, tradeoff: &Tradeoff) {
    let upper = tradeoff.upper_curve();
    let points = upper.corners().iter().chain(tradeoff.lower.corners());
    let localities: Vec<&Rational> = points.map(|point| &point.locality).sorted().dedup().collect();
    let gap_columns: &[&str] = if tradeoff.exact { &[] } else { &["lower bound", "gap"] };
    let header =
        [&["corner", "locality", "rate"], gap_columns, &["field", "subpackets", "scheme"]].concat();
    page.table(&header, localities.len(), |_, index| {
        let locality = localities[index];
        let [above, below] =
            [&upper, &tradeoff.lower].map(|curve| curve.at(locality).unwrap_or_default());
        let corner = tradeoff.upper.iter().position(|corner| corner.locality == *locality);
        let mut row = vec![
            corner.map_or(String::new(), |at| (at + 1).to_string()),
            number(locality),
            number(&above),
        ];
        if !tradeoff.exact {
            row.extend([number(&below), number(&(above - &below))]);
        }
        if let Some(document) = corner.map(|at| &tradeoff.upper[at].code) {
            row.extend([document.code.field().to_string(), document.code.subpackets().to_string()]);
            row.push(document.scheme.as_deref().unwrap_or("-").replace(char::is_control, " "));
        }
        row
    });
}
