//! Symbols as people write them: `2*x1[2] - x3[1]` is twice part 2 of message 1, less part 1 of
//! message 3. A labelled message goes by its label: `x0`, `x_alice`, `x_{New York}`.

use ldic_field::{Field, Gf};
use ldic_graph::{Message, Problem};

use crate::{Code, LinearCode, Recipe, Symbol, Term};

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

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
