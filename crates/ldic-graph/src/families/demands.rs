//! Families in which a receiver wants several messages.

use itertools::Itertools;

use super::draws::Draws;
use super::parameters::Parameters;
use super::subsets::{binomial, subsets};
use crate::problem::{Problem, ProblemError};
use crate::roles::{self, LeftOut, Role};
use crate::words::{excerpt, natural};

/// Maddah-Ali and Niesen's placement. Only the files that are asked for have messages.
pub(super) fn caching(given: &Parameters) -> Result<(Problem, LeftOut), ProblemError> {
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
    let (problem, left_out) = roles::problem(users, messages, |user, message| {
        let (file, piece) = (files[message / pieces], message % pieces);
        Role::of_piece(holders[piece].contains(user), file == asked[user])
    })?;
    Ok((roles::in_files_of(pieces, problem)?, left_out))
}

/// The file that each user asks for.
fn requests(given: &Parameters, users: usize) -> Result<Vec<usize>, ProblemError> {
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

pub(super) fn random_caching(given: &Parameters) -> Result<(Problem, LeftOut), ProblemError> {
    let (users, packets) = (given.count("K", 1)?, given.count("PACKETS", 1)?);
    let (held, mut draws) = (given.probability("HELD")?, Draws(given.seed()?));
    let (problem, left_out) =
        roles::problem(users, users.saturating_mul(packets), |user, message| {
            Role::of_piece(draws.happens(held), message / packets == user)
        })?;
    Ok((roles::in_files_of(packets, problem)?, left_out))
}

pub(super) fn losses(given: &Parameters) -> Result<(Problem, LeftOut), ProblemError> {
    let (receivers, packets) = (given.count("N", 1)?, given.count("PACKETS", 1)?);
    let (lost, mut draws) = (given.probability("LOST")?, Draws(given.seed()?));
    roles::problem(receivers, packets, |_, _| Role::of_piece(!draws.happens(lost), true))
}

pub(super) fn sites(given: &Parameters) -> Result<(Problem, LeftOut), ProblemError> {
    let (sites, files) = (given.count("N", 1)?, given.count("FILES", 1)?);
    let (held, asked) = (given.probability("HELD")?, given.probability("ASKED")?);
    let mut draws = Draws(given.seed()?);
    let (problem, left_out) = roles::problem(sites, files, |_, _| {
        Role::of_piece(draws.happens(held), draws.happens(asked))
    })?;
    Ok((problem.with_sizes((0..files).map(|_| draws.file_size()))?, left_out))
}
