//! Making patches. `ways/delta/patch.rs` says what one is.

use itertools::Itertools;
use prost::Message;

use super::align::{Aligner, Alignment, MANNERS};
use crate::Work;
use crate::bundle::schema::{self, Patch, Steps};
use crate::compression::{QUICK, STRONG, compress, shrinks};
use crate::error::Result;
use crate::ranges::end_to_end;
use crate::ways::delta::patch::{MOST_BYTES, MOST_MADE, PAGE};
use crate::work::Step;

/// The level at which the manners are compared.
const TRIAL: i32 = 7;

/// Literals are compressed against so many times as many old bytes, between two limits: zstd takes
/// as long to look at those as to compress them.
const PREFIX_SHARE: usize = 4;
const PREFIX: (usize, usize) = (2 << 20, 4 << 20);

/// A page is no use unless so many bytes of the literals match in it.
const LEAST_VOTES: usize = 16;

/// A patch before it is compressed.
struct Draft {
    steps: Steps,
    digits: Vec<u8>,
    literals: Vec<u8>,
    prefix: Vec<u8>,
}

/// The patches that make the new bytes, one after the other.
///
/// Each stretch of [`MOST_BYTES`] is aligned in the manner that suits it. Stretches then share a
/// patch as far as it can hold them, since one change often recurs in several files.
pub(super) fn make(aligner: &Aligner, new: &[u8], step: &Step, work: &Work) -> Result<Vec<Patch>> {
    let stretches = work.map(new.chunks(MOST_BYTES).enumerate(), |(), (number, bytes)| {
        let priced = |manner| {
            let alignments = aligner.align(bytes, number * MOST_BYTES, manner);
            let draft = Draft::new(aligner, bytes, &alignments);
            let weight = draft.steps.encoded_len() + draft.digits.len() + draft.literals.len();
            Ok((
                draft.compressed(TRIAL)?.encoded_len(),
                Stretch { length: bytes.len(), alignments, weight },
            ))
        };
        let tried: Vec<_> = MANNERS.into_iter().map(priced).collect::<Result<_>>()?;
        step.advance(bytes.len() as u64 / 2);
        Ok(tried.into_iter().min_by_key(|tried| tried.0).expect("there are manners").1)
    })?;
    let joined = stretches.into_iter().coalesce(Stretch::joined).collect_vec();
    let places = end_to_end(0, joined.iter().map(|stretch| stretch.length as u64));
    work.map(joined.iter().zip(places), |(), (stretch, place)| {
        let bytes = &new[place.start as usize..place.end as usize];
        let patch = Draft::new(aligner, bytes, &stretch.alignments).compressed(STRONG);
        step.advance(bytes.len().div_ceil(2) as u64);
        patch
    })
}

/// Some new bytes, aligned.
struct Stretch {
    length: usize,
    alignments: Vec<Alignment>,
    /// The bytes of its patch before compression.
    weight: usize,
}

impl Stretch {
    fn joined(mut self, next: Self) -> Result<Self, (Self, Self)> {
        if self.weight + next.weight > MOST_BYTES / 2 || self.length + next.length > MOST_MADE {
            return Err((self, next));
        }
        let moved =
            |alignment: Alignment| Alignment { new: self.length + alignment.new, ..alignment };
        self.alignments.extend(next.alignments.into_iter().map(moved));
        Ok(Self { length: self.length + next.length, weight: self.weight + next.weight, ..self })
    }
}

impl Draft {
    fn new(aligner: &Aligner, new: &[u8], alignments: &[Alignment]) -> Self {
        let mut draft = Self {
            steps: Steps::default(),
            digits: Vec::new(),
            literals: Vec::new(),
            prefix: Vec::new(),
        };
        let (mut new_end, mut old_end, mut zeros) = (0, 0, 0);
        let last_old = alignments.last().map_or(0, |last| last.old + last.length);
        for &Alignment { new: start, old, length } in
            alignments.iter().chain([&Alignment { new: new.len(), old: last_old, length: 0 }])
        {
            draft.literals.extend(&new[new_end..start]);
            draft.steps.literals.push((start - new_end) as u32);
            draft.steps.moves.push(old as i64 - old_end as i64);
            draft.steps.aligned.push(length as u32);
            (new_end, old_end) = (start + length, old + length);
            draft.add_digits(&aligner.old[old..old_end], &new[start..new_end], &mut zeros);
        }
        draft.steps.pages = pages(aligner, &draft.literals);
        let page = |&page: &u32| aligner.old.chunks(PAGE).nth(page as usize).unwrap_or_default();
        draft.prefix = draft.steps.pages.iter().map(page).collect_vec().concat();
        schema::to_steps(&mut draft.steps.pages);
        draft
    }

    /// `zeros` counts the digits since the last one that was not zero.
    fn add_digits(&mut self, old: &[u8], new: &[u8], zeros: &mut u32) {
        let mut carry = 0;
        for (&old, &new) in old.iter().zip(new) {
            let before = i32::from(old) + carry;
            let digit = new.wrapping_sub(before as u8);
            carry = (before + i32::from(digit as i8)) >> 8;
            if digit == 0 {
                *zeros += 1;
                continue;
            } else if *zeros > 0 || self.digits.is_empty() {
                self.digits.extend((!self.digits.is_empty()).then_some(0));
                self.steps.zeros.push(std::mem::take(zeros));
            }
            self.digits.push(digit);
        }
    }

    fn compressed(&self, level: i32) -> Result<Patch> {
        let is_hopeless =
            self.literals.len() > PAGE && self.prefix.is_empty() && !shrinks(&self.literals);
        Ok(Patch {
            steps: compress(&self.steps.encode_to_vec(), &[], level)?,
            digits: compress(&self.digits, &[], level)?,
            literals: compress(
                &self.literals,
                &self.prefix,
                if is_hopeless { QUICK } else { level },
            )?,
        })
    }
}

/// The old pages in which most of the literals match, in order.
fn pages(aligner: &Aligner, literals: &[u8]) -> Vec<u32> {
    let mut votes = vec![0; aligner.old.len().div_ceil(PAGE)];
    aligner.matches(literals).into_iter().for_each(|found| votes[found.old / PAGE] += found.length);
    let takes_all =
        aligner.old.len() <= PREFIX.0 && votes.iter().any(|&votes| votes >= LEAST_VOTES);
    let useful = (0..votes.len()).filter(|&page| takes_all || votes[page] >= LEAST_VOTES);
    let most = (PREFIX_SHARE * literals.len()).clamp(PREFIX.0, PREFIX.1) / PAGE;
    useful.sorted_by_key(|&page| !votes[page]).take(most).map(|page| page as u32).sorted().collect()
}
