//! A problem as a program spells it: a family, or bar notation as [`Problem`] displays it.

use std::str::FromStr;

use itertools::Itertools;

use crate::families::{self, is_family};
use crate::index::Message;
use crate::problem::{Demand, Problem, ProblemError};
use crate::words::{excerpt, natural};

impl FromStr for Problem {
    type Err = ProblemError;

    /// Reads `cycle:3` or `(1|2),(2|3),(3|1)`. The crate `ldic-formats` reads all that people type
    /// or save, and gives the same problem for these.
    fn from_str(text: &str) -> Result<Self, ProblemError> {
        if is_family(text) {
            return Ok(families::build(text)?.0);
        }
        let mut demands = demands(text).ok_or_else(|| {
            let forms = "bar notation such as (1|2),(2|3),(3|1), nor a family such as cycle:3";
            ProblemError::Notation(format!("{} is neither {forms}", excerpt(text)))
        })?;
        let named = demands.iter().flat_map(|demand| [demand.wants(), demand.knows()]).flatten();
        let messages = named.unique().count();
        // Where each receiver wants a message of its own, it goes by the number of that.
        let wants = demands.iter().map(Demand::wants);
        if messages == demands.len()
            && wants.clone().all(|wants| wants.len() == 1)
            && wants.clone().all_unique()
        {
            demands.sort_by_key(|demand| demand.wants()[0]);
        }
        Self::new(messages, demands)
    }
}

fn demands(text: &str) -> Option<Vec<Demand>> {
    let demand = |entry: &str| {
        let (wants, knows) =
            entry.trim_start_matches([',', ' ']).strip_prefix('(')?.split_once('|')?;
        Some(Demand::new(messages(wants)?, messages(knows)?))
    };
    text.trim().strip_suffix(')')?.split(')').map(demand).collect()
}

fn messages(list: &str) -> Option<Vec<Message>> {
    let message = |number: &str| natural(number.trim())?.checked_sub(1).map(Message::new);
    match list.trim() {
        "" | "-" => Some(Vec::new()),
        list => list.split(',').map(message).collect(),
    }
}
