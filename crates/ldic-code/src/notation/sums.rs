//! Reading symbols that are written as sums.

use ldic_field::{Field, Gf};
use ldic_graph::{Message, Problem};

use super::spelling::{is_number, is_word, spell_message};
use crate::Term;

const SEPARATORS: [char; 3] = [',', ';', '\n'];

/// Reads the symbols of a code for one problem.
pub struct SumReader<'a> {
    problem: &'a Problem,
    /// Whether the text is `ldic`'s own LaTeX, in which a message goes by its number whatever its
    /// label, and one that is not cut names no part.
    pub is_exported_latex: bool,
    field: &'a Gf,
    rest: &'a str,
    /// Whether the terms so far name parts.
    in_parts: Option<bool>,
}

impl<'a> SumReader<'a> {
    /// A reader of this text.
    pub fn new(problem: &'a Problem, field: &'a Gf, text: &'a str) -> Self {
        Self { problem, is_exported_latex: false, field, rest: text, in_parts: None }
    }

    /// All the symbols, of which there must be one.
    pub fn symbols(mut self) -> Result<Vec<Vec<Term>>, String> {
        let mut symbols = Vec::new();
        while self.seek_symbol() {
            let place = |cause| format!("symbol {}: {cause}", symbols.len() + 1);
            symbols.push(self.symbol().map_err(place)?);
        }
        if symbols.is_empty() {
            return Err("there is no symbol: write sums such as x1+x2, x1+x3".into());
        }
        Ok(symbols)
    }

    /// The one term that is all of the text.
    pub fn lone_term(mut self) -> Result<Term, String> {
        let term = self.term(1)?.filter(|_| self.rest.trim_matches([' ', '$']).is_empty());
        term.ok_or_else(|| self.expected("one message or part"))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn skip_space(&mut self) {
        self.take_while(|c| c == '$' || c.is_whitespace() && c != '\n');
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        self.skip_space();
        let rest = spellings.iter().find_map(|spelling| self.rest.strip_prefix(spelling));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.chars().take(12).collect::<String>() {
            found if found.is_empty() => format!("the text ends where {what} should be"),
            found => format!("expected {what}, but found {found:?}"),
        }
    }

    fn seek_symbol(&mut self) -> bool {
        self.take_while(|c| c == '$' || c.is_whitespace() || SEPARATORS.contains(&c));
        !self.rest.is_empty()
    }

    /// The sign before a term, as a field element.
    fn sign(&mut self) -> Option<u16> {
        let plus = self.eat(&["+", "⊕", "\\oplus"]).then_some(1);
        let sign = plus.or_else(|| self.eat(&["-", "−", "–"]).then(|| self.field.neg(1)))?;
        // A sum that ends a line with its sign goes on.
        self.take_while(char::is_whitespace);
        Some(sign)
    }

    fn symbol(&mut self) -> Result<Vec<Term>, String> {
        let start = self.rest;
        let name = self.take_while(|c| is_word(c) || c == '{' || c == '}');
        if name.starts_with(['x', 'X']) || !self.eat(&["="]) {
            self.rest = start;
        }
        let mut terms = Vec::new();
        let mut sign = self.sign().or(Some(1));
        while let Some(factor) = sign {
            terms.extend(self.term(factor)?);
            sign = self.sign();
        }
        if self.rest.is_empty() || self.rest.starts_with(SEPARATORS) {
            Ok(terms)
        } else {
            Err(self.expected("+, - or a comma"))
        }
    }

    /// The next term, or `None` for a plain 0.
    fn term(&mut self, sign: u16) -> Result<Option<Term>, String> {
        self.skip_space();
        let (digits, field) = (self.take_while(|c| c.is_ascii_digit()), self.field);
        let coefficient = if digits.is_empty() { Some(1) } else { digits.parse().ok() };
        let coefficient = coefficient.filter(|&value| field.contains(value)).ok_or_else(|| {
            format!("coefficient {digits} is not in {field}, which has 0 to {}", field.size() - 1)
        })?;
        let times = !digits.is_empty() && self.eat(&["*", "·", "\\cdot"]);
        if !self.eat(&["x", "X"]) {
            let is_zero = coefficient == 0 && !times;
            return if is_zero { Ok(None) } else { Err(self.expected("a message such as x1")) };
        }
        let (message, part) = self.variable()?;
        if *self.in_parts.get_or_insert(part.is_some()) != part.is_some() && !self.is_exported_latex
        {
            return Err("some terms name a part and some do not: write x1[1] for part 1".into());
        }
        let part = part.map_or(Ok(0), |text| {
            let part = text.trim().parse::<usize>().ok().and_then(|part| part.checked_sub(1));
            part.ok_or_else(|| format!("there is no part {text:?}: parts are numbered from 1"))
        })?;
        Ok(Some(Term::new(message, part, field.mul(sign, coefficient))))
    }

    /// The message after an `x`, and the text of its part.
    fn variable(&mut self) -> Result<(Message, Option<&'a str>), String> {
        let braced = self.eat(&["_{"]);
        let name = if braced {
            self.enclosed("}")?
        } else {
            self.eat(&["_"]);
            self.take_while(is_word)
        };
        if name.is_empty() {
            return Err(self.expected("the number of a message"));
        }
        match (self.message(name), name.rsplit_once(',')) {
            (Err(_), Some((name, part))) => Ok((self.message(name.trim())?, Some(part))),
            (message, _) => {
                Ok((message?, self.eat(&["["]).then(|| self.enclosed("]")).transpose()?))
            }
        }
    }

    fn enclosed(&mut self, end: &str) -> Result<&'a str, String> {
        let inside;
        (inside, self.rest) = self.rest.split_once(end).ok_or(format!("a {end} is missing"))?;
        Ok(inside)
    }

    fn message(&self, name: &str) -> Result<Message, String> {
        let labels = self.problem.labels().filter(|_| !self.is_exported_latex).unwrap_or_default();
        let count = self.problem.message_count();
        let lowered = |c: char| match c {
            '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
            _ => c,
        };
        let digits: String = name.chars().map(lowered).collect();
        let position = |name: &str| labels.iter().position(|label| label == name);
        if let Some(index) = position(name).or_else(|| position(&digits)) {
            return Ok(Message::new(index));
        }
        // Where a label is a number, a number never means a position.
        let by_position = !labels.iter().any(|label| is_number(label));
        match digits.parse::<usize>() {
            Ok(number) if by_position && (1..=count).contains(&number) => {
                Ok(Message::new(number - 1))
            }
            _ => {
                let [first, last] = [0, count - 1].map(Message::new).map(|end| {
                    if self.is_exported_latex {
                        format!("x{end}")
                    } else {
                        spell_message(self.problem, end)
                    }
                });
                Err(format!(
                    "there is no message {name}: the {count} messages are {first} to {last}"
                ))
            }
        }
    }
}
