//! The planning of one piece over one field: split, and then rounds of growing effort.

use std::time::Duration;

use ldic_code::{Budget, Stop};
use ldic_field::Field;
use ldic_graph::Search;

use super::phases::Phases;
use super::piece::Piece;
use super::prove::Prover;
use super::split::{join, split};
use super::target::Target;
use super::{generate, prove};
use crate::effort::{Effort, MOST_SUBPACKETS, Purpose, share};
use crate::{DesignError, Mixing, Scheme, Task};

pub(super) struct Planning<'a, F: Field> {
    pub(super) piece: Piece<'a, F>,
    pub(super) prover: Prover,
    pub(super) target: Target,
    purpose: Purpose,
    /// Each different component, with its copies.
    components: Vec<(Vec<Vec<usize>>, Self)>,
    /// If the piece is split, whether arcs join its components.
    are_joined: Option<bool>,
    rounds: usize,
    rounded_columns: usize,
    /// Whether more time would have let the schemes list more, here or in a component.
    listing_was_cut: bool,
    /// Whether the last round left mixtures, here or in a component, above the lower bound.
    pub(super) is_open: bool,
    /// Why no round is to follow, once that is so.
    pub(super) stopped: Option<Stop>,
}

impl<'a, F: Field> Planning<'a, F> {
    pub(super) fn new(
        mut task: Task<F>,
        schemes: &'a [&'a dyn Scheme<F>],
        target: Target,
        purpose: Purpose,
    ) -> Self {
        let receivers = task.order();
        let target = target.attainable(&task.demands, task.max_subpackets().max(MOST_SUBPACKETS));
        task.set_goal(target.goal());
        task.effort = Effort::of(&task.demands, task.has_even_parts(), purpose, 0);
        let split = task.effort.splits.then(|| split(task.digraph(), &target)).flatten();
        let components = split.iter().flat_map(|split| {
            split.components.iter().map(|copies| {
                let target = split.target(copies, &target, receivers);
                (copies.clone(), Self::new(task.induced(&copies[0]), schemes, target, purpose))
            })
        });
        Self {
            components: components.collect(),
            are_joined: split.map(|split| split.are_joined),
            piece: Piece::new(task, schemes),
            prover: Prover::default(),
            target,
            purpose,
            rounds: 0,
            rounded_columns: 0,
            listing_was_cut: false,
            is_open: true,
            stopped: None,
        }
    }

    /// Goes round until the target is proven, the time is over or no method has more to offer.
    pub(super) fn finish(&mut self, search: &Search) -> Result<Stop, DesignError> {
        let too_little = search.remaining().unwrap_or_default().mul_f64(share::TOO_LITTLE);
        loop {
            match self.stopped {
                _ if self.rounds == 0 => {}
                _ if self.piece.is_proven(&self.target) => return Ok(Stop::Proven),
                Some(stop) => return Ok(stop),
                None if search.remaining().is_some_and(|left| left <= too_little) => {
                    return Ok(Stop::Time);
                }
                None => {}
            }
            self.round(search)?;
        }
    }

    /// One round, with more effort than the last.
    pub(super) fn round(&mut self, search: &Search) -> Result<(), DesignError> {
        let search = search.fork(self.rounds as u64).watched();
        let before = self.progress();
        self.piece.task.effort = self.effort();
        self.rounds += 1;

        let is_cut = self.plan_components(&search)?;
        let (piece, prover) = (&mut self.piece, &mut self.prover);
        let is_settled =
            self.are_joined.is_some() && piece.is_proven(&self.target) || piece.pool.order == 0;
        if piece.task.effort.multiplies && !piece.task.needs_locality_one() {
            let schemes = piece.schemes;
            let planned = |task, target, search: &Search| {
                let mut factor = Self::new(task, schemes, target, Purpose::OtherField);
                factor.round(search).ok().map(|()| factor.piece)
            };
            generate::product::add(piece, &self.target, &search.share(share::ATTEMPT), planned);
        }
        if piece.task.effort.lists && !is_settled {
            // Listing is never taken up again, so a strike in it is no reason for another round. One
            // in a moment, such as the share of a tiny component, is not worth telling of either.
            let (listing, moment) =
                (search.share(share::MAIN).watched(), search.share(share::BRIEF));
            generate::list(piece, &listing)?;
            self.listing_was_cut |=
                listing.has_struck() && moment.remaining() == Some(Duration::ZERO);
        }
        if piece.task.effort.deepens && !is_settled {
            generate::deepen(piece, &search);
        }
        prove::by_witnesses(piece, &search);
        let mut phases = Phases { piece, prover, rounded_columns: self.rounded_columns };
        let is_open = !is_settled && phases.run(&self.target, &search);
        self.is_open = is_open || self.components.iter().any(|own| own.1.is_open);

        let (effort, is_cut) = (&self.piece.task.effort, is_cut || search.has_struck());
        let has_more = effort.has_more || effort.follows_gains && self.progress() != before;
        self.rounded_columns = if is_cut { 0 } else { self.piece.pool.len() };
        let goes_on = is_cut || is_open && has_more;
        self.stopped =
            (!goes_on).then_some(if self.listing_was_cut { Stop::Time } else { Stop::Methods });
        Ok(())
    }

    fn effort(&self) -> Effort {
        let task = &self.piece.task;
        let mut effort =
            Effort::of(&task.demands, task.has_even_parts(), self.purpose, self.rounds);
        if self.piece.mixing() == Mixing::Whole {
            (effort.mixes, effort.restarts, effort.subpackets) = (false, 0, MOST_SUBPACKETS);
        }
        if matches!(self.target, Target::Curve(_)) {
            effort = effort.for_curve();
        }
        match self.are_joined {
            Some(are_joined) => effort.after_components(are_joined),
            None => effort,
        }
    }

    /// Plans the components to the end, and tells whether one ran out of time.
    fn plan_components(&mut self, search: &Search) -> Result<bool, DesignError> {
        let is_pending = |own: &Self| own.rounds == 0 || own.stopped.is_none();
        let mut left = self.components.iter().filter(|own| is_pending(&own.1)).count();
        if self.are_joined.is_none() || left == 0 && self.rounds > 1 {
            return Ok(false);
        }
        let (planning, mut is_cut) = (search.share(share::NEARLY_ALL), false);
        for (_, component) in self.components.iter_mut().filter(|own| is_pending(&own.1)) {
            let stop = component.finish(&planning.share(share::one_of(left)))?;
            component.stopped = component.stopped.or((stop == Stop::Proven).then_some(stop));
            self.listing_was_cut |= component.stopped == Some(Stop::Time);
            (is_cut, left) = (is_cut || component.stopped.is_none(), left - 1);
        }
        let planned = self
            .components
            .iter()
            .map(|(copies, Self { piece, target, .. })| join::Component { copies, piece, target });
        let planned: Vec<_> = planned.collect();
        join::plans(&mut self.piece, &self.target, &planned, search);
        join::proofs(&mut self.piece, &planned, search);
        Ok(is_cut)
    }

    /// What a round that gains anything changes.
    fn progress(&self) -> impl PartialEq + use<'a, F> {
        let goal = self.target.goal();
        let cost = self.piece.best(&goal).and_then(|plan| plan.cost(&goal));
        match &self.target {
            Target::Rate(budget) => (cost, None, self.piece.bound(budget)),
            Target::Curve(measure) => {
                let curves = [self.piece.upper_curve(*measure), self.piece.lower_curve(*measure)];
                (None, Some(curves), Default::default())
            }
            _ => (cost, None, self.piece.bound(&Budget::Unlimited)),
        }
    }
}
