//! Lists with ranges in them, such as `1..3,7`.

use itertools::Either;

use crate::words::excerpt;

/// The entries of a list, with each range spelt out as they are taken. A range includes both ends.
pub(super) fn entries(list: &str) -> Result<impl Iterator<Item = String> + Clone + use<>, String> {
    let spell = |entry: &str| {
        let Some((first, last)) = entry.split_once("..") else {
            return Ok(Either::Left(std::iter::once(entry.trim().to_owned())));
        };
        match (first.trim().parse::<i128>(), last.trim().parse::<i128>()) {
            (Ok(first), Ok(last)) if first <= last => {
                Ok(Either::Right((first..=last).map(|number| number.to_string())))
            }
            (Ok(_), Ok(_)) => Err(format!("the range {} runs backwards", excerpt(entry))),
            _ => Err(format!("a range is two whole numbers, as in 1..7, not {}", excerpt(entry))),
        }
    };
    Ok(list.split(',').map(spell).collect::<Result<Vec<_>, _>>()?.into_iter().flatten())
}
