//! Finding the stretches of new bytes that are nearly those of old ones.
//!
//! As in bsdiff, a stretch goes on through differences until another offset is clearly better. The
//! offsets come from hash tables, which take a fraction of the time of a suffix array, and they
//! are judged by how many bytes agree, which suits executables better than the longest exact match.

/// The lengths of the windows that are hashed. The long one tells apart what repeats.
const GRAMS: [usize; 2] = [32, 8];

/// Only every so many windows are indexed where there are more than this, up to a greatest stride.
const WINDOWS: usize = 8 << 20;
const MOST_STRIDE: usize = 16;

/// After each so many misses in a row, a scan takes longer steps, up to a prime above any stride.
const MISSES: usize = 512;
const MOST_STEP: usize = 31;

/// The latest windows with one hash, by their numbers.
type Bucket = [u32; 4];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Alignment {
    pub(super) new: usize,
    pub(super) old: usize,
    pub(super) length: usize,
}

/// How readily bytes are aligned.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    /// An offset is judged on at least so many bytes, of which three quarters must agree.
    trial: usize,
    /// It is taken if so many more of them agree than at the last one.
    margin: usize,
    /// What a differing byte costs at the ends of a stretch, where an agreeing one earns 1.
    penalty: isize,
    /// A shorter stretch is left to the literals.
    shortest: usize,
}

/// For executables, where scattered numbers change, and for text, where zstd does better than
/// digits on all but long stretches. Both were tuned on the libraries of the benchmark.
pub(super) const MANNERS: [Manner; 2] = [
    Manner { trial: 32, margin: 6, penalty: 1, shortest: 48 },
    Manner { trial: 64, margin: 16, penalty: 4, shortest: 512 },
];

pub(super) struct Aligner<'a> {
    pub(super) old: &'a [u8],
    stride: usize,
    tables: [Vec<Bucket>; 2],
}

impl<'a> Aligner<'a> {
    pub(super) fn new(old: &'a [u8]) -> Self {
        let stride = old.len().div_ceil(WINDOWS).clamp(1, MOST_STRIDE);
        let tables = GRAMS.map(|gram| {
            let mut table = vec![Bucket::default(); old.len() / stride / 3 + 1];
            for (window, number) in old.windows(gram).step_by(stride).zip(0..=u32::MAX) {
                let slot = slot(window, table.len());
                let [first, second, third, _] = table[slot];
                table[slot] = [number, first, second, third];
            }
            table
        });
        Self { old, stride, tables }
    }

    /// The longest exact match that the tables know for the bytes from this position.
    fn find(&self, new: &[u8], at: usize) -> Option<Alignment> {
        let buckets = GRAMS
            .iter()
            .zip(&self.tables)
            .filter_map(|(&gram, table)| Some(table[slot(new.get(at..at + gram)?, table.len())]));
        let matching = |number: u32| {
            let old = number as usize * self.stride;
            Alignment { new: at, old, length: common(&self.old[old..], &new[at..]) }
        };
        buckets
            .flatten()
            .map(matching)
            .filter(|found| found.length >= GRAMS[1])
            .min_by_key(|found| !found.length)
    }

    /// Exact matches, from left to right.
    pub(super) fn matches(&self, new: &[u8]) -> Vec<Alignment> {
        let (mut found, mut at, mut misses) = (Vec::new(), 0, 0);
        while at < new.len() {
            let next = self.find(new, at);
            at += next.map_or_else(|| step(&mut misses), |next| next.length);
            found.extend(next.inspect(|_| misses = 0));
        }
        found
    }

    /// In order, and none overlaps another in the new bytes. The first offset to try is `hint`.
    pub(super) fn align(&self, new: &[u8], hint: usize, manner: Manner) -> Vec<Alignment> {
        let (mut all, mut last) = (Vec::new(), Alignment { old: hint, ..Alignment::default() });
        loop {
            let end = Alignment { new: new.len(), ..Alignment::default() };
            let mut next = self.next_offset(new, last, manner).unwrap_or(end);
            self.share_gap(new, &mut last, &mut next, manner);
            all.extend((last.length >= manner.shortest).then_some(last));
            if next.length == 0 {
                return all;
            }
            last = next;
        }
    }

    /// The old bytes that face the new ones from this position, at an alignment's offset.
    fn facing(&self, alignment: Alignment, at: usize) -> &[u8] {
        self.old.get(alignment.old + at - alignment.new..).unwrap_or_default()
    }

    /// The first match after the last alignment whose offset is clearly better.
    fn next_offset(&self, new: &[u8], last: Alignment, manner: Manner) -> Option<Alignment> {
        let (end, mut misses) = (last.new + last.length, 0);
        let mut at = end;
        loop {
            let same = common(self.facing(last, at), new.get(at..)?);
            (at, misses) = (at + same, if same < GRAMS[1] { misses } else { 0 });
            if let Some(found) = self.find(new, at) {
                let before = self.old[..found.old].iter().rev().zip(new[end..at].iter().rev());
                let start =
                    at - before.take(manner.trial).take_while(|(old, new)| old == new).count();
                let trial = &new[start..new.len().min(at + found.length.max(manner.trial))];
                let agreeing = |offset| {
                    self.facing(offset, start)
                        .iter()
                        .zip(trial)
                        .filter(|(old, new)| old == new)
                        .count()
                };
                if 4 * agreeing(found) >= 3 * manner.trial
                    && agreeing(found) >= agreeing(last) + manner.margin
                {
                    return Some(found);
                }
            }
            at += step(&mut misses);
        }
    }

    /// Extends two alignments into the gap between them, as far as each pays.
    fn share_gap(&self, new: &[u8], last: &mut Alignment, next: &mut Alignment, manner: Manner) {
        let start = last.new + last.length;
        let (gap, ahead, behind) =
            (&new[start..next.new], self.facing(*last, start), &self.old[..next.old]);
        let score = |(old, new): (&u8, &u8)| if old == new { 1 } else { -manner.penalty };
        let mut forward = best_prefix(ahead.iter().zip(gap).map(score));
        let mut backward = best_prefix(behind.iter().rev().zip(gap.iter().rev()).map(score));
        if forward + backward > gap.len() {
            let contested = gap.len() - backward..forward;
            let lead = |at: usize| {
                isize::from(ahead[at] == gap[at])
                    - isize::from(behind[next.old + at - gap.len()] == gap[at])
            };
            forward = contested.start + best_prefix(contested.map(lead));
            backward = gap.len() - forward;
        }
        last.length += forward;
        *next = Alignment {
            new: next.new - backward,
            old: next.old - backward,
            length: next.length + backward,
        };
    }
}

fn slot(window: &[u8], slots: usize) -> usize {
    let mix = |hash: u64, word: &[u8; 8]| {
        (hash.rotate_left(23) ^ u64::from_le_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    ((u128::from(window.as_chunks().0.iter().fold(0, mix)) * slots as u128) >> 64) as usize
}

fn step(misses: &mut usize) -> usize {
    *misses += 1;
    (1 + *misses / MISSES).min(MOST_STEP)
}

/// The length of the common start.
fn common(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
    let whole = 16 * words.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

/// How many of the first scores have the greatest sum.
fn best_prefix(scores: impl Iterator<Item = isize>) -> usize {
    let (mut sum, mut best) = (0, (0, 0));
    for (count, score) in (1..).zip(scores) {
        sum += score;
        best = if sum > best.0 { (sum, count) } else { best };
    }
    best.1
}
