//! Keeping the logins and queries of URLs out of messages.
//!
//! A URL that is mistyped, or given in place of a file, is quoted like any other argument. There is
//! no telling which part of it is secret, so all but its scheme is left out.

use std::fmt::Display;
use std::path::Path;

/// The message, without any argument of this process that may hold a secret.
pub(crate) fn hidden(message: impl Display) -> String {
    let mut text = message.to_string();
    for argument in std::env::args_os().skip(1).filter(|word| !Path::new(word).exists()) {
        let argument = argument.to_string_lossy();
        let option = argument.split_once('=').filter(|_| argument.starts_with('-'));
        for secret in secrets(option.map_or(&argument, |(_, value)| value)) {
            let quoted = format!("{secret:?}");
            text = text.replace(secret, "...").replace(&quoted[1..quoted.len() - 1], "...");
        }
    }
    text
}

/// All that follows the scheme, and then its login and its query, which a message may quote alone.
fn secrets(argument: &str) -> Vec<&str> {
    let after_word = argument.trim_start_matches(char::is_alphabetic);
    let is_url = after_word.starts_with(":/") || after_word.starts_with("//");
    let rest = if is_url { after_word.trim_start_matches([':', '/']) } else { argument };
    let login = rest.rfind('@').map(|at| &rest[..=at]).filter(|part| is_url || part.contains(':'));
    let query =
        rest.find(['?', '#']).map(|at| &rest[at..]).filter(|part| is_url || part.contains('='));
    let parts: Vec<_> = login.into_iter().chain(query).filter(|part| part.len() > 1).collect();
    parts.first().map(|_| rest).into_iter().chain(parts).collect()
}
