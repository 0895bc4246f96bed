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
        let [sent, pinned, sought] = self.roles(&audiences);
        let forms = Forms::new(
            pieces,
            Roles { sent: &sent, pinned: &pinned, sought: &sought },
            demands,
            index,
            scratch,
            work,
        )?;
        let task = Task { pieces, forms: &forms, demands, scratch, work };

        let lacked = (0..pieces.all.len() as u32)
            .filter(|&piece| !audiences.lackers[piece as usize].is_clear());
        let (coded, solid): (Vec<_>, Vec<_>) =
            lacked.partition(|&piece| forms.coded[piece as usize].is_some());
        let groups = coded
            .iter()
            .copied()
            .into_group_map_by(|&piece| &audiences.wanters[piece as usize])
            .into_values()
            .sorted();
        let mut chosen: Candidate = groups
            .map(|group| audiences.best(&group, self.locality, task))
            .flatten_ok()
            .try_collect()?;
        let mut lower_bound = self.improve(&mut chosen, &coded, task)?;

        chosen.extend(audiences.packs(&solid, task));
        if let Some((raw, members)) = self.any_site.as_ref().filter(|_| !pieces.all.is_empty()) {
            chosen.extend(groups::for_any_site(
                members,
                *raw,
                index.salt.print(b""),
                self.locality,
                task,
            )?);
            lower_bound = Worst::new(&forms.pieces, *raw).attained;
        }

        let step = work.step("encoding", chosen.iter().map(|proposal| proposal.effort()).sum());
        let written = work.map(chosen.iter(), |(), proposal| {
            proposal.write(task, &|bytes| step.advance(bytes))
        })?;
        written.into_iter().for_each(|way| way.place(index, payload));
        // Those bounds are for a bundle whose messages are these pieces and no others.
        if !index.deltas.is_empty()
            || !solid.is_empty()
            || index.packs.iter().any(|pack| pack.is_compressed)
        {
            lower_bound = 0;
        }
        index.pieces.clone_from(&forms.pieces);
        // A piece that only packs carry is never packed by a site.
        let in_codes: FixedBitSet = index
            .parities
            .iter()
            .flat_map(|way| &way.pieces)
            .chain(index.codes.iter().flat_map(|way| &way.pieces))
            .map(|&piece| piece as usize)
            .collect();
        index
            .pieces
            .iter_mut()
            .enumerate()
            .filter(|piece| !in_codes.contains(piece.0))
            .for_each(|piece| piece.1.packed = None);
        Ok(Chosen { forms, lower_bound })
    }

    fn may_plan(&self) -> bool {
        self.any_site.is_none() && (2..=code::MOST_RECEIVERS).contains(&self.demands.len())
    }

    /// The pieces that are sent, those that may be side information, and those that sites must seek.
    fn roles(&self, Audiences { wanters, lackers }: &Audiences) -> [FixedBitSet; 3] {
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
        [sent, pinned, sought]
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
