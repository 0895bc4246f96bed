//! Words that a user has typed: reading them, and quoting them in a message.

/// The user's text, made short and safe enough for a one-line message.
pub fn shorten(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = characters.by_ref().take(40).collect();
    short.extend(characters.next().map(|_| '…'));
    short
}

/// The user's text, shortened and in quotes.
pub fn excerpt(text: &str) -> String {
    format!("`{}`", shorten(text))
}

/// A whole number in decimal digits. One too large for `usize` is still past every limit.
pub fn natural(text: &str) -> Option<usize> {
    let digit = |value: usize, byte: u8| {
        let digit = usize::from(byte.wrapping_sub(b'0'));
        (digit < 10).then(|| value.saturating_mul(10).saturating_add(digit))
    };
    text.bytes().try_fold(0, digit).filter(|_| !text.is_empty())
}

/// Says that a name is not among the known ones of its kind, and which may have been meant.
pub fn unknown_name(kind: &str, name: &str, known: &[&str]) -> String {
    let typed = shorten(name).to_lowercase();
    let scored = known.iter().map(|known| (strsim::jaro_winkler(&typed, known), known));
    let advice = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score > 0.75 => format!("did you mean `{nearest}`?"),
        _ => format!("choose from {}", known.join(", ")),
    };
    format!("there is no {kind} called {}; {advice}", excerpt(name))
}
