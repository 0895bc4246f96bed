//! The packets that have come of one object.

use std::collections::BTreeMap;
use std::ops::Range;

use flute::core::FECEncodingID;
use flute::core::alc::{parse_alc_pkt, parse_payload_id};
use raptorq::{EncodingPacket, ObjectTransmissionInformation, PayloadId, SourceBlockDecoder};

use super::{OBJECT, PACKET};

/// RaptorQ fails once in a million times with two packets more than the object has.
const MOST_SURPLUS: usize = 8;

pub(super) struct Packet<'a> {
    pub(super) session: u64,
    pub(super) is_farewell: bool,
    /// The bytes of its object, its number there, and its own bytes.
    pub(super) symbol: Option<(Range<u64>, u32, &'a [u8])>,
}

impl<'a> Packet<'a> {
    /// `None` unless it is FLUTE. What a bundle's sender would not have sent has no symbol.
    pub(super) fn parse(datagram: &'a [u8]) -> Option<Self> {
        // The parser may panic on less than the first word of a header.
        datagram.get(..4)?;
        let packet = parse_alc_pkt(datagram).ok()?;
        let symbol = || {
            let oti =
                packet.oti.as_ref().filter(|own| own.fec_encoding_id == FECEncodingID::RaptorQ)?;
            let (id, length) = (parse_payload_id(&packet, oti).ok()?, packet.transfer_length?);
            let start =
                u64::from(u32::try_from(packet.lct.toi).ok()?.checked_sub(1)?) * OBJECT as u64;
            let bytes = datagram.get(packet.data_payload_offset..)?;
            let fits =
                id.sbn == 0 && bytes.len() == PACKET && (1..=OBJECT as u64).contains(&length);
            fits.then_some((start..start + length, id.esi, bytes))
        };
        Some(Self {
            session: packet.lct.tsi,
            is_farewell: packet.lct.close_session,
            symbol: symbol(),
        })
    }
}

pub(super) struct Object {
    pub(super) bytes: Range<u64>,
    /// By number: first the object's own bytes, and then the spares.
    packets: BTreeMap<u32, Vec<u8>>,
}

impl Object {
    pub(super) fn new(bytes: Range<u64>) -> Self {
        Self { bytes, packets: BTreeMap::new() }
    }

    fn own_packets(&self) -> usize {
        ((self.bytes.end - self.bytes.start) as usize).div_ceil(PACKET)
    }

    /// Keeps a packet, and tells whether it is news.
    pub(super) fn add(&mut self, number: u32, bytes: &[u8]) -> bool {
        let count = self.own_packets();
        let is_useful = (number as usize) < count || self.packets.len() < count + MOST_SURPLUS;
        is_useful && self.packets.insert(number, bytes.to_vec()).is_none()
    }

    /// Those of these packets that are bytes of the bundle, with their offsets.
    pub(super) fn plain(&self, numbers: Range<u32>) -> impl Iterator<Item = (u64, &[u8])> {
        self.packets.range(numbers).map_while(|(&number, bytes)| {
            let offset = self.bytes.start + u64::from(number) * PACKET as u64;
            let left = self.bytes.end.checked_sub(offset).filter(|&left| left > 0)?;
            Some((offset, &bytes[..PACKET.min(left as usize)]))
        })
    }

    /// Works out the packets that were lost, and tells whether that could be done.
    pub(super) fn recover(&mut self) -> bool {
        let count = self.own_packets();
        if self.packets.len() < count {
            return false;
        }
        let size = (count * PACKET) as u64;
        let layout = ObjectTransmissionInformation::new(size, PACKET as u16, 1, 1, 1);
        let packet = |(&number, bytes): (&u32, &Vec<u8>)| {
            EncodingPacket::new(PayloadId::new(0, number), bytes.clone())
        };
        let whole =
            SourceBlockDecoder::new(0, &layout, size).decode(self.packets.iter().map(packet));
        let recovered = whole.map(|whole| (0..).zip(whole.chunks(PACKET).map(Vec::from)).collect());
        recovered.map(|packets| self.packets = packets).is_some()
    }
}

#[test]
fn no_short_datagram_causes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in (0..64).cycle().take(200_000) {
        // The version and the length of a header are right often enough to get past their checks.
        let start = [0x10, rng.u8(..), rng.u8(..=length / 4), rng.u8(..7)];
        let rest = std::iter::repeat_with(|| rng.u8(..) >> rng.u8(..8));
        let datagram: Vec<_> = start.into_iter().chain(rest).take(length.into()).collect();
        assert!(Packet::parse(&datagram).is_none_or(|packet| packet.symbol.is_none()));
    }
}
