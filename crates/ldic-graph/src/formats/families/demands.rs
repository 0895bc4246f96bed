//! Families in which a receiver wants several messages.

use itertools::Itertools;

use super::draws::Draws;
use super::parameters::Parameters;
use super::subsets::{binomial, subsets};
use crate::Problem;
use crate::formats::error::{ReadError, excerpt};
use crate::formats::labels::natural;
use crate::formats::roles::{self, Role};
use crate::formats::syntax::Context;

/// Maddah-Ali and Niesen's placement. Only the files that are asked for have messages.
pub(super) fn caching(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let (users, copies) = (given.count("K", 1)?, given.count("T", 0)?);
    if copies >= users {
        return Err(given.refuse("T must be below K, or every user holds everything"));
    }
    roles::check_counts(users, 0)?;
    let asked = requests(given, users)?;
    let files = asked.iter().copied().sorted().dedup().collect_vec();
    let pieces = binomial(users, copies);
    let messages = pieces.saturating_mul(files.len());
    roles::check_counts(users, messages)?;
    let holders = subsets(users, copies);
    let problem = roles::problem(users, messages, context, |user, message| {
        let (file, piece) = (files[message / pieces], message % pieces);
        Role::of_piece(holders[piece].contains(user), file == asked[user])
    })?;
    roles::in_files_of(pieces, problem)
}

/// The file that each user asks for.
fn requests(given: &Parameters, users: usize) -> Result<Vec<usize>, ReadError> {
    let Some(list) = given.list("D1,...,DK")? else { return Ok((1..=users).collect()) };
    let list = list.take(users + 1).collect_vec();
    if list.len() != users {
        let count = if list.len() > users { "too many".into() } else { list.len().to_string() };
        return Err(given.refuse(&format!("there are {count} requests for {users} users")));
    }
    let file = |text: &String| {
        let fault = || format!("a request is the number of a file, not {}", excerpt(text));
        natural(text).filter(|&file| file < usize::MAX).ok_or_else(|| given.refuse(&fault()))
    };
    list.iter().map(file).collect()
}

pub(super) fn random_caching(
    given: &Parameters,
    context: &mut Context,
) -> Result<Problem, ReadError> {
    let (users, packets) = (given.count("K", 1)?, given.count("PACKETS", 1)?);
    let (held, mut draws) = (given.probability("HELD")?, Draws(given.seed()?));
    let problem =
        roles::problem(users, users.saturating_mul(packets), context, |user, message| {
            Role::of_piece(draws.happens(held), message / packets == user)
        })?;
    roles::in_files_of(packets, problem)
}

pub(super) fn losses(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let (receivers, packets) = (given.count("N", 1)?, given.count("PACKETS", 1)?);
    let (lost, mut draws) = (given.probability("LOST")?, Draws(given.seed()?));
    roles::problem(receivers, packets, context, |_, _| Role::of_piece(!draws.happens(lost), true))
}

pub(super) fn sites(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let (sites, files) = (given.count("N", 1)?, given.count("FILES", 1)?);
    let (held, asked) = (given.probability("HELD")?, given.probability("ASKED")?);
    let mut draws = Draws(given.seed()?);
    let problem = roles::problem(sites, files, context, |_, _| {
        Role::of_piece(draws.happens(held), draws.happens(asked))
    })?;
    Ok(problem.with_sizes((0..files).map(|_| draws.file_size()))?)
}
