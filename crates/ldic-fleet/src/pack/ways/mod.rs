//! The chooser: which way each piece takes. Each way proposes and prices itself, and the shortest
//! candidate that keeps every site within the locality is written.

mod code;
mod groups;
mod order;
mod packs;
mod parity;
mod proposal;
mod stripes;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use ldic::{Rational, Solver};

use self::groups::{Audiences, Budgets};
use self::parity::Worst;
use self::proposal::{Candidate, Task, bytes};
use super::bound;
use super::forms::{Forms, Roles};
use super::need::Locality;
use super::pieces::{Demand, Pieces};
use super::write::Payload;
use crate::Work;
use crate::bundle::index::Index;
use crate::error::Result;
use crate::store::Store;

/// The planner is not asked to save fewer bytes than this.
const LEAST_GAP: u64 = 2048;

/// The planner's locality is a multiple of one over this.
const STEPS: u64 = 720;

pub(super) struct Chooser<'a> {
    pub(super) pieces: &'a Pieces<'a>,
    pub(super) demands: &'a [Demand],
    /// The raw bytes that an unknown site may lack, and the demands that want what it does.
    pub(super) any_site: Option<(u64, Vec<usize>)>,
    pub(super) locality: Locality,
    pub(super) solver: &'a Solver,
    pub(super) scratch: &'a Store,
    pub(super) work: &'a Work,
}

pub(super) struct Chosen {
    pub(super) forms: Forms,
    /// What any code for these pieces needs, beyond what the chain bound shows.
    pub(super) lower_bound: u64,
}

impl Chooser<'_> {
    /// Adds the pieces and their ways to the index.
    pub(super) fn add(&self, index: &mut Index, payload: &mut Payload) -> Result<Chosen> {
        let Self { pieces, demands, scratch, work, .. } = *self;
        let open = self.any_site.as_ref().map_or(&[][..], |any| &any.1);
        let members =
            (0..demands.len()).filter(|demand| open.binary_search(demand).is_err()).collect_vec();
        let audiences = Audiences::new(pieces.all.len(), demands, &members);
        let forms = Forms::new(pieces, self.roles(&audiences), demands, index, scratch, work)?;
        let task = Task { pieces, forms: &forms, demands, scratch, work };
        let (chosen, lower_bound) = self.choose(&audiences, index.salt.print(b""), task)?;

        let step = work.step("encoding", chosen.iter().map(|proposal| proposal.effort()).sum());
        let written = work.map(chosen.iter(), |(), proposal| {
            proposal.write(task, &|bytes| step.advance(bytes))
        })?;
        written.into_iter().for_each(|way| way.place(index, payload));
        describe_pieces(index, &forms);
        // That bound is for a bundle whose messages are these pieces and no others.
        let has_others =
            !index.deltas.is_empty() || index.packs.iter().any(|pack| pack.is_compressed);
        Ok(Chosen { forms, lower_bound: if has_others { 0 } else { lower_bound } })
    }

    /// The ways of all pieces, and what any code for them needs.
    fn choose(&self, audiences: &Audiences, seed: u64, task: Task) -> Result<(Candidate, u64)> {
        let lacked = audiences
            .lackers
            .iter()
            .positions(|lackers| !lackers.is_clear())
            .map(|piece| piece as u32);
        let (coded, solid): (Vec<_>, Vec<_>) =
            lacked.partition(|&piece| task.forms.coded[piece as usize].is_some());
        let groups =
            coded.iter().copied().into_group_map_by(|&piece| &audiences.wanters[piece as usize]);
        let best =
            groups.into_values().sorted().map(|group| audiences.best(&group, self.locality, task));
        let mut chosen: Candidate = best.flatten_ok().try_collect()?;
        let mut lower_bound = self.improve(&mut chosen, &coded, task)?;
        chosen.extend(audiences.packs(&solid, task));
        if let Some((raw, members)) = self.any_site.as_ref().filter(|_| !self.pieces.all.is_empty())
        {
            let worst = Worst::new(&task.forms.pieces, *raw);
            chosen.extend(groups::for_any_site(members, worst, seed, self.locality, task)?);
            lower_bound = worst.attained;
        }
        Ok((chosen, if solid.is_empty() { lower_bound } else { 0 }))
    }

    fn may_plan(&self) -> bool {
        self.any_site.is_none() && (2..=code::MOST_RECEIVERS).contains(&self.demands.len())
    }

    fn roles(&self, Audiences { wanters, lackers }: &Audiences) -> Roles {
        let [mut sent, mut pinned, mut sought] =
            [(); 3].map(|()| FixedBitSet::with_capacity(wanters.len()));
        sent.extend(lackers.iter().positions(|lackers| !lackers.is_clear()));
        pinned.extend(sent.ones().filter(|&piece| lackers[piece] != wanters[piece]));
        for demand in self.demands {
            sought.extend(demand.hidden.iter().copied());
            pinned.extend(demand.held.intersection(&sent).filter(|_| self.may_plan()));
        }
        if self.any_site.is_some() {
            sent.insert_range(..);
            pinned.insert_range(..);
            let Pieces { coded, within, .. } = self.pieces;
            sought.union_with(
                &self.pieces.of(coded.ones().filter(|&content| within[content].len() > 1)),
            );
        }
        Roles { sent, pinned, sought }
    }

    /// Takes the planner's code for these pieces if it is shorter. Gives the planner's bound, if it
    /// was asked.
    fn improve(&self, chosen: &mut Candidate, pieces: &[u32], task: Task) -> Result<u64> {
        let helps_others =
            |demand: &Demand| pieces.iter().any(|&piece| demand.held[piece as usize]);
        if !self.may_plan() || !self.demands.iter().any(helps_others) {
            return Ok(0);
        }
        let mut sizes = vec![0; task.forms.pieces.len()];
        pieces.iter().for_each(|&piece| {
            sizes[piece as usize] = task.forms.pieces[piece as usize].coded_length()
        });
        let least = bound::chain(
            &sizes,
            &self.demands.iter().map(|demand| (&demand.missing, &demand.held)).collect_vec(),
        );
        let gap = bytes(chosen).saturating_sub(least);
        if gap <= LEAST_GAP.max(least / code::CLOSE) {
            return Ok(0);
        }
        let budgets = Budgets::new(pieces, self.locality, task);
        let lacks = self
            .demands
            .iter()
            .map(|demand| demand.missing.ones().map(|piece| sizes[piece]).sum::<u64>());
        let steps = lacks
            .zip(&budgets.0)
            .filter_map(|(lacks, &budget)| budget.saturating_mul(STEPS).checked_div(lacks))
            .min();
        let Some(steps @ STEPS..) = steps else { return Ok(0) };
        let locality = Rational::from(steps) / Rational::from(STEPS);
        let step = self.work.step("searching", gap);
        let found = code::propose(pieces, locality, gap, self.solver, task)?;
        step.advance(gap);
        let Some((planned, bound)) = found else { return Ok(0) };
        let planned: Candidate = vec![Box::new(planned)];
        if budgets.allow(&planned) && bytes(&planned) < bytes(chosen) {
            *chosen = planned;
        }
        Ok(bound)
    }
}

/// A piece that only packs carry is never packed by a site.
fn describe_pieces(index: &mut Index, forms: &Forms) {
    let in_parity = index.parities.iter().flat_map(|way| &way.pieces);
    let in_codes: FixedBitSet = in_parity
        .chain(index.codes.iter().flat_map(|way| &way.pieces))
        .map(|&piece| piece as usize)
        .collect();
    index.pieces.clone_from(&forms.pieces);
    let others =
        index.pieces.iter_mut().enumerate().filter(|(number, _)| !in_codes.contains(*number));
    others.for_each(|(_, piece)| piece.packed = None);
}
