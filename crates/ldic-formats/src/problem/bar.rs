//! Bar notation, as in papers: `(1|2,3),(2|3),(3|1)` gives what each receiver wants and knows.

use ldic_graph::{Problem, vertex_set};

use crate::arcs::{knowledge, reinterpret};
use crate::error::ReadError;
use crate::format::{Context, Format, Layout};
use crate::labels::{Id, Labels};
use crate::listing::{Entry, Listing, add};
use crate::source::Source;
use crate::tokens::{Token, Tokens};
use crate::typeset::plain;

/// What each receiver wants and knows: `(1|2,3),(2|3),(3|1)`.
pub const BAR: Format =
    Format::new("bar", recognises, read).with_writer(write).with_layout(Layout::Lists);

fn recognises(source: Source) -> bool {
    // An opening brace or a LaTeX environment may have a line to itself.
    let head = plain(source.head());
    let line = head.lines().find(|line| !line.trim_matches([' ', '\r', '{', '[']).is_empty());
    // The first receiver may want so much that its bar is beyond the head.
    let is_long = |line: &str| {
        line.starts_with('(') && !line.contains(')') && source.first_line().contains('|')
    };
    line.is_some_and(|line| {
        line.split_once('|').map_or_else(|| is_long(line), |(before, _)| before.contains('('))
    })
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let text = plain(source.text);
    let mut tokens = Tokens::new(&text, source.line);
    skip_caption(&mut tokens);
    let mut listing = Listing::default();
    loop {
        match tokens.next() {
            Token::Open('(') => {
                let line = tokens.line;
                let wants = messages(&mut tokens, &mut listing.labels, Token::Mark('|'))?;
                let knows = messages(&mut tokens, &mut listing.labels, Token::Close(')'))?;
                listing.push(Entry { line, wants, knows })?;
            }
            Token::Mark(',' | ';') | Token::Open(_) | Token::Close('}' | ']') => {}
            Token::Word("and") => {}
            Token::End => break,
            other => return Err(tokens.unexpected(other, "a receiver such as (1|2,3)")),
        }
    }
    reinterpret(listing.into_problem(context)?, context.options)
}

/// Skips `P =` or `Problem 7:` before the first receiver.
fn skip_caption(tokens: &mut Tokens) {
    let mut ahead = tokens.clone();
    while let Token::Word(_) = ahead.next() {
        if ahead.eat(Token::Mark('=')) || ahead.eat(Token::Mark(':')) {
            *tokens = ahead;
            return;
        }
    }
}

/// Reads one side of the bar, with the token that ends it.
fn messages(tokens: &mut Tokens, labels: &mut Labels, end: Token) -> Result<Vec<Id>, ReadError> {
    let mut ids = Vec::new();
    loop {
        match tokens.next() {
            token if token == end => return Ok(ids),
            Token::Word(label) => add(&mut ids, labels.id(label, tokens.line)?),
            Token::Mark(',' | ';') | Token::Open('{' | '[') | Token::Close('}' | ']') => {}
            // `(1|2 - 5)` is a range, and must not be read as 2 and 5.
            Token::Nothing if ids.is_empty() && !matches!(tokens.peek(), Token::Word(_)) => {}
            other => {
                let mark = if end == Token::Mark('|') { '|' } else { ')' };
                return Err(tokens.unexpected(other, &format!("a message or `{mark}`")));
            }
        }
    }
}

fn write(problem: &Problem) -> Result<String, String> {
    let wants = || problem.demands().iter().flat_map(|demand| demand.wants());
    let wanted = vertex_set(problem.message_count(), wants().map(|message| message.index()));
    let mut named = wanted.clone();
    named.extend(knowledge(problem).map(|(_, message)| message));
    if let Some(message) = named.zeroes().next() {
        return Err(format!("nobody wants or knows message {}; use json", message + 1));
    }
    let one_each = wants().count() == wanted.len() && wanted.len() == problem.receiver_count();
    if one_each && wanted.is_full() && problem.check_unicast().is_err() {
        return Err("it does not keep the order of the receivers; use json".to_owned());
    }
    Ok(format!("{problem}\n"))
}
