//! Broadcasts on 127.0.0.1. A test records what is sent, and plays it to each site with its losses.

use std::net::{SocketAddr, UdpSocket};
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use ldic_fleet::{Listening, Sending, Source, send};

use crate::fleet::{Fleet, shortfall, work};

/// Long enough that a loaded machine is not taken for silence.
const PATIENT: Duration = Duration::from_secs(60);

fn socket() -> UdpSocket {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket2::SockRef::from(&socket).set_recv_buffer_size(8 << 20).unwrap();
    socket
}

fn record(fleet: &Fleet, spare: f64) -> Vec<Vec<u8>> {
    let (socket, mut packets, mut buffer) = (socket(), Vec::new(), [0; 2000]);
    let mut sending = Sending::new(vec![socket.local_addr().unwrap()]);
    (sending.spare, sending.speed) = (spare, 30.0);
    socket.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
    thread::scope(|scope| {
        let sender = scope.spawn(|| send(&mut fleet.source(), &sending, &work()).unwrap());
        loop {
            match socket.recv(&mut buffer) {
                Ok(count) => packets.push(buffer[..count].to_vec()),
                Err(_) if sender.is_finished() => return packets,
                Err(_) => {}
            }
        }
    })
}

/// A source that has heard these packets already.
fn heard<'a>(
    packets: impl Iterator<Item = &'a Vec<u8>>,
    repair: Option<Source>,
    timeout: Duration,
) -> Source {
    let mut listening = Listening::new(SocketAddr::from(([127, 0, 0, 1], 0)));
    (listening.repair, listening.timeout) = (repair, timeout);
    let ((source, address), socket) = (listening.start().unwrap(), socket());
    for (count, packet) in packets.enumerate() {
        socket.send_to(packet, address).unwrap();
        if count % 16 == 0 {
            thread::sleep(Duration::from_millis(4));
        }
    }
    source
}

#[test]
fn spares_make_up_for_losses_and_a_site_keeps_only_its_share() {
    let fleet = Fleet::mixed(1, 3, 60, 200_000);
    let (bundle, packets) = (fleet.pack("1"), record(&fleet, 20.0));
    let sent: usize = packets.iter().map(Vec::len).sum();
    assert!((sent as f64) < 1.28 * bundle.bundle_bytes as f64);
    for (number, site) in bundle.sites.iter().enumerate() {
        let mut rng = Rng::with_seed(number as u64);
        let source =
            heard(packets.iter().filter(|_| rng.f64() >= 0.05), Some(fleet.source()), PATIENT);
        let done = fleet.update(number, source);
        assert_eq!((done.bytes_read, done.bytes_repaired), (site.reads_bytes, Some(0)));
    }
}

#[test]
fn a_repair_fetches_only_what_is_still_missing() {
    let fleet = Fleet::lacking(2, 2, 60, 400_000);
    let (bundle, packets) = (fleet.pack("1"), record(&fleet, 0.0));
    let (share, mut rng) = (bundle.sites[0].reads_bytes, Rng::with_seed(2));
    let lossy = packets.iter().filter(|_| rng.f64() >= 0.1);
    let late = packets.iter().skip(packets.len() / 2);
    let cases: [(Vec<_>, _); 2] = [(lossy.collect(), share / 4), (late.collect(), share * 3 / 4)];
    for (packets, most) in cases {
        fleet.reset(0);
        let done = fleet.update(0, heard(packets.into_iter(), Some(fleet.source()), PATIENT));
        assert!(
            (1..most).contains(&done.bytes_repaired.unwrap()) && done.bytes_read == share,
            "{done:?}"
        );
    }
    fleet.reset(0);
    let done = fleet.update(0, heard([].iter(), Some(fleet.source()), Duration::ZERO));
    assert_eq!(done.bytes_repaired, Some(share));
}

#[test]
fn without_a_repair_the_next_broadcast_finishes_the_job() {
    let fleet = Fleet::mixed(3, 2, 40, 200_000);
    let (_, packets) = (fleet.pack("1"), record(&fleet, 20.0));
    let error = fleet.unpack(0, heard([].iter(), None, Duration::ZERO)).unwrap_err();
    assert!(error.is_failed_check() && error.to_string().contains("start of a bundle"), "{error}");
    let early = heard(packets[..packets.len() / 3].iter(), None, Duration::from_millis(500));
    let shortfall = shortfall(fleet.unpack(0, early));
    assert!(shortfall.files == fleet.outdated(0) && !shortfall.ranges.is_empty());
    fleet.update(0, heard(packets.iter(), None, PATIENT));
}

#[test]
fn stray_and_spoilt_packets_do_no_harm() {
    let (fleet, other) = (Fleet::lacking(4, 2, 20, 100_000), Fleet::lacking(5, 2, 20, 100_000));
    let (hash, _) = (fleet.pack("1").hash, other.pack("1"));
    let (packets, strays, mut rng) =
        (record(&fleet, 10.0), record(&other, 10.0), Rng::with_seed(4));
    let spoil = |packet: &Vec<u8>| {
        let mut packet = packet.clone();
        let at = rng.usize(..48).min(packet.len() - 1);
        packet[at] = rng.u8(..);
        packet.truncate(rng.usize(..10 * packet.len()));
        packet
    };
    let spoilt: Vec<_> = packets.iter().cycle().take(2000).map(spoil).collect();
    let source = heard(strays.iter().chain(&spoilt).chain(&packets), Some(fleet.source()), PATIENT);
    fleet.update(0, source.expecting(hash).unwrap());

    for skipped in [0, 2] {
        let kept = strays.iter().skip(skipped).take(100).chain(strays.last());
        let error = other.unpack(0, heard(kept, Some(fleet.source()), PATIENT)).unwrap_err();
        assert!(
            error.to_string().ends_with("bundle is not the bundle that was broadcast"),
            "{error}"
        );
    }
}
