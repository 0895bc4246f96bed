//! Symbols as people write them: `2*x1[2] - x3[1]` is twice part 2 of message 1, less part 1 of
//! message 3. A labelled message goes by its label: `x0`, `x_alice`, `x_{New York}`.

use ldic_field::{Field, Gf};
use ldic_graph::{Message, Problem};

use crate::{Code, LinearCode, Recipe, Symbol, Term};

/// Why text is not a code. The message names the symbol and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NotationError(String);

/// The variable of a message, such as `x3` or `x_alice`.
pub fn spell_message(problem: &Problem, message: Message) -> String {
    match problem.labels().and_then(|labels| labels.get(message.index())) {
        None => format!("x{message}"),
        Some(label) if is_number(label) => format!("x{label}"),
        Some(label) if !label.is_empty() && label.chars().all(is_word) => format!("x_{label}"),
        Some(label) => format!("x_{{{}}}", label.replace(char::is_control, " ")),
    }
}

/// A sum of multiples of variables, with a minus sign wherever that is plainer.
pub fn spell_sum(field: &Gf, terms: impl IntoIterator<Item = (u16, String)>) -> String {
    let mut sum = String::new();
    for (coefficient, variable) in terms {
        let negated = field.neg(coefficient);
        let minus = negated < coefficient && (negated == 1 || field.modulus().is_none());
        sum += match (sum.is_empty(), minus) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        match if minus { negated } else { coefficient } {
            1 => sum += &variable,
            factor => sum += &format!("{factor}*{variable}"),
        }
    }
    if sum.is_empty() { "0".into() } else { sum }
}

impl LinearCode {
    /// Reads symbols that commas, semicolons or line breaks separate. Every receiver reads them
    /// all, and the greatest part named is the number of subpackets.
    ///
    /// A symbol may start with its name (`c1 =`), and the spellings of papers are understood:
    /// `x_1`, `x_{1,2}`, `x₁`, `2x1`, `⊕` and `\oplus`.
    ///
    /// ```
    /// # use ldic_code::{Code, LinearCode, Symbol};
    /// let problem = ldic_graph::Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)])?.to_problem();
    /// let code = LinearCode::from_notation(problem, ldic_field::Gf::new(3)?, "x1+2x2, x1+x3")?;
    /// assert_eq!(code.spell_symbol(Symbol::new(0)), "x1 - x2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_notation(problem: Problem, field: Gf, text: &str) -> Result<Self, NotationError> {
        let mut reader = Reader { problem: &problem, field: &field, rest: text, in_parts: None };
        let mut symbols = Vec::new();
        while reader.seek_symbol() {
            let place = |cause| NotationError(format!("symbol {}: {cause}", symbols.len() + 1));
            symbols.push(reader.symbol().map_err(place)?);
        }
        if symbols.is_empty() {
            return Err(NotationError(
                "there is no symbol: write sums such as x1+x2, x1+x3".into(),
            ));
        }
        let last_part = symbols.iter().flatten().map(|term| term.part).max().unwrap_or(0);
        let queries = vec![(0..symbols.len()).map(Symbol::new).collect(); problem.receiver_count()];
        Self::new(problem, field, last_part as usize + 1, symbols, queries)
            .map_err(|error| NotationError(error.to_string()))
    }

    /// The sum that a symbol carries, such as `x1 + x2`. Panics if there is no such symbol.
    pub fn spell_symbol(&self, symbol: Symbol) -> String {
        spell_sum(self.field(), self.spelt_terms(&self.symbols()[symbol.index()]))
    }

    /// A decoding step as an equation, such as `x1 = c1 + x2`.
    pub fn spell_recipe(&self, recipe: &Recipe) -> String {
        let symbols = recipe.symbols.iter().map(|(symbol, weight)| (*weight, format!("c{symbol}")));
        let sum =
            spell_sum(self.field(), symbols.chain(self.spelt_terms(&recipe.side_information)));
        format!("{} = {sum}", self.spelt_part(recipe.message, recipe.part))
    }

    fn spelt_terms(&self, terms: &[Term]) -> impl Iterator<Item = (u16, String)> {
        terms
            .iter()
            .map(|term| (term.coefficient, self.spelt_part(term.message, term.part as usize)))
    }

    fn spelt_part(&self, message: Message, part: usize) -> String {
        let variable = spell_message(self.problem(), message);
        if self.part_count(message) == 1 { variable } else { format!("{variable}[{}]", part + 1) }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

const SEPARATORS: [char; 3] = [',', ';', '\n'];

struct Reader<'a> {
    problem: &'a Problem,
    field: &'a Gf,
    rest: &'a str,
    /// Whether the terms so far name parts.
    in_parts: Option<bool>,
}

impl<'a> Reader<'a> {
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
        if *self.in_parts.get_or_insert(part.is_some()) != part.is_some() {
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
        let (labels, count) =
            (self.problem.labels().unwrap_or_default(), self.problem.message_count());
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
                let [first, last] =
                    [0, count - 1].map(|at| spell_message(self.problem, Message::new(at)));
                Err(format!(
                    "there is no message {name}: the {count} messages are {first} to {last}"
                ))
            }
        }
    }
}
