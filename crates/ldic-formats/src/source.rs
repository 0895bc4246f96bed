//! Text as numbered lines, free of what editors and word processors add to it.

use std::borrow::Cow;

/// Part of the input, from the start of a line.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The text.
    pub text: &'a str,
    /// The number of its first line in the whole input.
    pub line: usize,
}

/// A line that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Its number in the whole input, from one.
    pub number: usize,
    /// The line without the spaces around it.
    pub text: &'a str,
    /// The input from the start of this line.
    pub(crate) onwards: Source<'a>,
}

impl<'a> Source<'a> {
    /// Its lines, without blank ones and comments.
    pub fn lines(self) -> impl Iterator<Item = Line<'a>> + Clone {
        let mut rest = self;
        std::iter::from_fn(move || {
            while !rest.text.is_empty() {
                let onwards = rest;
                let (line, after) = rest.text.split_once('\n').unwrap_or((rest.text, ""));
                rest = Source { text: after, line: rest.line + 1 };
                let text = line.trim_ascii();
                if !is_blank(text) && !is_comment(text) {
                    return Some(Line { number: onwards.line, text, onwards });
                }
            }
            None
        })
    }

    /// Enough of the start of the text to tell its format, however long its lines are.
    pub(crate) fn head(self) -> &'a str {
        &self.text[..self.text.floor_char_boundary(1024)]
    }

    /// The first line that has content, or nothing.
    pub fn first_line(self) -> &'a str {
        self.lines().next().map_or("", |line| line.text)
    }
}

impl<'a> Line<'a> {
    pub(crate) fn alone(self) -> Source<'a> {
        Source { text: self.text, line: self.number }
    }
}

/// A spreadsheet saves an empty row as its separators.
fn is_blank(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b',' | b';' | b'\t' | b' ' | b'"'))
}

pub(crate) fn is_comment(line: &str) -> bool {
    // A graph6 string may start with backticks too, but is then much longer than a code fence.
    let fence =
        line.starts_with("```") && line.len() < 20 && !line.trim_start_matches('`').contains('`');
    let excel_hint = line.starts_with("sep=") && line.len() <= 5;
    let excel_error = || {
        ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!"]
            .iter()
            .any(|e| line.starts_with(e))
    };
    starts_comment(line) && !excel_error() && !is_banner(line) || fence || excel_hint
}

pub(crate) fn is_banner(line: &str) -> bool {
    line.get(..14).is_some_and(|start| start.eq_ignore_ascii_case("%%MatrixMarket"))
}

pub(crate) fn starts_comment(text: &str) -> bool {
    matches!(text.as_bytes(), [b'#' | b'%', ..] | [b'/', b'/', ..])
}

/// What follows the sign of a comment, if no space does, so that the two could be a name.
pub(crate) fn after_mark(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(['#', '%', '/']);
    (starts_comment(text) && rest.starts_with(|c: char| !c.is_whitespace())).then_some(rest)
}

pub(crate) fn is_prose(line: &str) -> bool {
    let is_word = |run: &str| run.len() >= 3 && !run.chars().all(|c| c.eq_ignore_ascii_case(&'x'));
    let is_rule = line.len() >= 3 && line.chars().all(|c| "-=_".contains(c));
    let has_word = || line.split(|c: char| !c.is_alphabetic()).any(is_word);
    line.len() < 1000 && (is_rule || line.ends_with('=') || has_word())
}

/// The text with `\n` or `\r\n` after each line, no invisible marks, and plain spaces
/// outside quotes.
pub(crate) fn clean(text: &str) -> Cow<'_, str> {
    let lone_return = |at: usize| text.as_bytes().get(at + 1) != Some(&b'\n');
    let invisible = |c| matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}');
    let odd_space = |c: char| !c.is_ascii() && c.is_whitespace();
    let plain = text.is_ascii() || !text.contains(|c| invisible(c) || odd_space(c));
    if plain && !text.match_indices('\r').any(|(at, _)| lone_return(at)) {
        return Cow::Borrowed(text);
    }
    let mut cleaned = String::with_capacity(text.len());
    let (mut quoted, mut escaped) = (false, false);
    for (at, c) in text.char_indices().filter(|&(_, c)| !invisible(c)) {
        quoted = (quoted ^ (c == '"' && !escaped)) && c != '\n' && c != '\r';
        escaped = c == '\\' && !escaped;
        cleaned.push(match c {
            '\r' if lone_return(at) => '\n',
            _ if odd_space(c) && !quoted => ' ',
            _ => c,
        });
    }
    Cow::Owned(cleaned)
}
