//! A layout, as the header spells it.

use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::{Demand, MAX_ARCS, Message, Problem};

use super::wire::{Reader, Writer, malformed};
use crate::{Error, Layout};

pub(super) fn write(writer: &mut Writer, layout: &Layout, version: u32) {
    let code = layout.code();
    let (field, problem) = (code.field(), code.problem());
    writer.number(field.size().into());
    writer.number(field.modulus().unwrap_or(0).into());
    writer.index(code.subpackets());
    writer.list(layout.message_lengths(), |writer, &length| writer.number(length));
    writer.list(problem.labels().unwrap_or_default(), Writer::text);
    writer.list(problem.demands(), |writer, demand| {
        write_set(writer, demand.wants());
        write_set(writer, demand.knows());
    });
    if version > 1 {
        writer.list(problem.sizes().unwrap_or_default(), Writer::text);
        writer.list(code.parts().unwrap_or_default(), |writer, parts| {
            writer.list(parts, Writer::text)
        });
    }
    writer.list(code.symbols(), |writer, terms| {
        let mut next = 0;
        writer.list(terms, |writer, term| {
            writer.gap(&mut next, term.row(code.subpackets()));
            if field.size() > 2 {
                writer.0.push(term.coefficient as u8);
            }
        });
    });
    writer.list(code.queries(), |writer, query| {
        let mut next = 0;
        writer.list(query, |writer, symbol| writer.gap(&mut next, symbol.index()));
    });
}

/// As runs, so that a receiver that knows nearly everything costs a few bytes.
fn write_set(writer: &mut Writer, messages: &[Message]) {
    let runs: Vec<_> = messages.chunk_by(|a, b| a.index() + 1 == b.index()).collect();
    let mut next = 0;
    writer.list(&runs, |writer, run| {
        writer.gap(&mut next, run[0].index());
        writer.gap(&mut next, run[run.len() - 1].index() + 1);
    });
}

pub(super) fn read(reader: &mut Reader, version: u32) -> Result<Layout, Error> {
    let field = match (reader.number()?, reader.number()?) {
        (2, 0) => Gf::BINARY,
        (256, modulus) => Gf::with_modulus(256, modulus).map_err(malformed)?,
        _ => return Err(malformed("the field is neither GF(2) nor GF(256)")),
    };
    let subpackets = reader.index()?;
    if subpackets == 0 {
        return Err(malformed("the code has no subpackets"));
    }
    let lengths = reader.list(Reader::number)?;
    let (mut problem, mut parts) = (read_problem(reader, lengths.len())?, Vec::new());
    if version > 1 {
        let sizes = reader.list(Reader::text::<Rational>)?;
        if !sizes.is_empty() {
            problem = problem.with_sizes(sizes).map_err(malformed)?;
        }
        parts = reader.list(|reader| reader.list(Reader::text))?;
    }
    let symbols = reader.list(|reader| {
        let mut next = 0;
        reader.list(|reader| {
            let row = reader.gap(&mut next)?;
            let [coefficient] = if field.size() > 2 { reader.fixed()? } else { [1] };
            Ok(Term::from_entry((row, coefficient.into()), subpackets))
        })
    })?;
    let queries = reader.list(|reader| {
        let mut next = 0;
        reader.list(|reader| reader.gap(&mut next).map(Symbol::new))
    })?;
    let code = if parts.is_empty() {
        LinearCode::new(problem, field, subpackets, symbols, queries)
    } else {
        LinearCode::with_parts(problem, field, parts, symbols, queries)
    };
    Layout::new(code.map_err(malformed)?, lengths).map_err(malformed)
}

fn read_problem(reader: &mut Reader, messages: usize) -> Result<Problem, Error> {
    let labels = reader.list(Reader::text)?;
    let mut allowance = MAX_ARCS;
    let mut read_set = |reader: &mut Reader| {
        let mut next = 0;
        let runs = reader.list(|reader| {
            let run = reader.gap(&mut next)?..reader.gap(&mut next)?;
            allowance = (allowance.checked_sub(run.len()).filter(|_| run.end <= messages))
                .ok_or_else(|| malformed("the receivers want and know too many messages"))?;
            Ok(run)
        })?;
        let mut set = Vec::with_capacity(runs.iter().map(ExactSizeIterator::len).sum());
        set.extend(runs.into_iter().flatten().map(Message::new));
        Ok::<_, Error>(set)
    };
    let demands = reader.list(|reader| Ok(Demand::new(read_set(reader)?, read_set(reader)?)))?;
    let problem = Problem::new(messages, demands).map_err(malformed)?;
    if labels.is_empty() { Ok(problem) } else { problem.with_labels(labels).map_err(malformed) }
}
