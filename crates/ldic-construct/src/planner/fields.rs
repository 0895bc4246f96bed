//! Planning over several fields. The first gets the effort, and the others a look where it leaves
//! a gap. Lower bounds hold for all.

use ldic_code::{LinearCode, Stop};
use ldic_field::Field;
use ldic_graph::Search;

use super::generate::start;
use super::planning::Planning;
use super::target::Target;
use crate::effort::{Purpose, share};
use crate::{DesignError, Scheme, Task};

/// A field, with the user's own codes over it.
pub(super) struct Ground<F: Field> {
    pub(super) field: F,
    pub(super) starts: Vec<LinearCode<F>>,
}

/// The plannings over the first field and those others that were tried, and why the first ended.
pub(super) fn plan<'a, F: Field>(
    task: Task<F>,
    schemes: &'a [&'a dyn Scheme<F>],
    grounds: &'a [Ground<F>],
    target: Target,
    search: &Search,
) -> Result<(Vec<Planning<'a, F>>, Stop), DesignError> {
    let planning = |task, ground: &'a Ground<F>, purpose| {
        let mut planning = Planning::new(task, schemes, target.clone(), purpose);
        start::add(&mut planning.piece, &ground.starts);
        planning
    };
    let has_one_scheme = task.has_one_scheme();
    let purpose = match search.remaining() {
        _ if has_one_scheme => Purpose::OneScheme,
        Some(_) => Purpose::Best,
        None => Purpose::Untimed,
    };
    let mut main = planning(task, &grounds[0], purpose);
    main.round(search)?;
    let mut others = Vec::new();
    for (index, ground) in grounds.iter().enumerate().skip(1) {
        // In the paper's case, cliques are optimal at locality 1 over every field (Theorem 1).
        let task = &main.piece.task;
        let is_settled = task.demands.is_unicast && (task.needs_locality_one() || !main.is_open);
        let could_gain = !is_settled && !search.is_over();
        if main.piece.is_proven(&main.target) || !could_gain && ground.starts.is_empty() {
            continue;
        }
        let purpose = if has_one_scheme { purpose } else { Purpose::OtherField };
        let mut other = planning(main.piece.task.over(ground.field.clone()), ground, purpose);
        other.piece.certificates.clone_from(&main.piece.certificates);
        other.round(&search.share(share::ATTEMPT * share::one_of(grounds.len() - index)))?;
        main.piece.certificates.clone_from(&other.piece.certificates);
        main.piece.elsewhere.extend(other.piece.eligible().cloned());
        others.push(other);
    }
    let stopped = match main.finish(search)? {
        Stop::Methods if main.piece.task.demands.is_hurried => Stop::Time,
        other => other,
    };
    Ok(([main].into_iter().chain(others).collect(), stopped))
}
