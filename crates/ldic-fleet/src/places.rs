//! Where the content space lies in files.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::bundle::index::File;
use crate::ranges::length;

/// Some content, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) content: Range<u64>,
    pub(crate) file: usize,
    pub(crate) offset: u64,
}

/// One place for each byte of content that some file has, in order of address.
pub(crate) struct Places(Vec<Place>);

impl Places {
    /// Content that several files have is placed in the earliest.
    pub(crate) fn new<'a>(files: impl Iterator<Item = &'a File>) -> Self {
        // What is placed so far, as the end of each stretch by its start. Merging the stretches
        // keeps the work linear, however often files repeat their content.
        let (mut covered, mut places) = (BTreeMap::<u64, u64>::new(), Vec::new());
        for (number, file) in files.enumerate() {
            for (offset, content) in file.content() {
                let whole = Place { content: content.clone(), file: number, offset };
                let (mut stretch, mut open) = (content.clone(), content);
                while let Some((&start, &end)) = covered.range(..=stretch.end).next_back()
                    && end >= stretch.start
                {
                    places.extend(whole.within(&(end.max(open.start)..open.end)));
                    covered.remove(&start);
                    (stretch, open.end) = (start.min(stretch.start)..end.max(stretch.end), start);
                }
                places.extend(whole.within(&open));
                covered.insert(stretch.start, stretch.end);
            }
        }
        places.sort_unstable_by_key(|place| place.content.start);
        Self(places)
    }

    /// The places of this content, in order. What no file has is passed over.
    pub(crate) fn of(&self, content: Range<u64>) -> impl Iterator<Item = Place> {
        let near = &self.0[self.0.partition_point(|place| place.content.end <= content.start)..];
        near.iter().map_while(move |place| place.within(&content))
    }
}

impl Place {
    fn within(&self, content: &Range<u64>) -> Option<Self> {
        let content = content.start.max(self.content.start)..content.end.min(self.content.end);
        (!content.is_empty()).then(|| {
            let offset = self.offset + (content.start - self.content.start);
            Self { content, file: self.file, offset }
        })
    }

    /// Where it lies in a buffer of content that begins at this address.
    pub(crate) fn in_buffer(&self, address: u64) -> Range<usize> {
        let start = (self.content.start - address) as usize;
        start..start + length(&self.content) as usize
    }
}

#[test]
fn each_byte_is_placed_where_it_first_occurs() {
    use crate::bundle::index::Run;

    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let mut run =
            |_| Run { length: rng.u64(0..12), address: rng.bool().then(|| rng.u64(0..40)) };
        let mut file = |_| File {
            path: String::new(),
            executable: false,
            hash: Default::default(),
            runs: (0..5).map(&mut run).collect(),
        };
        let files: Vec<_> = (0..4).map(&mut file).collect();
        let mut expected = BTreeMap::new();
        for (number, file) in files.iter().enumerate() {
            for (address, offset) in file.content().flat_map(|(offset, run)| run.zip(offset..)) {
                expected.entry(address).or_insert((number, offset));
            }
        }
        let bytes = |own: Place| own.content.zip((own.offset..).map(move |at| (own.file, at)));
        let found: Vec<_> = Places::new(files.iter()).of(7..45).flat_map(bytes).collect();
        assert!(found.iter().map(|own| (&own.0, &own.1)).eq(expected.range(7..45)));
    }
}
