//! Reading today's format.

use std::ops::Range;

use itertools::Itertools;
use prost::Message;

use super::header::Preamble;
use super::index::Index;
use super::listing::{self, Entry, UNCHANGED_PRINT_BYTES};
use super::schema::{self, Front, Header, Listing, Profile, Roster, Tag};
use super::{Block, Blocks, Bundle, Contents, Reader, Share, Site};
use crate::error::Result;
use crate::ranges::{end_to_end, length, total};
use crate::{Error, Hash, Source, compression};

pub(crate) const VERSION: u32 = 2;
pub(crate) const MOST_BLOCK_BYTES: usize = 4 << 20;
pub(crate) const MOST_SECTION_BYTES: usize = 256 << 20;
const HASH_BYTES: usize = 16;

/// Every site reads a roster that is no longer, to catch a slip in its name.
const SHORT_ROSTER: u64 = 2048;

/// What a section of so many bytes may inflate to, which keeps memory in proportion to what was
/// really read.
pub(crate) fn most_inflated(stored: usize) -> usize {
    stored.saturating_mul(64).saturating_add(4 << 20).min(MOST_SECTION_BYTES)
}

pub(crate) struct Sections {
    preamble: Preamble,
    is_signed: bool,
    signed_at: Option<u64>,
    blocks: Blocks,
    /// The tag of each, and the numbers of its blocks.
    sections: Vec<(i32, Range<usize>)>,
}

impl Sections {
    pub(super) fn read(preamble: Preamble, source: &mut Source) -> Result<Self> {
        let bytes = source.header(preamble)?;
        let unreadable = |error| source.malformed(format!("the header cannot be read: {error}"));
        let front = Front::decode(&bytes[..]).map_err(unreadable)?;
        let is_trusted = source.check_signature(&front.header, &front.signature)?;
        let header = Header::decode(&front.header[..]).map_err(unreadable)?;
        if !header.needs.is_empty() {
            let needs = header.needs.join(", ");
            return Err(Error::Input(format!("{source} needs a later ldic, for {needs}")));
        }
        let lengths = || header.sections.iter().flat_map(|section| &section.block_lengths);
        if lengths().count() * HASH_BYTES != header.block_hashes.len()
            || lengths().any(|&length| !(1..=MOST_BLOCK_BYTES).contains(&(length as usize)))
        {
            return Err(source.malformed("the header describes impossible blocks"));
        }
        let signed_at = is_trusted.then_some(header.signed_at);
        Ok(Self { signed_at, ..Self::new(preamble, &header, !front.signature.is_empty()) })
    }

    pub(crate) fn new(preamble: Preamble, header: &Header, is_signed: bool) -> Self {
        let lengths = header.sections.iter().flat_map(|section| &section.block_lengths);
        let ranges = end_to_end(preamble.end(), lengths.map(|&length| length.into()));
        let block = |(bytes, hash)| Block::new(bytes, hash);
        let blocks =
            Blocks(ranges.zip(header.block_hashes.chunks(HASH_BYTES)).map(block).collect());
        let counts =
            end_to_end(0, header.sections.iter().map(|section| section.block_lengths.len() as u64));
        let numbers = counts.map(|numbers| numbers.start as usize..numbers.end as usize);
        let mut sections =
            header.sections.iter().map(|section| section.tag).zip(numbers).collect_vec();
        sections.sort_by_key(|section| section.0);
        Self { preamble, is_signed, signed_at: None, blocks, sections }
    }

    fn tagged(&self, tag: Tag) -> &[(i32, Range<usize>)] {
        let rest =
            &self.sections[self.sections.partition_point(|section| section.0 < tag.into())..];
        &rest[..rest.partition_point(|section| section.0 == i32::from(tag))]
    }

    /// A section that is not there is empty.
    fn blocks(&self, tag: Tag, number: usize) -> &[Block] {
        self.tagged(tag).get(number).map_or(&[], |section| &self.blocks.0[section.1.clone()])
    }

    fn inflated(&self, tag: Tag, number: usize, source: &mut Source) -> Result<Vec<u8>> {
        let blocks = self.blocks(tag, number);
        if length(&span(blocks)) > MOST_SECTION_BYTES as u64 {
            return Err(source.malformed(format!("{} is too long", name(tag))));
        }
        let stored = source.read_checked(blocks, name(tag))?;
        compression::inflate(&stored, &[], most_inflated(stored.len())).ok_or_else(|| {
            source.malformed(format!("{} does not inflate within its limit", name(tag)))
        })
    }

    fn message<M: Message + Default>(
        &self,
        tag: Tag,
        number: usize,
        source: &mut Source,
    ) -> Result<M> {
        M::decode(&self.inflated(tag, number, source)?[..])
            .map_err(|error| source.malformed(format!("{} cannot be read: {error}", name(tag))))
    }

    fn is_roster_read(&self) -> bool {
        self.tagged(Tag::Profile).len() > 1
            || length(&span(self.blocks(Tag::Roster, 0))) <= SHORT_ROSTER
    }

    /// What a site reads before the payload, and of it.
    fn reads(&self, site: &schema::Site) -> [Vec<Range<u64>>; 2] {
        let sections = [
            (Tag::Index, 0, true),
            (Tag::Roster, 0, self.is_roster_read()),
            (Tag::Profile, site.profile as usize, true),
            (Tag::Unchanged, 0, site.reads_unchanged),
            (Tag::Dictionary, 0, site.reads_dictionary),
        ];
        let sections = sections.into_iter().filter(|section| section.2);
        let index = sections.map(|(tag, number, _)| span(self.blocks(tag, number)));
        let payload = self.blocks(Tag::Payload, 0);
        let runs = end_to_end(0, site.runs.iter().map(|&run| run.into())).skip(1).step_by(2);
        let runs = runs.filter_map(|run| payload.get(run.start as usize..run.end as usize));
        [index.chain(Some(0..self.preamble.end())).collect(), runs.map(span).collect()]
    }

    pub(crate) fn figures_of(&self, roster: Roster) -> Bundle {
        let site = |site: &schema::Site| {
            let [index_bytes, payload] =
                self.reads(site).map(|ranges| total(ranges.iter().map(length)));
            let schema::Site { files, lacks_bytes, alone_bytes, .. } = *site;
            let (name, reads_bytes) = (site.name.clone(), index_bytes + payload);
            Site { name, files, lacks_bytes, reads_bytes, index_bytes, alone_bytes }
        };
        let bundle_bytes = span(&self.blocks.0).end.max(self.preamble.end());
        Bundle {
            hash: self.preamble.hash,
            signed: self.is_signed,
            bundle_bytes,
            index_bytes: bundle_bytes - length(&span(self.blocks(Tag::Payload, 0))),
            plain_bytes: roster.plain_bytes,
            lower_bound_bytes: roster.lower_bound_bytes,
            ordinary_bytes: roster.ordinary_bytes,
            ordinary_method: roster.ordinary_method,
            any_site_bytes: roster.any_site_bytes,
            sites: roster.sites.iter().map(site).collect(),
        }
    }
}

fn span(blocks: &[Block]) -> Range<u64> {
    blocks
        .first()
        .zip(blocks.last())
        .map_or(0..0, |(first, last)| first.bytes.start..last.bytes.end)
}

fn name(tag: Tag) -> &'static str {
    match tag {
        Tag::Index => "the index",
        Tag::Roster => "the list of sites",
        Tag::Profile => "a site's profile",
        Tag::Unchanged => "the list of unchanged files",
        Tag::Dictionary => "the dictionary",
        Tag::Payload => "the payload",
    }
}

impl Contents for Sections {
    fn hash(&self) -> Hash {
        self.preamble.hash
    }

    fn signed_at(&self) -> Option<u64> {
        self.signed_at
    }

    fn figures(&self, source: &mut Source) -> Result<Bundle> {
        Ok(self.figures_of(self.message(Tag::Roster, 0, source)?))
    }

    fn readers(&self, source: &mut Source) -> Result<(Blocks, Vec<Reader>)> {
        let roster: Roster = self.message(Tag::Roster, 0, source)?;
        let reader = |site: &schema::Site| (site.name.clone(), self.reads(site).concat());
        Ok((self.blocks.clone(), roster.sites.iter().map(reader).collect()))
    }

    fn share(&mut self, _: Option<&str>, source: &mut Source) -> Result<Share> {
        let payload = self.blocks(Tag::Payload, 0);
        let index = Index::from_message(self.message(Tag::Index, 0, source)?)
            .and_then(|index| index.check().map(|()| index))
            .map_err(|reason| source.malformed(format!("the index {reason}")))?;
        Ok(Share {
            index,
            profiles: self.tagged(Tag::Profile).len(),
            roster: self
                .is_roster_read()
                .then(|| self.message(Tag::Roster, 0, source))
                .transpose()?,
            payload: (Blocks(payload.into()), span(payload).start),
            is_whole: true,
        })
    }

    fn profile(&self, number: usize, source: &mut Source) -> Result<Profile> {
        self.message(Tag::Profile, number, source)
    }

    fn unchanged(&self, source: &mut Source) -> Result<Vec<Entry>> {
        let listing: Listing = self.message(Tag::Unchanged, 0, source)?;
        (listing.entries(UNCHANGED_PRINT_BYTES))
            .and_then(|entries| listing::check(&entries, false).map(|()| entries))
            .map_err(|reason| source.malformed(format!("{} {reason}", name(Tag::Unchanged))))
    }

    fn dictionary(&self, source: &mut Source) -> Result<Vec<u8>> {
        self.inflated(Tag::Dictionary, 0, source)
    }
}
