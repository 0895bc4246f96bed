//! An order of the rows that a reader can follow: from the symbols that are counted, each row takes
//! up entropies that earlier ones have left on their smaller sides.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::sum::Row;

/// The unknowns on a row's larger side, or on its smaller one.
fn side<'a>(row: &'a Row, is_larger: bool) -> impl Iterator<Item = usize> + 'a {
    row.coefficients.iter().filter(move |term| (*term.1 > 0) == is_larger).map(|term| *term.0)
}

pub(super) fn in_order(rows: Vec<Row>, unknowns: usize) -> Vec<Row> {
    let (mut takers, mut givers) = (vec![Vec::new(); unknowns], vec![0; unknowns]);
    for (number, row) in rows.iter().enumerate() {
        side(row, true).for_each(|unknown| takers[unknown].push(number));
        side(row, false).for_each(|unknown| givers[unknown] += 1);
    }
    let mut waits_for = rows.iter().map(|row| side(row, true).count()).collect_vec();
    let mut ready = waits_for.iter().positions(|&count| count == 0).collect_vec();
    // Next comes an unknown that a row has left, and that the fewest rows are still to leave.
    let mut is_new = vec![true; unknowns];
    let mut pending: BTreeSet<_> =
        (0..unknowns).map(|unknown| (true, givers[unknown], unknown)).collect();
    let mut places = vec![0; rows.len()];
    for place in 0..rows.len() {
        while ready.len() == place {
            let (.., unknown) = pending.pop_first().expect("a row that waits has an unknown");
            for &taker in &takers[unknown] {
                waits_for[taker] -= 1;
                ready.extend((waits_for[taker] == 0).then_some(taker));
            }
        }
        places[ready[place]] = place;
        for unknown in side(&rows[ready[place]], false) {
            if pending.remove(&(is_new[unknown], givers[unknown], unknown)) {
                (is_new[unknown], givers[unknown]) = (false, givers[unknown] - 1);
                pending.insert((false, givers[unknown], unknown));
            }
        }
    }
    rows.into_iter().zip(places).sorted_by_key(|entry| entry.1).map(|entry| entry.0).collect()
}
