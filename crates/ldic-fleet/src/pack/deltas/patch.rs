//! Making one patch. `ways/delta/patch.rs` says what that is.

use itertools::Itertools;
use prost::Message;

use super::align::{Aligner, Alignment, MANNERS};
use crate::bundle::schema::{self, Patch, Steps};
use crate::compression::{QUICK, STRONG, compress, shrinks};
use crate::error::Result;
use crate::ways::delta::patch::{MOST_BYTES, PAGE};

/// The level at which the manners are compared.
const TRIAL: i32 = 7;

/// Literals are compressed against this many old bytes, or so many times their own number: zstd
/// takes as long to look at those as to compress them.
const PREFIX: (usize, usize) = (2 << 20, 4);

/// A page is no use unless so many bytes of the literals match in it.
const LEAST_VOTES: usize = 16;

/// A patch before it is compressed.
struct Draft {
    steps: Steps,
    digits: Vec<u8>,
    literals: Vec<u8>,
    prefix: Vec<u8>,
}

/// For at most [`MOST_BYTES`] new bytes, which likely begin as the old ones do at `hint`.
pub(super) fn make(aligner: &Aligner, new: &[u8], hint: usize) -> Result<Patch> {
    let priced = |manner| {
        let draft = Draft::new(aligner, new, &aligner.align(new, hint, manner));
        Ok((draft.compressed(TRIAL)?.encoded_len(), draft))
    };
    let drafts: Vec<_> = MANNERS.into_iter().map(priced).collect::<Result<_>>()?;
    let best = drafts.into_iter().min_by_key(|draft| draft.0).expect("there are manners");
    best.1.compressed(STRONG)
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
    let most = (PREFIX.1 * literals.len()).clamp(PREFIX.0, MOST_BYTES) / PAGE;
    useful.sorted_by_key(|&page| !votes[page]).take(most).map(|page| page as u32).sorted().collect()
}
