//! Mathematics pasted from LaTeX source or from a PDF, as plain text on the same lines.

use std::borrow::Cow;

use crate::source::starts_comment;

pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains(['\\', '$', '&']) && !text.contains("_{") {
        return Cow::Borrowed(text);
    }
    let mut output = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => rest = command(rest, &mut output),
            '_' => {
                output.push('_');
                if let Some((subscript, after)) = argument(rest) {
                    output.push_str(subscript);
                    rest = after;
                }
            }
            '"' | '\'' if let Some(length) = quoted_name(rest, c) => {
                output.push(c);
                output.push_str(&rest[..length]);
                rest = &rest[length..];
            }
            _ => output.push(ascii(c)),
        }
    }
    Cow::Owned(output)
}

/// The length of a name and its closing quote. Quotes around a whole problem hold no name.
pub(crate) fn quoted_name(text: &str, quote: char) -> Option<usize> {
    let end = text.find([quote, '\n', '|', '{', '[', '('])?;
    let name = &text[..end];
    let is_name = (name.contains(char::is_alphabetic) || starts_comment(name))
        && !name.contains([')', ']', '}', '=']);
    (is_name && text[end..].starts_with(quote)).then_some(end + 1)
}

pub(crate) fn is_dash(c: char) -> bool {
    matches!(c, '-' | '\u{2010}'..='\u{2015}' | '−' | '﹣' | '－')
}

fn ascii(c: char) -> char {
    match c {
        '$' | '&' | '~' => ' ',
        '∣' | '│' | '¦' | 'ǀ' => '|',
        '“' | '”' => '"',
        '‘' | '’' => '\'',
        '、' => ',',
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        '！'..='～' => char::from(b'!' + (c as u32 - '！' as u32) as u8),
        _ if is_dash(c) => '-',
        _ => c,
    }
}

/// A short argument in braces at the start of the text, and what follows it.
fn argument(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('{')?;
    let end = inside.bytes().take(64).position(|byte| matches!(byte, b'{' | b'}' | b'\n'))?;
    Some((&inside[..end], inside[end..].strip_prefix('}')?))
}

/// Writes the meaning of the command whose backslash was just read, and returns the rest.
///
/// A command that might matter, such as `\dots`, is kept, so that the reader refuses it.
fn command<'a>(text: &'a str, output: &mut String) -> &'a str {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let symbol = usize::from(text.starts_with(|c: char| c.is_ascii_punctuation() || c == ' '));
    let (name, rest) = text.split_at(letters.max(symbol));
    let (meaning, rest) = match (name, argument(rest)) {
        ("begin", Some(("array", after))) => ("[", argument(after).map_or(after, |found| found.1)),
        ("end", Some(("array", after))) => ("]", after),
        ("begin", Some((name, after))) => (if name.ends_with("matrix") { "[" } else { " " }, after),
        ("end", Some((name, after))) => (if name.ends_with("matrix") { "]" } else { " " }, after),
        ("label" | "hspace", Some((_, after))) => (" ", after),
        ("mathcal" | "mathrm" | "mathbf" | "mathsf" | "text", Some(found)) => found,
        ("mid" | "vert" | "|", _) => ("|", rest),
        ("{" | "lbrace", _) => ("{", rest),
        ("}" | "rbrace", _) => ("}", rest),
        ("emptyset" | "varnothing" | "phi", _) => ("∅", rest),
        ("oplus" | "bigoplus", _) => ("⊕", rest),
        ("ast" | "star" | "times", _) => ("*", rest),
        ("\\", _) => (";", rest),
        ("" | " " | "," | ";" | ":" | "!" | "(" | ")" | "[" | "]" | "quad" | "qquad", _)
        | ("left" | "right" | "middle" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr", _)
        | ("mathcal" | "nonumber" | "notag", _) => (" ", rest),
        _ => {
            output.push('\\');
            (name, rest)
        }
    };
    output.push_str(meaning);
    rest
}
