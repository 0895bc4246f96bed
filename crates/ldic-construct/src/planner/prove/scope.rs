//! Which programs a method of proof solves, and on which receivers.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{Level, MAX_PATTERN_RECEIVERS};
use ldic_code::{Budget, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::effort::{FEW_PAIRS, Method};
use super::tight::tight_subproblem;
use crate::allowance::is_locality_one;
use crate::planner::piece::Piece;

/// Large general demands have their patterns tried on this many subproblems, of this many receivers.
const SUBPROBLEMS: usize = 8;
const SUBPROBLEM_RECEIVERS: usize = 11;

/// Level 3 pairs no more receivers than this.
const LARGEST_SHARED: usize = 6;

/// A lower-bound program.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Scope {
    /// Level 1 for these receivers, from tables.
    Patterns(Vec<usize>),
    /// Level 1 by this many rounds of generation.
    Generated(usize),
    /// The broadcast's entropies on up to this many pairs of sets.
    ChosenSets(usize),
    /// A level of entropies for these receivers.
    Entropy(Level, Vec<usize>),
    /// Level 2 with the isolated receivers as one.
    BesideIsolated,
}

/// The programs of a method that are worth solving, the cheapest first.
pub(super) fn scopes<F: Field>(
    piece: &Piece<F>,
    method: Method,
    budget: &Budget,
    rate: &Rational,
    search: &Search,
) -> Vec<Scope> {
    let (demands, effort) = (&piece.pool.demands, &piece.task.effort.proofs);
    let everyone = (0..demands.receivers()).collect_vec();
    let chosen = |pairs| demands.is_unicast.then_some(Scope::ChosenSets(pairs)).into_iter();
    // At locality 1 in the paper's case, no bound passes the fractional clique, which level 1 finds.
    let is_by_cliques = is_locality_one(budget) && demands.is_unicast;
    match method {
        Method::FewSets | Method::Broadcast if is_by_cliques => Vec::new(),
        Method::FewSets => chosen(FEW_PAIRS).collect(),
        Method::Broadcast => {
            // The whole program, where there is one, leaves nothing for more chosen sets to find.
            let pairs = if effort.weakest == Method::FewSets { effort.pairs } else { FEW_PAIRS };
            chosen(pairs).chain([Scope::Entropy(Level::Broadcast, everyone)]).collect()
        }
        Method::Patterns if everyone.len() <= MAX_PATTERN_RECEIVERS => {
            vec![Scope::Patterns(everyone)]
        }
        Method::Patterns if !demands.is_unicast => {
            let (chain, mut rng) = (piece.task.chain(search), Rng::with_seed(search.seed()));
            let around = || around(chain, SUBPROBLEM_RECEIVERS, everyone.len(), &mut rng);
            std::iter::from_fn(around).take(SUBPROBLEMS).map(Scope::Patterns).collect()
        }
        // With no budget the chain and the broadcast's program are as strong.
        _ if *budget == Budget::Unlimited || is_by_cliques => Vec::new(),
        Method::Patterns => effort.generations.map(Scope::Generated).into_iter().collect(),
        Method::Queries | Method::Shared => entropies(piece, method, budget, rate, search),
    }
}

/// The programs of level 2 or 3. Coarse ones nearly always prove as much, so the full ones come last.
fn entropies<F: Field>(
    piece: &Piece<F>,
    method: Method,
    budget: &Budget,
    rate: &Rational,
    search: &Search,
) -> Vec<Scope> {
    let (demands, effort) = (&piece.pool.demands, &piece.task.effort.proofs);
    let tight =
        effort.finds_subproblems.then(|| tight_subproblem(&piece.pool, budget, rate, search));
    let (mut programs, mut subproblems) = (Vec::new(), Vec::new());
    if let Some((members, limited)) = tight.flatten() {
        if method == Method::Queries && limited.count_ones() < members.len() as u32 {
            programs.push((coarse(Level::SomeQueries(limited)), members.clone()));
        }
        subproblems.push(members);
    }
    subproblems.push((0..demands.receivers()).collect());
    let levels: &[fn(usize) -> Level] = match method {
        Method::Queries => &[|_| coarse(Level::Queries)],
        _ => &[|order| coarse(by_pairs(order)), |_| Level::Queries, by_pairs],
    };
    for (level, members) in levels.iter().cartesian_product(&subproblems) {
        programs.push((level(members.len()), members.clone()));
    }
    programs.retain(|program| program.1.len() <= effort.entropy_receivers);
    let programs = programs.into_iter().map(|(level, members)| Scope::Entropy(level, members));
    demands.is_unicast.then_some(Scope::BesideIsolated).into_iter().chain(programs).collect()
}

fn coarse(level: Level) -> Level {
    Level::Coarse(Box::new(level))
}

/// Level 3, with a block for what each pair of receivers both read.
fn by_pairs(order: usize) -> Level {
    let pairs = (0..order.min(LARGEST_SHARED)).tuple_combinations();
    Level::Shared(pairs.map(|(a, b)| vec![vec![1 << a | 1 << b]]).collect())
}

/// A random subproblem of this size that holds the chain. Only one that is larger can prove more.
pub(super) fn around(
    chain: &[usize],
    size: usize,
    receivers: usize,
    rng: &mut Rng,
) -> Option<Vec<usize>> {
    let others = std::iter::repeat_with(|| rng.usize(..receivers));
    let members = chain.iter().copied().chain(others).unique().take(size.min(receivers));
    (chain.len() < size).then(|| members.sorted().collect())
}
