//! Lists of side-information sets: in order, as `[[2,3],[3],[1]]`, or each after its receiver, as
//! `{1: [2,3], ...}`, `K1 = {2,3}, ...` or `1: 2 3`.

use ldic_graph::Problem;
use ldic_graph::words::shorten;

use crate::arcs::{directed, reinterpret};
use crate::coded::refuse_sums_among;
use crate::error::ReadError;
use crate::format::{Context, Format, Layout};
use crate::labels::{Id, real, subscripted};
use crate::listing::{Entry, Listing, add};
use crate::source::{Source, is_prose};
use crate::tokens::{Token, Tokens, closing};
use crate::typeset::plain;

/// What each receiver knows: `[[2,3],[3],[1]]` or `{1: [2,3], 2: [3], 3: [1]}`.
pub const SETS: Format =
    Format::new("sets", recognises, read).with_writer(write).with_layout(Layout::Lists);

fn recognises(source: Source) -> bool {
    let head = plain(source.head());
    let mut tokens = Tokens::new(&head, source.line);
    let mut ahead = tokens.clone();
    if let Some((label, mark)) = key(&mut ahead) {
        // A title may have a colon too, but then not every line that follows it does.
        let in_words = |line: &str| is_prose(line) && key(&mut Tokens::new(line, 0)).is_some();
        ahead.skip_assignment();
        return match mark {
            _ if subscripted(label).is_some_and(|(stem, _)| stem.len() < 3) => true,
            '=' => matches!(ahead.next(), Token::Open(_) | Token::Nothing),
            _ => {
                !is_prose(source.first_line())
                    || source.lines().take(5).all(|line| in_words(line.text))
            }
        };
    }
    tokens.skip_assignment();
    let opens = std::iter::from_fn(|| tokens.open()).take(3).count();
    // Only its first term says whether a sum is of names.
    let is_name = matches!(tokens.peek(), Token::Word(word) if word.split('+').next().and_then(subscripted).is_none());
    opens > 0 && (!is_name || key(&mut tokens).is_some())
}

/// Reads a receiver and the mark after it: `1:`, `K_1 =`, `K{1} =` or `receiver 1:`.
fn key<'a>(tokens: &mut Tokens<'a>) -> Option<(&'a str, char)> {
    let mut ahead = tokens.clone();
    let Token::Word(mut label) = ahead.next() else { return None };
    let mut token = ahead.next();
    match token {
        Token::Open(bracket) => {
            let Token::Word(index) = ahead.next() else { return None };
            ahead.eat(Token::Close(closing(bracket))).then_some(())?;
            (label, token) = (index, ahead.next());
        }
        Token::Word(index)
            if ["receiver", "user"].iter().any(|w| w.eq_ignore_ascii_case(label)) =>
        {
            (label, token) = (index, ahead.next());
        }
        _ => {}
    }
    let Token::Mark(mark @ (':' | '=')) = token else { return None };
    *tokens = ahead;
    Some((label, mark))
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let text = plain(source.text);
    let mut tokens = Tokens::new(&text, source.line);
    if names_whole_list(tokens.clone()) {
        tokens.skip_assignment();
    }
    let mut parser = Parser { tokens, listing: Listing::default() };
    let mut ahead = parser.tokens.clone();
    let bracketed = std::iter::from_fn(|| ahead.open()).take(2).count() > 0;
    let problem = if key(&mut ahead).is_some() {
        parser.keyed()?;
        parser.listing.into_unicast(true, context)?
    } else if bracketed {
        parser.in_order()?;
        // MATLAB's `{[2,3], ...}` is never a list of arcs.
        let cell_array = text.contains('{') && text.contains('[');
        if cell_array {
            parser.listing.into_unicast(false, context)?
        } else {
            unless_arcs(parser.listing, context)?
        }
    } else {
        parser.adjacency_lists(context)?;
        parser.listing.into_unicast(true, context)?
    };
    reinterpret(problem, context.options)
}

/// The problem of sets given in order, with advice if they are all pairs and so could be arcs.
fn unless_arcs(listing: Listing, context: &mut Context) -> Result<Problem, ReadError> {
    const ADVICE: &str = "each pair is read as a set; if they are arcs, pass --from edges";
    let pairs = listing.entries.iter().all(|entry| entry.knows.len() == 2);
    let doubtful = pairs && !listing.entries.is_empty() && context.options.format.is_none();
    let problem = listing.into_unicast(false, context);
    if doubtful {
        context.warn_of_whole(ADVICE);
        return problem.map_err(|error| error.advise(ADVICE));
    }
    problem
}

/// Whether a leading `K =` names the whole list, and not the first of several sets.
fn names_whole_list(mut tokens: Tokens) -> bool {
    let one_empty_set = {
        let mut ahead = tokens.clone();
        key(&mut ahead);
        ahead.open();
        matches!(ahead.next(), Token::Close(_) | Token::Nothing)
    };
    tokens.skip_assignment();
    let mut rest = std::iter::from_fn(|| Some(tokens.next()).filter(|&token| token != Token::End));
    !one_empty_set && !rest.any(|token| token == Token::Mark('='))
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    listing: Listing,
}

impl Parser<'_> {
    fn id(&mut self, label: &str) -> Result<Id, ReadError> {
        self.listing.labels.id(label, self.tokens.line)
    }

    /// Reads the members of a set whose opening bracket was just read.
    fn members(&mut self, bracket: char) -> Result<Vec<Id>, ReadError> {
        let mut ids = Vec::new();
        loop {
            match self.tokens.next() {
                Token::Close(found) if found == closing(bracket) => return Ok(ids),
                Token::Word(label) => add(&mut ids, self.id(label)?),
                Token::Mark(',' | ';') => {}
                Token::Continuation if bracket == '[' => {}
                Token::Nothing
                    if ids.is_empty() && matches!(self.tokens.peek(), Token::Close(_)) => {}
                other => {
                    let expected = format!("a message or `{}`", closing(bracket));
                    return Err(self.tokens.unexpected(other, &expected));
                }
            }
        }
    }

    /// Reads a set without brackets, which ends with its line or at the next receiver.
    fn bare_members(&mut self) -> Result<Vec<Id>, ReadError> {
        let mut ids = Vec::new();
        while !self.tokens.at_line_end() && key(&mut self.tokens.clone()).is_none() {
            match self.tokens.peek() {
                Token::Word(label) => add(&mut ids, self.id(label)?),
                Token::Mark(',' | ';') => {}
                Token::Nothing if ids.is_empty() => {
                    self.tokens.next();
                    break;
                }
                _ => break,
            }
            self.tokens.next();
        }
        Ok(ids)
    }

    fn keyed(&mut self) -> Result<(), ReadError> {
        let mut open: Vec<_> = std::iter::from_fn(|| self.tokens.open()).take(2).collect();
        loop {
            if let Some((label, _)) = key(&mut self.tokens) {
                let (line, wants) = (self.tokens.line, vec![self.id(label)?]);
                let knows = match self.tokens.open() {
                    Some(bracket) => self.members(bracket)?,
                    None => self.bare_members()?,
                };
                self.listing.push(Entry { line, wants, knows })?;
                continue;
            }
            match self.tokens.next() {
                Token::Mark(',' | ';') | Token::Word("and") => {}
                Token::Close(found) if open.pop().map(closing) == Some(found) => {}
                Token::End if open.is_empty() => return Ok(()),
                other => {
                    return Err(self
                        .tokens
                        .unexpected(other, "a receiver and its set, such as 1: [2,3]"));
                }
            }
        }
    }

    /// Reads networkx's adjacency lists: a receiver and then what it knows, on each line.
    fn adjacency_lists(&mut self, context: &mut Context) -> Result<(), ReadError> {
        context.warn(self.tokens.line, "the first entry of each line is taken as the receiver");
        loop {
            let wants = match self.tokens.next() {
                Token::Word(label) => vec![self.id(label)?],
                Token::End => return Ok(()),
                other => return Err(self.tokens.unexpected(other, "a receiver")),
            };
            let (line, knows) = (self.tokens.line, self.bare_members()?);
            self.listing.push(Entry { line, wants, knows })?;
        }
    }

    fn in_order(&mut self) -> Result<(), ReadError> {
        let outer = if is_enclosed(self.tokens.clone()) { self.tokens.open() } else { None };
        let mut open = outer.is_some();
        // In `{2 3, 3, 1}` the user means three sets, and MATLAB would see four.
        let (mut gap, mut usual_gap, mut after_number) = (' ', None, false);
        loop {
            let line_break = self.tokens.at_line_end();
            let token = self.tokens.next();
            let (line, inside) = (self.tokens.line, open || outer.is_none());
            let knows = match token {
                Token::Open(bracket) if inside => self.members(bracket)?,
                Token::Nothing if inside => Vec::new(),
                Token::Word(label) if inside => vec![self.id(label)?],
                Token::Close(found) if open && outer.map(closing) == Some(found) => {
                    open = false;
                    continue;
                }
                Token::Mark(mark @ (',' | ';')) => {
                    gap = mark;
                    continue;
                }
                Token::Continuation if open => continue,
                Token::End if !open => break,
                other => return Err(self.tokens.unexpected(other, "a set such as [2,3]")),
            };
            let is_number = matches!(token, Token::Word(_));
            let before = if gap == ' ' && line_break { '\n' } else { gap };
            if !self.listing.entries.is_empty()
                && (is_number || after_number)
                && *usual_gap.get_or_insert(before) != before
            {
                return Err(ReadError::at(
                    line,
                    "it is not clear where each set ends: put each in brackets",
                ));
            }
            (gap, after_number) = (' ', is_number);
            self.listing.push(Entry { line, wants: Vec::new(), knows })?;
        }
        self.number_receivers()
    }

    /// Makes the first set receiver 1's, or receiver 0's if a set has a 0.
    fn number_receivers(&mut self) -> Result<(), ReadError> {
        let Listing { labels, entries, .. } = &mut self.listing;
        refuse_sums_among(labels, [])?;
        let mut origin = 1;
        for entry in entries.iter() {
            for &id in &entry.knows {
                let name = labels.name(id);
                if subscripted(name).is_none() && real(name).is_none() {
                    let message =
                        format!("to use a name such as {}, write receiver: [set]", shorten(name));
                    return Err(ReadError::at(entry.line, message));
                } else if real(name) == Some(0.0)
                    || subscripted(name).is_some_and(|found| found.1 == 0)
                {
                    origin = 0;
                }
            }
        }
        for (entry, number) in entries.iter_mut().zip(origin..) {
            entry.wants = vec![labels.id(&number.to_string(), entry.line)?];
        }
        Ok(())
    }
}

/// Whether one pair of brackets holds all the sets, as it does not in `{2,3}, {3}, {1}`.
fn is_enclosed(mut tokens: Tokens) -> bool {
    tokens.open();
    loop {
        match tokens.next() {
            Token::Open(_) | Token::End => return true,
            Token::Close(_) => break,
            _ => {}
        }
    }
    while tokens.eat(Token::Mark(',')) || tokens.eat(Token::Mark(';')) {}
    tokens.next() == Token::End
}

fn write(problem: &Problem) -> Result<String, String> {
    directed(problem)?;
    let sets = problem.receivers().map(|(receiver, demand)| {
        let members: Vec<_> = demand.knows().iter().map(ToString::to_string).collect();
        format!("{receiver}: [{}]", members.join(","))
    });
    Ok(format!("{{{}}}\n", Vec::from_iter(sets).join(", ")))
}
