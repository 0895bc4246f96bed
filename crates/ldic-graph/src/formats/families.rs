//! Problems named by a family and its parameters, such as `cycle:5`.

use super::arcs::Arcs;
use super::error::{ReadError, excerpt, unknown_name};
use super::labels::natural;
use crate::problem::within_limit;
use crate::{MAX_ARCS, MAX_RECEIVERS};

struct Family {
    name: &'static str,
    /// What follows the name, with a colon before each parameter.
    parameters: &'static str,
    least_order: usize,
    /// Adds the arcs, given the parameters after `N`.
    build: fn(&mut Arcs, &[&str]) -> Result<(), ReadError>,
}

const FAMILIES: [Family; 5] = [
    Family { name: "cycle", parameters: ":N", least_order: 2, build: |arcs, _| shift(arcs, &[1]) },
    Family {
        name: "undirected-cycle",
        parameters: ":N",
        least_order: 2,
        build: |arcs, _| shift(arcs, &[1, arcs.order() - 1]),
    },
    Family {
        name: "complete",
        parameters: ":N",
        least_order: 1,
        build: |arcs, _| shift(arcs, &Vec::from_iter(1..arcs.order())),
    },
    Family { name: "circulant", parameters: ":N:a,b,...", least_order: 2, build: circulant },
    Family { name: "random", parameters: ":N:p:seed", least_order: 1, build: random },
];

/// Whether the text has the shape `name:arguments` of a family, even if the name is mistyped.
pub fn is_family(text: &str) -> bool {
    let text = text.trim();
    let in_name = |c: char| c.is_ascii_alphabetic() || c == '-' || c == '_';
    let rest = text.trim_start_matches(in_name);
    let name = &text[..text.len() - rest.len()];
    let Some(arguments) = rest.strip_prefix(':') else { return false };
    let numeric = |c: char| c.is_ascii_digit() || ":,./-+e".contains(c);
    let plausible = name.len() >= 3
        && arguments.starts_with(|c: char| c.is_ascii_digit())
        && arguments.chars().all(numeric);
    (plausible || find(name).is_some()) && !arguments.contains('\n')
}

fn find(name: &str) -> Option<&'static Family> {
    FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name))
}

pub(super) fn build(text: &str) -> Result<Arcs, ReadError> {
    let parts: Vec<&str> = text.splitn(5, ':').map(str::trim).collect();
    let Some(family) = find(parts[0]) else {
        return Err(unknown_name("family", parts[0], &FAMILIES.map(|family| family.name)));
    };
    let Family { name, parameters, least_order, build } = family;
    let usage = |fault: &str| ReadError::new(format!("{fault}: write {name}{parameters}"));
    if parts.len() != 1 + parameters.matches(':').count() {
        return Err(usage(&format!("{} has the wrong number of parameters", excerpt(text))));
    }
    let Some(order) = natural(parts[1]) else {
        return Err(usage(&format!("N must be a whole number, not {}", excerpt(parts[1]))));
    };
    if order < *least_order {
        return Err(usage(&format!("N must be at least {least_order}")));
    }
    within_limit("receivers", order, MAX_RECEIVERS)?;
    let mut arcs = Arcs::new(order)?;
    build(&mut arcs, &parts[2..])?;
    Ok(arcs)
}

/// Lets each receiver `i` know `i + offset`, for each of the offsets.
fn shift(arcs: &mut Arcs, offsets: &[usize]) -> Result<(), ReadError> {
    let order = arcs.order();
    within_limit("wanted and known messages", order * (offsets.len() + 1), MAX_ARCS)?;
    for from in 0..order {
        offsets.iter().for_each(|offset| arcs.insert(from, (from + offset) % order));
    }
    Ok(())
}

fn circulant(arcs: &mut Arcs, parameters: &[&str]) -> Result<(), ReadError> {
    let order = arcs.order();
    let offset = |text: &str| match text.trim().parse::<i64>().map(|n| n.rem_euclid(order as i64)) {
        Ok(0) => Err(format!("with offset {text}, each receiver knows the message it wants")),
        Ok(offset) => Ok(offset as usize),
        Err(_) => Err(format!("an offset must be a whole number, not {}", excerpt(text))),
    };
    let mut offsets = crate::vertex_set(order, []);
    for text in parameters[0].split(',') {
        offsets.insert(offset(text).map_err(ReadError::new)?);
    }
    shift(arcs, &Vec::from_iter(offsets.ones()))
}

/// The draws are documented in `docs/problems.md`, and papers cite the seeds: never change them.
fn random(arcs: &mut Arcs, parameters: &[&str]) -> Result<(), ReadError> {
    let refuse = |rule: &str, text: &str| ReadError::new(format!("{rule}, not {}", excerpt(text)));
    let probability = probability(parameters[0])
        .ok_or_else(|| refuse("p must be a probability from 0 to 1", parameters[0]))?;
    let mut state: u64 = parameters[1]
        .parse()
        .map_err(|_| refuse("the seed must be a whole number below 2^64", parameters[1]))?;
    let threshold = (probability * (1u64 << 53) as f64).ceil() as u64;
    let order = arcs.order();
    let mut count = order;
    for from in 0..order {
        for to in (0..order).filter(|&to| to != from) {
            if split_mix(&mut state) >> 11 < threshold {
                arcs.insert(from, to);
                count += 1;
            }
        }
        if count > MAX_ARCS {
            return Err(ReadError::too_many("wanted and known messages", MAX_ARCS));
        }
    }
    Ok(())
}

fn probability(text: &str) -> Option<f64> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
    (0.0..=1.0).contains(&value).then_some(value)
}

/// SplitMix64, written out because a crate's generator may change between its releases.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
