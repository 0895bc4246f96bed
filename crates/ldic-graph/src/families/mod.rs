//! Problems named by a family and its parameters, such as `cycle:5`.

mod demands;
mod digraphs;
mod draws;
mod parameters;
mod ranges;
mod subsets;

use Build::{Demands, Digraph};

use self::parameters::Parameters;
use crate::problem::{Problem, ProblemError};
use crate::roles::LeftOut;
use crate::words::unknown_name;

#[derive(Clone, Copy)]
enum Build {
    Digraph(fn(&Parameters) -> Result<Problem, ProblemError>),
    Demands(fn(&Parameters) -> Result<(Problem, LeftOut), ProblemError>),
}

/// How each family is written, and built.
const FAMILIES: [(&str, Build); 12] = [
    ("cycle:N", Digraph(digraphs::cycle)),
    ("undirected-cycle:N", Digraph(digraphs::undirected_cycle)),
    ("complete:N", Digraph(digraphs::complete)),
    ("circulant:N:a,b,...", Digraph(digraphs::circulant)),
    ("neighbours:N:U:D", Digraph(digraphs::neighbours)),
    ("kneser:N:K", Digraph(digraphs::kneser)),
    ("petersen", Digraph(digraphs::petersen)),
    ("random:N:p:seed", Digraph(digraphs::random)),
    ("caching:K:T[:D1,...,DK]", Demands(demands::caching)),
    ("random-caching:K:PACKETS:HELD:SEED", Demands(demands::random_caching)),
    ("losses:N:PACKETS:LOST:SEED", Demands(demands::losses)),
    ("sites:N:FILES:HELD:ASKED:SEED", Demands(demands::sites)),
];

/// Whether the text has the shape `name:arguments` of a family, even if the name is mistyped, or
/// is the name of one that has no arguments.
pub fn is_family(text: &str) -> bool {
    let text = text.trim();
    let in_name = |c: char| c.is_ascii_alphabetic() || c == '-' || c == '_';
    let rest = text.trim_start_matches(in_name);
    let name = &text[..text.len() - rest.len()];
    let Some(arguments) = rest.strip_prefix(':') else {
        return find(text).is_some_and(|(usage, _)| !usage.contains(':'));
    };
    let numeric = |c: char| c.is_ascii_digit() || ":,./-+e".contains(c);
    let plausible = name.len() >= 3
        && arguments.starts_with(|c: char| c.is_ascii_digit())
        && arguments.chars().all(numeric);
    (plausible || find(name).is_some()) && !arguments.contains('\n')
}

/// The members of a family that has a range or a list in place of a number, as `cycle:3..20` and
/// `random:8:0.2,0.5:1..10` have. The last parameter changes fastest. `None` for any other text.
///
/// ```
/// let members = ldic_graph::families::members("circulant:7..8:1..2").unwrap();
/// assert!(members.eq(["circulant:7:1..2", "circulant:8:1..2"]));
/// ```
pub fn members(text: &str) -> Option<impl Iterator<Item = String> + use<>> {
    let (usage, _) = find(name(text))?;
    Parameters::new(usage, text).ok()?.members()
}

fn name(text: &str) -> &str {
    text.split(':').next().unwrap_or_default().trim()
}

fn find(wanted: &str) -> Option<(&'static str, Build)> {
    FAMILIES.into_iter().find(|(usage, _)| name(usage).eq_ignore_ascii_case(wanted))
}

/// The problem that a text such as `cycle:5` names, and the receivers that were left out of it.
pub fn build(text: &str) -> Result<(Problem, LeftOut), ProblemError> {
    let Some((usage, build)) = find(name(text)) else {
        return Err(ProblemError::Notation(unknown_name(
            "family",
            name(text),
            &FAMILIES.map(|(usage, _)| name(usage)),
        )));
    };
    let given = Parameters::new(usage, text)?;
    given.check_single()?;
    match build {
        Digraph(build) => Ok((build(&given)?, LeftOut::default())),
        Demands(build) => build(&given),
    }
}
