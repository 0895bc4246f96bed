//! Families in which a receiver wants several messages.

use itertools::Itertools;

use super::draws::Draws;
use super::parameters::Parameters;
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
    let holders = (0..users).combinations(copies).map(|set| crate::vertex_set(users, set));
    let holders = holders.collect_vec();
    let problem = roles::problem(users, messages, context, |user, message| {
        let (file, piece) = (files[message / pieces], message % pieces);
        Role::of_piece(holders[piece].contains(user), file == asked[user])
    })?;
    roles::in_files_of(pieces, problem)
}

/// The file that each user asks for.
fn requests(given: &Parameters, users: usize) -> Result<Vec<usize>, ReadError> {
    let Some(list) = given.text("D1,...,DK") else { return Ok((1..=users).collect()) };
    let count = list.split(',').count();
    if count != users {
        return Err(given.refuse(&format!("there are {count} requests for {users} users")));
    }
    let file = |text: &str| {
        let fault = || format!("a request is the number of a file, not {}", excerpt(text));
        natural(text.trim()).filter(|&file| file < usize::MAX).ok_or_else(|| given.refuse(&fault()))
    };
    list.split(',').map(file).collect()
}

/// `n` choose `k`, or `usize::MAX` if that is far past every limit.
fn binomial(n: usize, k: usize) -> usize {
    let step = |ways: u64, i: usize| Some(ways.checked_mul((n - i) as u64)? / (i as u64 + 1));
    let ways = (0..k.min(n - k)).try_fold(1, step);
    ways.and_then(|ways| ways.try_into().ok()).unwrap_or(usize::MAX)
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
