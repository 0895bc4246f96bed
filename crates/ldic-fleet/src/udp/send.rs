use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use flute::core::{Oti, UDPEndpoint};
use flute::error::FluteError;
use flute::sender::{Config, FDTPublishMode, ObjectDesc, PriorityQueue, Sender, TransferConfig};
use serde::Serialize;
use socket2::{Domain, SockAddr, Socket, Type};

use super::{OBJECT, PACKET, PACKETS, session_of};
use crate::error::{Context, Result};
use crate::ranges::{length, pieces};
use crate::{Bundle, Error, Source, Work};

/// A short object gets the spares of one with this many packets, since luck matters more to it.
const FEWEST_PACKETS: usize = 128;

/// The bytes that IP and UDP add to a packet.
const ENVELOPE: usize = 28;

/// The most that the sender catches up after a delay, so that its bursts fit a socket's buffer.
const BURST: Duration = Duration::from_millis(2);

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
    /// How many routers a multicast may pass, plus one. It is 1 by default.
    pub ttl: u8,
    /// The address of the interface for an IPv4 multicast. By default the system chooses.
    pub interface: Option<Ipv4Addr>,
}

/// What went to each address.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Sent {
    /// The packets.
    pub packets_sent: u64,
    /// Their bytes, with the spares and FLUTE's headers.
    pub bytes_sent: u64,
}

impl Sending {
    /// To these addresses, with the defaults.
    pub fn new(to: Vec<SocketAddr>) -> Self {
        Self { to, spare: 10.0, speed: 100.0, ttl: 1, interface: None }
    }

    fn check(&self) -> Result<()> {
        let fault = if !(0.0..=1000.0).contains(&self.spare) {
            format!("the spare is a percentage from 0 to 1000, not {}", self.spare)
        } else if !(0.001..=1e6).contains(&self.speed) {
            format!("the speed is from 0.001 to 1000000 megabits a second, not {}", self.speed)
        } else {
            return Ok(());
        };
        Err(Error::Input(fault))
    }

    fn socket(&self, to: SocketAddr) -> io::Result<Socket> {
        let socket = Socket::new(Domain::for_address(to), Type::DGRAM, None)?;
        if to.is_ipv4() {
            socket.set_broadcast(true)?;
            socket.set_multicast_ttl_v4(self.ttl.into())?;
            self.interface.map_or(Ok(()), |own| socket.set_multicast_if_v4(&own))?;
        } else {
            socket.set_multicast_hops_v6(self.ttl.into())?;
        }
        Ok(socket)
    }
}

/// Sends a bundle in a file once, from start to end. It expects no answer.
pub fn send(source: &mut Source, sending: &Sending, work: &Work) -> Result<Sent> {
    sending.check()?;
    let bundle = Bundle::open(source)?;
    if let Some(damage) = bundle.damage(source, work)?.into_iter().next() {
        return Err(Error::Damaged(format!("{source}: the content"), damage.bytes));
    }
    let open = |&to: &SocketAddr| Ok((to, sending.socket(to).cannot("send to", to)?));
    let sockets = sending.to.iter().map(open).collect::<Result<_>>()?;
    let mut line =
        Line { sockets, speed: sending.speed, due: Instant::now(), sent: Sent::default() };
    let config =
        Config { fdt_publish_mode: FDTPublishMode::ObjectsBeingTransferred, ..Config::default() };
    let (endpoint, plain) =
        (UDPEndpoint::new(None, String::new(), 0), Oti::new_no_code(PACKET as u16, PACKETS as u16));
    let mut sender = Sender::new(endpoint, session_of(bundle.hash), &plain, &config);
    let step = work.step("sending", bundle.bundle_bytes);
    for (slice, number) in pieces(0..bundle.bundle_bytes, OBJECT).zip(1..) {
        let added = object(source.read(slice.clone())?, number, sending.spare)
            .and_then(|object| sender.add_object(PriorityQueue::HIGHEST, object));
        added.map_err(|error| error.0).cannot("send", &*source)?;
        while let Some(packet) = sender.read(SystemTime::now()) {
            line.send(&packet)?;
        }
        step.advance(length(&slice));
    }
    for _ in 0..FAREWELLS {
        line.send(&sender.read_close_session(SystemTime::now()))?;
    }
    Ok(line.sent)
}

fn object(bytes: Vec<u8>, number: u64, spare: f64) -> Result<Box<ObjectDesc>, FluteError> {
    let packets = bytes.len().div_ceil(PACKET).max(FEWEST_PACKETS);
    let spares = (packets as f64 * spare / 100.0).ceil() as u16;
    let oti = Some(Oti::new_raptorq(PACKET as u16, PACKETS as u16, spares, 1, 1)?);
    let location = format!("file:///bundle.{number:09}").parse().expect("the URL is well formed");
    let config = TransferConfig { oti, ..TransferConfig::default() };
    ObjectDesc::create_from_buffer(bytes, "application/octet-stream", &location, false, config)
}

/// Sockets that keep to a speed.
struct Line {
    sockets: Vec<(SocketAddr, Socket)>,
    speed: f64,
    /// When the next packet may go.
    due: Instant,
    sent: Sent,
}

impl Line {
    fn send(&mut self, packet: &[u8]) -> Result<()> {
        let now = Instant::now();
        thread::sleep(self.due.saturating_duration_since(now));
        let bits = 8 * (packet.len() + ENVELOPE) * self.sockets.len();
        self.due = self.due.max(now.checked_sub(BURST).unwrap_or(now))
            + Duration::from_secs_f64(bits as f64 / self.speed / 1e6);
        for (to, socket) in &self.sockets {
            socket.send_to(packet, &SockAddr::from(*to)).cannot("send to", to)?;
        }
        self.sent.packets_sent += 1;
        self.sent.bytes_sent += packet.len() as u64;
        Ok(())
    }
}
