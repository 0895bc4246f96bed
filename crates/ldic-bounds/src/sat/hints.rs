//! From the clauses that a solver has learnt to a proof in LRAT.
//!
//! Unit propagation is run again for each, to find the clauses that show it. Those that the
//! contradiction does not rest on are then left out.

use std::mem::take;

use itertools::Itertools;
use ldic_code::Lemma;
use ldic_core::Search;
use ldic_verify::{Formula, Literal, MAX_WIDTH};
use rustc_hash::FxHashMap;

/// The most literals and hints of a proof that is kept, which is about 30 MB of JSON.
pub const MAX_PROOF_LENGTH: usize = 5_000_000;

/// The most hints before any lemma is left out.
const MOST_HINTS: usize = 8 * MAX_PROOF_LENGTH;

pub(super) enum Event {
    Learnt(Vec<Literal>),
    Forgotten(Vec<Literal>),
}

pub(super) fn proof(formula: &Formula, events: Vec<Event>, search: &Search) -> Option<Vec<Lemma>> {
    let (mut replay, mut learnt) = (Replay::new(formula), FxHashMap::default());
    let sorted = |clause: Vec<Literal>| clause.into_iter().sorted_unstable().collect_vec();
    for event in events {
        match event {
            _ if replay.is_complete() => break,
            Event::Learnt(clause) => {
                (replay.hints <= MOST_HINTS && !search.is_over()).then_some(())?;
                learnt.extend(replay.learn(&clause)?.map(|number| (sorted(clause), number)));
            }
            Event::Forgotten(clause) => {
                learnt
                    .remove(&sorted(clause))
                    .into_iter()
                    .for_each(|at| replay.watched[at].clear());
            }
        }
    }
    replay.is_complete().then_some(())?;
    let proof = trimmed(replay.lemmas, formula.clauses().len());
    let length: usize = proof.iter().map(|lemma| lemma.clause.len() + lemma.hints.len()).sum();
    let is_narrow = proof.iter().all(|lemma| lemma.clause.len() <= MAX_WIDTH);
    (is_narrow && length <= MAX_PROOF_LENGTH).then_some(proof)
}

/// The lemmas that the last one rests on, numbered anew after so many given clauses.
fn trimmed(mut lemmas: Vec<Lemma>, given: usize) -> Vec<Lemma> {
    let lemma_of = |hint: u32| (hint as usize).checked_sub(given + 1);
    let mut is_needed = (1..=lemmas.len()).map(|count| count == lemmas.len()).collect_vec();
    for (index, lemma) in lemmas.iter().enumerate().rev() {
        if is_needed[index] {
            lemma
                .hints
                .iter()
                .filter_map(|&hint| lemma_of(hint))
                .for_each(|at| is_needed[at] = true);
        }
    }
    let (mut kept, mut numbers) = (Vec::new(), vec![0; lemmas.len()]);
    for index in is_needed.into_iter().positions(|is_needed| is_needed) {
        let renumbered = |&hint: &u32| lemma_of(hint).map_or(hint, |at| numbers[at]);
        let hints = lemmas[index].hints.iter().map(renumbered).collect();
        kept.push(Lemma { clause: take(&mut lemmas[index].clause), hints });
        numbers[index] = (given + kept.len()) as u32;
    }
    kept
}

fn variable(literal: Literal) -> usize {
    literal.unsigned_abs() as usize
}

fn place(literal: Literal) -> usize {
    2 * variable(literal) + usize::from(literal < 0)
}

/// Unit propagation with two watched literals. Clauses are numbered from 1.
#[derive(Default)]
struct Replay {
    /// Each clause with its watched literals first, or nothing once it is forgotten.
    watched: Vec<Vec<Literal>>,
    /// For each literal, the clauses that watch it, each with another of its literals.
    watchers: Vec<Vec<(u32, Literal)>>,
    holds: Vec<bool>,
    /// The clause that forced each variable, or 0 if it is assumed.
    reasons: Vec<u32>,
    is_seen: Vec<bool>,
    /// The literals that hold, but for those that unit clauses state.
    trail: Vec<Literal>,
    lemmas: Vec<Lemma>,
    hints: usize,
}

impl Replay {
    fn new(formula: &Formula) -> Self {
        let variables = formula.variables() + 1;
        let mut replay = Self {
            watched: vec![Vec::new()],
            watchers: vec![Vec::new(); 2 * variables],
            holds: vec![false; 2 * variables],
            reasons: vec![0; variables],
            is_seen: vec![false; variables],
            ..Self::default()
        };
        let conflicts = formula.clauses().filter_map(|clause| replay.add(clause.to_vec()));
        let conflict = conflicts.reduce(|first, _| first);
        replay.settle(conflict);
        replay
    }

    fn is_complete(&self) -> bool {
        self.lemmas.last().is_some_and(|last| last.clause.is_empty())
    }

    /// Shows a clause, and gives its number unless it holds already. `None` if it does not follow.
    fn learn(&mut self, clause: &[Literal]) -> Option<Option<usize>> {
        if clause.iter().any(|&literal| self.holds[place(literal)]) {
            return Some(None);
        }
        let clause =
            clause.iter().copied().filter(|&literal| !self.holds[place(-literal)]).collect_vec();
        clause.iter().for_each(|&literal| self.assign(-literal, 0));
        let conflict = self.propagate()?;
        let (hints, number) = (self.explain(conflict), self.watched.len());
        self.trail.drain(..).for_each(|literal| self.holds[place(literal)] = false);
        self.hints += hints.len();
        self.lemmas.push(Lemma { clause: clause.clone(), hints });
        self.add(clause);
        self.settle(None);
        Some(Some(number))
    }

    /// Adds a clause. Gives its number if it is short and false.
    fn add(&mut self, clause: Vec<Literal>) -> Option<u32> {
        let (number, mut is_false) = (self.watched.len() as u32, false);
        match clause[..] {
            [] => is_false = true,
            [unit] if self.holds[place(unit)] => {}
            [unit] if self.holds[place(-unit)] => is_false = true,
            [unit] => self.assign(unit, number),
            [first, second, ..] => {
                self.watchers[place(first)].push((number, second));
                self.watchers[place(second)].push((number, first));
            }
        }
        self.watched.push(clause);
        is_false.then_some(number)
    }

    fn assign(&mut self, literal: Literal, reason: u32) {
        (self.holds[place(literal)], self.reasons[variable(literal)]) = (true, reason);
        self.trail.push(literal);
    }

    /// With nothing assumed, makes a lemma of each literal that follows, and of any contradiction.
    fn settle(&mut self, conflict: Option<u32>) {
        let conflict = conflict.or_else(|| self.propagate());
        let forced = take(&mut self.trail).into_iter();
        let forced = forced.map(|literal| (Some(literal), self.reasons[variable(literal)]));
        for (literal, reason) in
            forced.collect_vec().into_iter().chain(conflict.map(|at| (None, at)))
        {
            let others =
                self.watched[reason as usize].iter().filter(|&&other| Some(other) != literal);
            let hints =
                others.map(|&other| self.reasons[variable(other)]).chain([reason]).collect_vec();
            if hints.len() > 1 || literal.is_none() {
                self.reasons[literal.map_or(0, variable)] = self.watched.len() as u32;
                self.watched.push(Vec::from_iter(literal));
                self.lemmas.push(Lemma { clause: Vec::from_iter(literal), hints });
            }
        }
    }

    /// Follows the trail, and gives a clause that it makes false.
    fn propagate(&mut self) -> Option<u32> {
        let mut next = 0;
        while let Some(&literal) = self.trail.get(next) {
            let (mut watchers, mut conflict) = (take(&mut self.watchers[place(-literal)]), None);
            watchers.retain_mut(|(number, other)| {
                if conflict.is_some() || self.holds[place(*other)] {
                    return true;
                }
                let [first, second, rest @ ..] = &mut self.watched[*number as usize][..] else {
                    return false;
                };
                if *first == -literal {
                    std::mem::swap(first, second);
                }
                *other = *first;
                if self.holds[place(*other)] {
                    return true;
                } else if let Some(open) = rest.iter_mut().find(|open| !self.holds[place(-**open)])
                {
                    std::mem::swap(second, open);
                    self.watchers[place(*second)].push((*number, *other));
                    return false;
                }
                match self.holds[place(-*other)] {
                    true => conflict = Some(*number),
                    false => self.assign(*other, *number),
                }
                true
            });
            (self.watchers[place(-literal)], next) = (watchers, next + 1);
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// The clauses that lead from the assumptions to a conflict, in order.
    fn explain(&mut self, conflict: u32) -> Vec<u32> {
        let (mut hints, mut seen) = (vec![conflict], Vec::new());
        let mut see = |replay: &mut Self, clause: u32| {
            let variables =
                replay.watched[clause as usize].iter().map(|&literal| variable(literal));
            seen.extend(variables.filter(|&at| !std::mem::replace(&mut replay.is_seen[at], true)));
        };
        see(self, conflict);
        for index in (0..self.trail.len()).rev() {
            let forced = variable(self.trail[index]);
            if self.is_seen[forced] && self.reasons[forced] != 0 {
                hints.push(self.reasons[forced]);
                see(self, self.reasons[forced]);
            }
        }
        self.trail.iter().for_each(|&literal| self.is_seen[variable(literal)] = false);
        let units = seen.into_iter().filter(|&at| take(&mut self.is_seen[at]));
        hints.extend(units.map(|at| self.reasons[at]));
        hints.reverse();
        hints
    }
}
