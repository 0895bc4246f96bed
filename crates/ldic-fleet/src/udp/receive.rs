use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};

use super::object::{Object, Packet};
use super::{OBJECT, PACKET, session_of};
use crate::error::{Context, Result};
use crate::source::{Sink, Transport};
use crate::{Error, Hash, Source};

/// The packets that may wait while the site is busy, and the bytes that the system is asked to hold.
const QUEUE: usize = 48 << 10;
const SOCKET_BUFFER: usize = 8 << 20;

/// The objects that are kept, for packets that come out of order and for the next request.
const RECENT: usize = 4;

/// How often the thread that reads the socket looks whether it is still needed.
const TICK: Duration = Duration::from_millis(50);

/// Where and how to listen for a bundle.
#[non_exhaustive]
pub struct Listening {
    /// A multicast group, or an address of this host.
    pub address: SocketAddr,
    /// How long a silence ends the wait. It is a minute by default.
    pub timeout: Duration,
    /// Where the same bundle is, for whatever the broadcast does not bring.
    pub repair: Option<Source>,
    /// The address of the interface for an IPv4 multicast. By default the system chooses.
    pub interface: Option<Ipv4Addr>,
}

impl Listening {
    /// At this address, with the defaults.
    pub fn new(address: SocketAddr) -> Self {
        Self { address, timeout: Duration::from_secs(60), repair: None, interface: None }
    }

    /// Starts to listen. Gives the source, and its address with the port that the system chose for 0.
    pub fn start(self) -> Result<(Source, SocketAddr)> {
        let started =
            self.socket().and_then(|socket| Ok((socket.local_addr()?, Ear::new(socket)?)));
        let (address, ear) = started.cannot("listen at", self.address)?;
        let broadcast = Broadcast {
            ear,
            timeout: self.timeout,
            repair: self.repair,
            session: None,
            recent: VecDeque::new(),
            reached: 0,
            is_silent: false,
            bytes_heard: 0,
        };
        Ok((Source::new(format!("the broadcast at {address}"), broadcast), address))
    }

    fn socket(&self) -> io::Result<UdpSocket> {
        let (socket, mut local) =
            (Socket::new(Domain::for_address(self.address), Type::DGRAM, None)?, self.address);
        // A smaller buffer only risks losses, which spares and repairs make up for.
        let _ = socket.set_recv_buffer_size(SOCKET_BUFFER);
        if local.ip().is_multicast() {
            socket.set_reuse_address(true)?;
            let any: IpAddr = match local {
                SocketAddr::V4(group) => {
                    let interface = self.interface.unwrap_or(Ipv4Addr::UNSPECIFIED);
                    socket.join_multicast_v4(group.ip(), &interface)?;
                    Ipv4Addr::UNSPECIFIED.into()
                }
                SocketAddr::V6(group) => {
                    socket.join_multicast_v6(group.ip(), group.scope_id())?;
                    Ipv6Addr::UNSPECIFIED.into()
                }
            };
            // Binding the group keeps out other groups on the port, but Windows does not allow it.
            if cfg!(windows) {
                local.set_ip(any);
            }
        }
        socket.bind(&local.into())?;
        Ok(socket.into())
    }
}

/// A thread that does nothing but empty the socket, so that no packet is lost to decoding or the disk.
struct Ear {
    datagrams: Receiver<Vec<u8>>,
    is_needed: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Ear {
    fn new(socket: UdpSocket) -> io::Result<Self> {
        socket.set_read_timeout(Some(TICK))?;
        let ((queue, datagrams), is_needed) =
            (mpsc::sync_channel(QUEUE), Arc::new(AtomicBool::new(true)));
        let goes_on = is_needed.clone();
        let thread = thread::Builder::new().spawn(move || {
            let mut buffer = [0; 2 * PACKET];
            while goes_on.load(Ordering::Relaxed) {
                // A full queue loses the packet, as a full socket would.
                let _ =
                    socket.recv(&mut buffer).map(|count| queue.try_send(buffer[..count].to_vec()));
            }
        })?;
        Ok(Self { datagrams, is_needed, thread: Some(thread) })
    }
}

impl Drop for Ear {
    fn drop(&mut self) {
        self.is_needed.store(false, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

struct Broadcast {
    ear: Ear,
    timeout: Duration,
    repair: Option<Source>,
    /// The first session that was heard, unless a bundle is expected.
    session: Option<u64>,
    recent: VecDeque<Object>,
    /// The offset that the sender has got to.
    reached: u64,
    is_silent: bool,
    bytes_heard: u64,
}

/// The bytes that are still to come, as the end of each range by its start, and who gets them.
struct Request<'a, 's> {
    missing: BTreeMap<u64, u64>,
    sink: &'a mut Sink<'s>,
    bytes_heard: u64,
}

impl Request<'_, '_> {
    fn last_within(&self, bytes: &Range<u64>) -> Option<Range<u64>> {
        let (&start, &end) = self.missing.range(..bytes.end).next_back()?;
        (end > bytes.start).then_some(start..end)
    }

    /// Passes on what is missing of these packets of an object, and of those that can be worked out.
    fn serve(&mut self, object: &mut Object, numbers: Range<u32>) -> Result<()> {
        object.plain(numbers).try_for_each(|(offset, bytes)| self.take(offset, bytes))?;
        if self.last_within(&object.bytes).is_some() && object.recover() {
            object.plain(0..u32::MAX).try_for_each(|(offset, bytes)| self.take(offset, bytes))?;
        }
        Ok(())
    }

    fn take(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let given = offset..offset + bytes.len() as u64;
        while let Some(gap) = self.last_within(&given) {
            let (start, end) = (gap.start.max(given.start), gap.end.min(given.end));
            self.missing.remove(&gap.start);
            self.missing.extend(
                [(gap.start, start), (end, gap.end)].into_iter().filter(|own| own.0 < own.1),
            );
            self.bytes_heard += end - start;
            (self.sink)(start, &bytes[(start - offset) as usize..(end - offset) as usize])?;
        }
        Ok(())
    }
}

impl Broadcast {
    /// Listens until nothing is missing, there is silence, or only a repair can bring the rest soon.
    fn listen(&mut self, request: &mut Request) -> Result<()> {
        self.recent.iter_mut().try_for_each(|object| request.serve(object, 0..u32::MAX))?;
        let mut last_heard = Instant::now();
        while let Some((_, &end)) = request.missing.last_key_value()
            && !self.is_silent
            && !(self.repair.is_some() && self.reached >= end + (RECENT * OBJECT) as u64 / 2)
        {
            let patience = self.timeout.checked_sub(last_heard.elapsed());
            match patience.and_then(|patience| self.ear.datagrams.recv_timeout(patience).ok()) {
                Some(datagram) if self.hear(&datagram, request)? => last_heard = Instant::now(),
                Some(_) => {}
                None => self.is_silent = true,
            }
        }
        Ok(())
    }

    /// Tells whether the datagram belongs to the session.
    fn hear(&mut self, datagram: &[u8], request: &mut Request) -> Result<bool> {
        let Some(Packet { session, is_farewell, symbol }) = Packet::parse(datagram) else {
            return Ok(false);
        };
        self.session = self.session.or(symbol.is_some().then_some(session));
        if self.session != Some(session) {
            return Ok(false);
        } else if is_farewell {
            self.reached = u64::MAX;
        }
        let Some((bytes, number, packet)) = symbol else { return Ok(true) };
        self.reached = bytes.start;
        if self.recent.iter().all(|object| object.bytes != bytes) {
            self.recent.truncate(RECENT - 1);
            self.recent.push_front(Object::new(bytes.clone()));
        }
        for object in self.recent.iter_mut().filter(|object| object.bytes == bytes) {
            if object.add(number, packet) {
                request.serve(object, number..number + 1)?;
            }
        }
        Ok(true)
    }
}

impl Transport for Broadcast {
    fn fetch(&mut self, ranges: &[Range<u64>], sink: &mut Sink) -> Result<()> {
        let missing = ranges.iter().map(|range| (range.start, range.end)).collect();
        let mut request = Request { missing, sink, bytes_heard: 0 };
        self.listen(&mut request)?;
        self.bytes_heard += request.bytes_heard;
        let missing = request.missing.into_iter().map(|(start, end)| start..end).collect();
        self.repair.as_mut().map_or(Ok(()), |repair| repair.fetch(missing, sink))
    }

    fn bytes_read(&self) -> u64 {
        self.bytes_heard + self.repair.as_ref().map_or(0, Source::bytes_read)
    }

    fn pin(&mut self, hash: Hash) -> Result<()> {
        if *self.session.get_or_insert(session_of(hash)) == session_of(hash) {
            return Ok(());
        }
        let name = self.repair.as_ref().map_or("the header".into(), Source::to_string);
        Err(Error::Refused(format!("{name} is not the bundle that was broadcast")))
    }

    fn forget(&mut self) {
        self.recent.clear();
    }

    fn as_broadcast(&mut self) -> Option<&mut Option<Source>> {
        Some(&mut self.repair)
    }
}
