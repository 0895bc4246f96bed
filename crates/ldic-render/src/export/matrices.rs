use itertools::Itertools;
use ldic_code::{Code, LinearCode, Symbol};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Message;

/// The most cells of an encoder that is written out in full. A larger one lists its entries.
const DENSE_CELLS: usize = 10_000;

/// A language that [`matrices`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Python with NumPy. Indices start at 0.
    NumPy,
    /// MATLAB or Octave. Indices start at 1.
    Matlab,
    /// SageMath, with the encoder over the field. Indices start at 0.
    Sage,
}

/// A script that defines a code's `encoder`, with a row for each part and a column for each
/// symbol, and each receiver's `queries`, `wants` and `knows`.
///
/// With sizes or uneven parts it also defines `sizes`, `parts` and `symbol_sizes`. A message with
/// fewer parts than the most then has rows of zeros.
pub fn matrices(code: &LinearCode, language: Language) -> String {
    let (field, demands) = (code.field(), code.problem().demands());
    let is_matlab = language == Language::Matlab;
    let (comment, end, base) = if is_matlab { ('%', ";", 1) } else { ('#', "", 0) };
    let collection = |items: Vec<String>| {
        if is_matlab {
            format!("{{{}}}", items.join(", "))
        } else {
            format!("[{}]", items.join(", "))
        }
    };
    let lists = |lists: Vec<Vec<usize>>| {
        collection(lists.iter().map(|list| vector(list.iter().map(|index| index + base))).collect())
    };
    let indices = |messages: &[Message]| messages.iter().map(|message| message.index()).collect();
    let row = if is_matlab { "(i-1)*subpackets + m" } else { "i*subpackets + m" };
    let mut lines = vec![
        format!(
            "{comment} An index code over {field}: rate {}, locality {}.",
            code.rate(),
            code.locality()
        ),
        format!(
            "{comment} The broadcast is the row vector x times encoder, where entry {row} of x"
        ),
        format!("{comment} is part m of message i. Indices start at {base}."),
    ];
    if !code.is_uniform() {
        lines.push(format!("{comment} A symbol is as long as its longest term, and shorter terms are padded with zeros."));
        lines.push(format!("{comment} The rows of parts that a message does not have are zero."));
        lines
            .extend((language == Language::NumPy).then(|| "from fractions import Fraction".into()));
    }
    if language == Language::NumPy {
        lines.push("import numpy as np".into());
    }
    let mut values = vec![("order", field.size().to_string())];
    if let Some(modulus) = field.modulus() {
        let digits = format!("base-{} digits", field.characteristic());
        lines.push(format!("{comment} The {digits} of an entry, and of the modulus, are a polynomial's coefficients."));
        values.push(("modulus", modulus.to_string()));
    }
    if language == Language::Sage {
        values.push(("field", sage_field(field)));
    }
    let queries =
        code.queries().iter().map(|query| query.iter().map(|symbol| symbol.index()).collect());
    values.extend([
        ("subpackets", code.subpackets().to_string()),
        ("queries", lists(queries.collect())),
        ("wants", lists(demands.iter().map(|demand| indices(demand.wants())).collect())),
        ("knows", lists(demands.iter().map(|demand| indices(demand.knows())).collect())),
    ]);
    if !code.is_uniform() {
        let messages = || (0..code.problem().message_count()).map(Message::new);
        let parts =
            |j| fractions((0..code.part_count(j)).map(|part| code.part_size(j, part)), language);
        let symbols = (0..code.length()).map(|index| code.size_of(&[Symbol::new(index)]));
        values.extend([
            ("sizes", fractions(messages().map(|j| code.problem().size(j).clone()), language)),
            ("parts", collection(messages().map(parts).collect())),
            ("symbol_sizes", fractions(symbols, language)),
        ]);
    }
    if let Some(labels) = code.problem().labels() {
        values.push((
            "labels",
            collection(labels.iter().map(|label| quoted(label, language)).collect()),
        ));
    }
    values.push(("encoder", encoder(code, language)));
    lines.extend(values.iter().map(|(name, value)| format!("{name} = {value}{end}")));
    lines.join("\n") + "\n"
}

fn vector(items: impl Iterator<Item = impl std::fmt::Display>) -> String {
    format!("[{}]", items.format(", "))
}

fn fractions(values: impl Iterator<Item = Rational>, language: Language) -> String {
    vector(values.map(|value| match (language, value.to_string().split_once('/')) {
        (Language::NumPy, Some((above, below))) => format!("Fraction({above}, {below})"),
        (Language::Sage, Some((above, below))) => format!("QQ(({above}, {below}))"),
        _ => value.to_string(),
    }))
}

fn quoted(label: &str, language: Language) -> String {
    match language {
        Language::Matlab => {
            format!("'{}'", label.replace(char::is_control, " ").replace('\'', "''"))
        }
        // A JSON string is also a Python string.
        _ => serde_json::Value::from(label).to_string(),
    }
}

fn sage_field(field: &Gf) -> String {
    let (order, prime) = (field.size(), field.characteristic());
    let Some(modulus) = field.modulus() else { return format!("GF({order})") };
    let digits = (0..=modulus.ilog(prime)).map(|place| modulus / prime.pow(place) % prime);
    format!("GF({order}, \"a\", modulus=GF({prime})[\"t\"]({}))", vector(digits))
}

fn encoder(code: &LinearCode, language: Language) -> String {
    let (height, width) = (code.problem().message_count() * code.subpackets(), code.length());
    let entries = (0..width).flat_map(|column| {
        code.column(Symbol::new(column)).into_iter().map(move |(row, value)| (row, column, value))
    });
    let element = if code.field().modulus().is_some() { "field.from_integer" } else { "field" };
    if height.saturating_mul(width) <= DENSE_CELLS {
        let mut rows = vec![vec![0; width]; height];
        entries.for_each(|(row, column, value)| rows[row][column] = value);
        let nested = || {
            format!(
                "[\n{}]",
                rows.iter().map(|row| format!("    {},\n", vector(row.iter()))).join("")
            )
        };
        return match language {
            Language::NumPy => format!("np.array({}, dtype=np.int64)", nested()),
            Language::Matlab => format!(
                "[\n{}]",
                rows.iter().map(|row| format!("    {}\n", row.iter().format(" "))).join("")
            ),
            Language::Sage => {
                format!("matrix(field, [[{element}(v) for v in row] for row in {}])", nested())
            }
        };
    }
    let (rows, columns, values): (Vec<_>, Vec<_>, Vec<_>) = entries.multiunzip();
    let (rows, columns, values) =
        (vector(rows.iter()), vector(columns.iter()), vector(values.iter()));
    match language {
        Language::NumPy => {
            format!(
                "np.zeros(({height}, {width}), dtype=np.uint16)\nencoder[{rows}, {columns}] = {values}"
            )
        }
        Language::Matlab => {
            format!("sparse(1 + {rows}, 1 + {columns}, {values}, {height}, {width})")
        }
        Language::Sage => format!(
            "matrix(field, {height}, {width}, {{(i, j): {element}(v) for i, j, v in zip({rows}, {columns}, {values})}})"
        ),
    }
}
