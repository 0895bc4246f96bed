//! The tokens of the formats that are written with brackets.

use ldic_graph::words::excerpt;

use crate::error::ReadError;
use crate::source::{after_mark, starts_comment};
use crate::typeset::quoted_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// One of `( [ {`.
    Open(char),
    /// One of `) ] }`.
    Close(char),
    /// One of `| : = , ;`.
    Mark(char),
    /// A sign for the empty set.
    Nothing,
    /// A number or a name.
    Word(&'a str),
    /// MATLAB's `...` at the end of a line, which is an ellipsis outside MATLAB's brackets.
    Continuation,
    /// Anything else, which no format accepts.
    Other(&'a str),
    End,
}

/// A cursor over text that [`plain`](crate::typeset::plain) has been through.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    rest: &'a str,
    /// The line of the token that was read last.
    pub(crate) line: usize,
    /// The first comment that could be a name or the end of one, with its line.
    pub(crate) doubtful_comment: Option<(usize, &'a str)>,
    /// The token that was read last, commas and semicolons aside.
    previous: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(text: &'a str, line: usize) -> Self {
        Self { rest: text, line, doubtful_comment: None, previous: Token::End }
    }

    pub(crate) fn peek(&self) -> Token<'a> {
        self.clone().next()
    }

    /// Whether the next token is on a later line, or there is none.
    pub(crate) fn at_line_end(&self) -> bool {
        let mut ahead = self.clone();
        ahead.next() == Token::End || ahead.line != self.line
    }

    /// Reads the next token if it is this one.
    pub(crate) fn eat(&mut self, token: Token) -> bool {
        let mut ahead = self.clone();
        let found = ahead.next() == token;
        if found {
            *self = ahead;
        }
        found
    }

    pub(crate) fn next(&mut self) -> Token<'a> {
        let token = self.scan();
        if !matches!(token, Token::Mark(',' | ';')) {
            self.previous = token;
        }
        token
    }

    fn scan(&mut self) -> Token<'a> {
        let (line, start) = (self.line, self.rest);
        while let Some(c) = self.rest.chars().next() {
            let after = &self.rest[c.len_utf8()..];
            let token = match c {
                '(' | '[' | '{' => Token::Open(c),
                ')' | ']' | '}' => Token::Close(c),
                '|' | ':' | '=' | ',' | ';' => Token::Mark(c),
                '∅' | '⌀' => Token::Nothing,
                '"' | '\'' if let Some(length) = quoted_name(after, c) => {
                    self.rest = &after[length..];
                    return Token::Word(&after[..length - 1]);
                }
                _ if starts_comment(self.rest) || self.rest.starts_with("```") => {
                    let is_joined = self.rest.len() == start.len();
                    let comment;
                    (comment, self.rest) =
                        self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
                    if self.could_be_name(comment, self.line > line, is_joined) {
                        self.doubtful_comment.get_or_insert((self.line, comment.trim_end()));
                    }
                    continue;
                }
                _ if c.is_whitespace() || c == '"' || c == '\'' => {
                    self.line += usize::from(c == '\n');
                    self.rest = after;
                    continue;
                }
                _ => match self.word() {
                    Some(Token::Other("...")) if self.line == line && self.ends_line() => {
                        return Token::Continuation;
                    }
                    Some(token) => return token,
                    None => continue,
                },
            };
            self.rest = after;
            return token;
        }
        self.line = line;
        Token::End
    }

    /// Whether a comment could be `#ops` as a key or in a list, or the end of `C#`.
    fn could_be_name(&self, comment: &str, starts_line: bool, is_joined: bool) -> bool {
        let name = after_mark(comment).and_then(|rest| rest.split(' ').next());
        match self.previous {
            Token::Word(_) if is_joined => true,
            _ if starts_line || self.previous == Token::End => name
                .is_some_and(|name| name.contains([':', '=']) || comment.trim_end().ends_with(',')),
            Token::Close(_) => false,
            _ => name.is_some(),
        }
    }

    fn ends_line(&self) -> bool {
        let rest = self.rest.trim_start_matches([' ', '\t', '\r']);
        rest.starts_with('\n') || starts_comment(rest)
    }

    /// Reads up to the next space or mark. A full stop that ends a sentence is no token.
    fn word(&mut self) -> Option<Token<'a>> {
        let ends = |c: char| c.is_whitespace() || "()[]{}|:=,;\"'#%".contains(c);
        let (word, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        Some(match word {
            "." => return None,
            "-" | "--" | "---" | "Ø" | "ø" | "φ" | "ϕ" | "None" | "null" => Token::Nothing,
            "set" if rest.starts_with("()") => return None,
            _ if word.contains(['\\', '…']) || word.contains("..") => Token::Other(word),
            _ => Token::Word(word),
        })
    }

    /// Reads the next token if it is an opening bracket.
    pub(crate) fn open(&mut self) -> Option<char> {
        let Token::Open(bracket) = self.peek() else { return None };
        self.next();
        Some(bracket)
    }

    /// Skips `K =` and `np.array` at the start of a line copied from a script.
    pub(crate) fn skip_assignment(&mut self) {
        let mut ahead = self.clone();
        if matches!(ahead.next(), Token::Word(_)) && ahead.eat(Token::Mark('=')) {
            *self = ahead;
        }
        let builds = |name| matches!(name, "array" | "matrix" | "Matrix" | "DiGraph");
        if let Token::Word(name) = self.peek()
            && name.rsplit('.').next().is_some_and(builds)
            && self.rest.trim_start().strip_prefix(name).is_some_and(|rest| rest.starts_with('('))
        {
            self.next();
        }
    }

    /// The error for a token that was just read and does not belong.
    pub(crate) fn unexpected(&self, token: Token, expected: &str) -> ReadError {
        let found = match token {
            Token::Open(c) | Token::Close(c) | Token::Mark(c) => format!("`{c}`"),
            Token::Nothing => {
                "an empty set (a dash makes no range, and no coded side information)".to_owned()
            }
            Token::Word(text) | Token::Other(text) => excerpt(text),
            Token::Continuation => excerpt("..."),
            Token::End => "the end of the input: it may be cut off".to_owned(),
        };
        ReadError::at(self.line, format!("expected {expected}, but found {found}"))
    }
}

pub(crate) fn closing(bracket: char) -> char {
    match bracket {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}
