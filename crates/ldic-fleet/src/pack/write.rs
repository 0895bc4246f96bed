//! Encoding the symbols, and writing the bundle.

use std::fs::File;
use std::ops::Range;

use itertools::Itertools;
use ldic_codec::{ReadAt, WriteAt};

use super::content::Content;
use super::indexes::Indexes;
use super::library::Library;
use super::stripes::Layout;
use crate::bundle::header::{Header, PREAMBLE, Section};
use crate::bundle::index::Stripe;
use crate::bundle::section;
use crate::error::{Context, Result};
use crate::places::Places;
use crate::sums::{self, Buffers, Sums};
use crate::{Bundle, Hash, Work};

/// The checksums of each symbol's blocks.
type Checksums = Vec<Vec<Hash<8>>>;

/// A bundle whose code is chosen and whose sizes are known.
pub struct Plan {
    library: Library,
    places: Places,
    stripes: Vec<Stripe>,
    header: Header,
    /// Each index without its checksums, and the stripes that those are for.
    indexes: Vec<(Vec<u8>, Vec<usize>)>,
    work: Work,
}

impl Plan {
    pub(super) fn new(
        library: Library,
        content: &Content,
        layout: Layout,
        Indexes { header, all }: Indexes,
        work: Work,
    ) -> Result<Self> {
        let files = library.files.iter().map(|file| content.describe(file)).collect_vec();
        let indexes =
            work.map(all.into_iter(), |(), own| Ok((section::deflated(&own.0)?, own.1)))?;
        let stripes = layout.0.into_iter().map(|coded| coded.stripe).collect();
        Ok(Self { library, places: Places::new(files.iter()), stripes, header, indexes, work })
    }

    /// Writes the bundle to an empty output. The header goes last, so an unfinished output never
    /// opens as a bundle. After an error it must be discarded.
    pub fn write(&self, output: &impl WriteAt) -> Result<Bundle> {
        let blank = |stripe: &Stripe| {
            stripe
                .symbols
                .iter()
                .map(|own| vec![Hash::default(); own.block_count() as usize])
                .collect()
        };
        let first = self.front(&self.stripes.iter().map(blank).collect_vec())?.1.index_bytes;
        let checksums = self.write_symbols(output, first);
        // A file that has shrunk or gone is better named for that than for a failed read.
        self.library.check_unchanged()?;
        let (front, bundle) = self.front(&checksums?)?;
        output.write_all_at(&front, 0).cannot("write", "the bundle")?;
        Ok(bundle)
    }

    /// The bytes of the header and the indexes, given the checksums for each stripe.
    fn front(&self, checksums: &[Checksums]) -> Result<(Vec<u8>, Bundle)> {
        let (mut header, mut indexes) = (self.header.clone(), Vec::new());
        let sites = header.sites.iter_mut().map(|site| &mut site.index);
        for (entry, (deflated, stripes)) in
            [&mut header.common].into_iter().chain(sites).zip(&self.indexes)
        {
            let own = stripes.iter().flat_map(|&stripe| checksums[stripe].concat()).collect_vec();
            let bytes = section::encode(&own, deflated);
            *entry = Section {
                size: bytes.len().try_into().unwrap_or(u32::MAX),
                hash: Hash::of(&bytes),
            };
            indexes.extend(bytes);
        }
        let (bytes, hash) = header.encode()?;
        let bundle = Bundle::new(header, bytes.len() as u64 - PREAMBLE, hash);
        Ok(([bytes, indexes].concat(), bundle))
    }

    fn write_symbols(&self, output: &impl WriteAt, first: u64) -> Result<Vec<Checksums>> {
        let step = self.work.step("encoding", self.header.symbol_bytes);
        let jobs = self.stripes.iter().enumerate();
        let jobs =
            jobs.flat_map(|(number, own)| sums::jobs(own).map(move |blocks| (number, blocks)));
        let run = |[for_symbols, for_parts]: &mut [Buffers; 2],
                   (number, blocks): (usize, Range<u64>)| {
            let Stripe { symbols, parts } = &self.stripes[number];
            let sums = Sums::new(symbols.len(), &parts.iter().collect_vec());
            let mut checksums = vec![Vec::new(); symbols.len()];
            for block in blocks {
                let mut buffers = for_symbols.for_block(symbols, block);
                buffers.iter_mut().for_each(|buffer| buffer.fill(0));
                sums.add(block, &mut buffers, for_parts, |content, part| self.read(content, part))?;
                for ((symbol, bytes), checksums) in symbols.iter().zip(buffers).zip(&mut checksums)
                {
                    checksums.extend((!bytes.is_empty()).then(|| Hash::of(bytes)));
                    let offset = first + symbol.block(block).start;
                    output.write_all_at(bytes, offset).cannot("write", "the bundle")?;
                    step.advance(bytes.len() as u64);
                }
            }
            Ok((number, checksums))
        };
        let mut all =
            self.stripes.iter().map(|own| vec![Vec::new(); own.symbols.len()]).collect_vec();
        for (number, checksums) in self.work.map(jobs, run)? {
            all[number].iter_mut().zip(checksums).for_each(|(all, more)| all.extend(more));
        }
        Ok(all)
    }

    fn read(&self, content: Range<u64>, buffer: &mut [u8]) -> Result<()> {
        for place in self.places.of(content.clone()) {
            let path = self.library.root.join(&self.library.files[place.file].path);
            let buffer = &mut buffer[place.in_buffer(content.start)];
            let read = File::open(&path).and_then(|file| file.read_exact_at(buffer, place.offset));
            read.cannot("read", path.display())?;
        }
        Ok(())
    }
}
