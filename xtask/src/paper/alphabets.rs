//! Appendix I: Lemmas 15 and 16, with messages that are really sent and decoded.

use anyhow::Result;
use itertools::Itertools;
use ldic_code::Code;
use ldic_construct::operations::{Alphabets, Recoded};
use ldic_core::Rational;

use super::cycles::non_linear_code;
use super::ledger::Ledger;
use super::scalar::example_4_code;

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    let (linear, table, epsilon) = (example_4_code()?, non_linear_code()?, Rational::ratio(1, 100));
    for (lemma, message, channel) in [("Lemma 15", 3, 2), ("Lemma 16", 10, 3)] {
        let alphabets = Alphabets { message, channel };
        let new = Recoded::linear(linear.clone(), alphabets, &epsilon)?;
        let claim = format!("{lemma}: Example 5, from {message} letters to {channel}");
        compare(ledger, &claim, &linear, &new, alphabets)?;
    }
    let alphabets = Alphabets { message: 26, channel: 7 };
    let new = Recoded::table(table.clone(), alphabets, &epsilon)?;
    compare(
        ledger,
        "Lemmas 15, 16: a non-linear code, from 26 letters to 7",
        &table,
        &new,
        alphabets,
    )
}

fn compare(
    ledger: &mut Ledger,
    claim: &str,
    old: &impl Code,
    new: &Recoded,
    Alphabets { message, channel }: Alphabets,
) -> Result<()> {
    let letters = new.length() as f64 / old.length() as f64 * old.subpackets() as f64;
    let growth = letters * f64::from(channel).log(message.into()) / new.message_length() as f64;
    ledger.at_most(
        &format!("{claim}: the factor on β and r"),
        1.01,
        (growth * 1e4).ceil() / 1e4,
    )?;
    let mut rng = fastrand::Rng::with_seed(15);
    let receivers = old.problem().receivers().collect_vec();
    ledger.always(
        &format!("{claim}: the messages come back"),
        receivers.iter().cycle().take(300),
        |&(receiver, demand)| {
            let mut random =
                || (0..new.message_length()).map(|_| rng.u32(..message) as u16).collect_vec();
            let messages = receivers.iter().map(|_| random()).collect_vec();
            let (sent, query) = (new.encode(&messages)?, new.query(receiver)?);
            let read = query.iter().map(|&place| sent[place]).collect_vec();
            let known = demand
                .knows()
                .iter()
                .map(|message| messages[message.index()].clone())
                .collect_vec();
            Ok(new.decode(receiver, &read, &known)? == [messages[receiver.index()].clone()]
                && query.len() * old.length()
                    == old.queries()[receiver.index()].len() * new.length())
        },
    )
}
