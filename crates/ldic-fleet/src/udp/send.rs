//! Which packets a broadcast has, and in what order.

use std::net::SocketAddr;
use std::ops::Range;
use std::time::{Duration, SystemTime};

use super::line::{Line, Sent, envelope};
use super::packet::{self, MOST_HEADER_BYTES, Symbol};
use super::{MOST_MTU, OBJECT, object, session_of};
use crate::error::Result;
use crate::ranges::{length, pieces};
use crate::{Bundle, Error, Source, Work};

/// What every IPv4 host must take. The file table fits in it.
const LEAST_MTU: usize = 576;

/// A short object gets the spares of one with this many symbols, since luck matters more to it.
const FEWEST_SYMBOLS: usize = 128;

/// Each round has spares of its own, until their numbers would outgrow RaptorQ's 24 bits.
const DISTINCT_ROUNDS: u32 = 1000;

/// The index is sent again once this many times its size has followed it.
const INDEX_SPACING: u64 = 20;

/// How often an object's file table is sent, spread among its symbols, and how long it outlasts them.
const TABLES: usize = 8;
const TABLE_LIFE: Duration = Duration::from_secs(3600);

/// How often the end of the session is announced.
const FAREWELLS: usize = 3;

/// Where and how to send a bundle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sending {
    /// Multicast groups or ordinary hosts. Each gets every packet.
    pub to: Vec<SocketAddr>,
    /// The extra packets against loss, as a percentage from 0 to 1,000. It is 10 by default.
    pub spare: f64,
    /// In megabits a second, headers included. It is 100 by default.
    pub speed: f64,
    /// How many times the bundle is sent. It is 1 by default.
    pub rounds: u32,
    /// The most bytes in an IP packet, from 576 to 9,000. It is 1,280 by default, which every
    /// link of IPv6 carries.
    pub mtu: usize,
    /// How many routers a multicast may pass, plus one. It is 1 by default.
    pub ttl: u8,
    /// The name or an address of the interface for a multicast. By default the system chooses.
    pub interface: Option<String>,
}

impl Sending {
    /// To these addresses, with the defaults.
    pub fn new(to: Vec<SocketAddr>) -> Self {
        Self { to, spare: 10.0, speed: 100.0, rounds: 1, mtu: 1280, ttl: 1, interface: None }
    }

    fn check(&self) -> Result<()> {
        let fault = if !(0.0..=1000.0).contains(&self.spare) {
            format!("the spare is a percentage from 0 to 1000, not {}", self.spare)
        } else if !(0.001..=1e6).contains(&self.speed) {
            format!("the speed is from 0.001 to 1000000 megabits a second, not {}", self.speed)
        } else if !(LEAST_MTU..=MOST_MTU).contains(&self.mtu) {
            format!("the MTU is from {LEAST_MTU} to {MOST_MTU} bytes, not {}", self.mtu)
        } else if self.rounds == 0 {
            "a bundle is sent at least once, not 0 times".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(fault))
    }
}

/// Sends a bundle in a file. It expects no answer, and an address that fails does not stop it:
/// see [`Sent::unsent`].
pub fn send(source: &mut Source, sending: &Sending, work: &Work) -> Result<Sent> {
    sending.check()?;
    let bundle = Bundle::open(source)?;
    if let Some(damage) = bundle.damage(source, work)?.into_iter().next() {
        return Err(Error::Damaged(format!("{source}: the content"), damage.bytes));
    }
    let envelope = sending.to.iter().map(envelope).max().unwrap_or(0);
    let mut sender = Sender {
        source,
        line: Line::open(sending)?,
        session: session_of(bundle.hash),
        symbol_bytes: sending.mtu - envelope - MOST_HEADER_BYTES,
        spare: sending.spare,
        tables: 0,
    };
    let (objects, index) = (pieces(0..bundle.bundle_bytes, OBJECT), bundle.index_bytes);
    let step = work.step("sending", bundle.bundle_bytes.saturating_mul(sending.rounds.into()));
    for round in 0..sending.rounds {
        let mut reminded = index;
        for object in objects.clone() {
            if object.start >= reminded + INDEX_SPACING * index {
                reminded = object.start;
                for part in objects.clone().take_while(|part| part.start < index) {
                    sender.send(&part, index, round)?;
                }
            }
            sender.send(&object, object.end, round)?;
            step.advance(length(&object));
        }
    }
    (0..FAREWELLS).for_each(|_| sender.line.send(&packet::farewell(sender.session)));
    Ok(sender.line.close())
}

struct Sender<'a> {
    source: &'a mut Source,
    line: Line,
    session: u64,
    symbol_bytes: usize,
    spare: f64,
    /// The instances of the file table so far.
    tables: u32,
}

impl Sender<'_> {
    /// Sends an object up to this offset of the bundle. Only a whole one has spares and a table.
    fn send(&mut self, object: &Range<u64>, end: u64, round: u32) -> Result<()> {
        let (size, is_whole) = (self.symbol_bytes, end >= object.end);
        let count = ((end.min(object.end) - object.start) as usize).div_ceil(size);
        let range = object.start..object.end.min(object.start + (count * size) as u64);
        let mut bytes = self.source.read(range.clone())?;
        if (bytes.len() as u64) < length(&range) {
            return Err(Error::Damaged(format!("{}: the content", self.source), range));
        }
        bytes.resize(count * size, 0);
        let share = if is_whole { self.spare / 100.0 } else { 0.0 };
        let extra = (count.max(FEWEST_SYMBOLS) as f64 * share).ceil() as u32;
        let first = round % DISTINCT_ROUNDS * extra;
        let spares = object::spares(&bytes, size, first..first + extra);

        let total = count + spares.len();
        let expires = SystemTime::now() + self.line.time(size) * total as u32 + TABLE_LIFE;
        self.tables = self.tables.wrapping_add(is_whole.into());
        let table = packet::table(self.session, self.tables, object, expires);
        let spares = spares.iter().map(|own| (own.payload_id().encoding_symbol_id(), own.data()));
        for (place, (number, bytes)) in (0..).zip(bytes.chunks(size)).chain(spares).enumerate() {
            if is_whole && place % total.div_ceil(TABLES) == 0 {
                self.line.send(&table);
            }
            self.line.send(&Symbol { object: object.clone(), number, bytes }.packet(self.session));
        }
        Ok(())
    }
}
