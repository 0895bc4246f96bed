//! Unpacking from a web server, of which each test has its own on 127.0.0.1.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use ldic_fleet::Source;

use crate::fleet::{Fleet, read, shortfall};

/// The source, and the count of its requests. `answer` is given a request's number and range, and
/// the connection ends after an answer that is shorter than it says.
fn serve(
    answer: impl Fn(usize, Range<usize>) -> Vec<u8> + Send + 'static,
) -> (Source, Arc<AtomicUsize>) {
    let (listener, requests) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicUsize::new(0)));
    let (url, count) =
        (format!("http://{}/update", listener.local_addr().unwrap()), requests.clone());
    let converse = move |mut stream: TcpStream| -> Option<()> {
        let mut lines = BufReader::new(stream.try_clone().ok()?).lines().map_while(Result::ok);
        loop {
            let head: Vec<_> = lines.by_ref().take_while(|line| !line.is_empty()).collect();
            let range = head.iter().find_map(|line| line.strip_prefix("range: bytes="))?;
            let (first, last) = range.split_once('-')?;
            let range = first.parse().ok()?..last.parse::<usize>().ok()? + 1;
            let answer = answer(count.fetch_add(1, Ordering::Relaxed), range.clone());
            stream.write_all(&answer).ok()?;
            let body = answer.windows(4).position(|window| window == b"\r\n\r\n")? + 4;
            (answer.len() - body == range.len()).then_some(())?;
        }
    };
    thread::spawn(move || listener.incoming().for_each(|stream| _ = converse(stream.unwrap())));
    (Source::url(&url).unwrap(), requests)
}

fn partial(bytes: &[u8], range: Range<usize>, tag: usize) -> Vec<u8> {
    let (size, end) = (bytes.len(), range.end.min(bytes.len()));
    if range.start >= size {
        return status(416);
    }
    let (range, last) = (range.start..end, end - 1);
    let head = format!(
        "HTTP/1.1 206 Partial\r\nContent-Range: bytes {}-{last}/{size}\r\nContent-Length: {}\r\nETag: \"{tag}\"\r\n\r\n",
        range.start,
        range.len()
    );
    [head.as_bytes(), &bytes[range]].concat()
}

fn status(code: u16) -> Vec<u8> {
    format!("HTTP/1.1 {code} X\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").into()
}

#[test]
fn ten_sites_each_fetch_their_share_in_few_requests() {
    let fleet = Fleet::mixed(1, 10, 400, 30_000);
    for (number, site) in fleet.pack("1").sites.iter().enumerate() {
        let bytes = fleet.bytes();
        let (source, requests) = serve(move |_, range| partial(&bytes, range, 0));
        assert!(
            fleet.update(number, source).bytes_read
                <= site.lacks_bytes * 103 / 100 + site.index_bytes
        );
        assert!(requests.load(Ordering::Relaxed) <= 64, "{requests:?}");
    }
}

#[test]
fn a_flaky_server_is_asked_only_for_the_rest() {
    let fleet = Fleet::lacking(2, 2, 20, 200_000);
    let (bundle, bytes) = (fleet.pack("1"), fleet.bytes());
    let (source, _) = serve(move |number, range| match number {
        2 | 7 => status(503),
        _ => partial(&bytes, range, 0).into_iter().take(50_000).collect(),
    });
    assert_eq!(fleet.update(0, source).bytes_read, bundle.sites[0].reads_bytes);
}

#[test]
fn a_second_run_fetches_only_what_the_first_did_not() {
    let fleet = Fleet::lacking(3, 1, 30, 400_000);
    let (bundle, bytes) = (fleet.pack("1"), fleet.bytes());
    let half = bytes.len() / 2;
    let (source, _) = serve(move |_, range| match range.start < half {
        true => partial(&bytes, range.start..range.end.min(half), 0),
        false => status(404),
    });
    assert!(
        fleet
            .unpack(0, source)
            .unwrap_err()
            .to_string()
            .ends_with("update: the server answers 404 Not Found")
    );
    assert_eq!(read(&fleet.folder(0)), fleet.sites[0].0);
    let bytes = fleet.bytes();
    let read = fleet.update(0, serve(move |_, range| partial(&bytes, range, 0)).0).bytes_read;
    assert!(read < bundle.bundle_bytes / 2 + 2 * bundle.index_bytes + (64 << 10));
}

#[test]
fn a_damaged_block_is_asked_for_again_and_then_named() {
    let fleet = Fleet::lacking(4, 1, 30, 100_000);
    fleet.pack("1");
    let serve_damaged = |requests: usize| {
        let (sound, mut damaged) = (fleet.bytes(), fleet.bytes());
        damaged[sound.len() - 1] ^= 1;
        serve(move |number, range| {
            partial(if number < requests { &damaged } else { &sound }, range, 0)
        })
        .0
    };
    let ranges = shortfall(fleet.unpack(0, serve_damaged(usize::MAX))).ranges;
    assert_eq!(ranges[0].end, fleet.bytes().len() as u64);
    fleet.update(0, serve_damaged(4));
}

#[test]
fn a_server_that_ignores_ranges_is_refused_by_name() {
    let fleet = Fleet::lacking(5, 1, 5, 1000);
    let (source, _) = serve(|_, _| status(200));
    let name = source.to_string();
    let error = fleet.unpack(0, source).unwrap_err().to_string();
    assert!(error.starts_with(&format!("{name}: the server ignores ranges")), "{error}");
}

#[test]
fn a_bundle_that_changes_is_refused_by_name() {
    let (fleet, other) = (Fleet::lacking(6, 1, 10, 50_000), Fleet::lacking(7, 1, 10, 50_000));
    fleet.pack("1");
    other.pack("1");
    // Whether the server tells of the change by the size, by the tag, or not at all.
    for (from, extra, tag) in (1..4).flat_map(|from| [(from, 1, 0), (from, 0, 1), (from, 0, 0)]) {
        let (first, mut second) = (fleet.bytes(), other.bytes());
        second.resize(first.len() + extra, 0);
        let (source, _) = serve(move |number, range| match number < from {
            true => partial(&first, range, 0),
            false => partial(&second, range, tag),
        });
        let (name, error) = (source.to_string(), fleet.unpack(0, source).unwrap_err());
        assert_eq!(error.to_string(), format!("{name} changed while it was being read"));
        assert_eq!(read(&fleet.folder(0)), fleet.sites[0].0);
    }
    let bytes = fleet.bytes();
    fleet.update(0, serve(move |number, range| partial(&bytes, range, number % 2)).0);
}

#[test]
fn an_address_shows_no_secret() {
    let source = Source::url("https://ann:secret@127.0.0.1:1/a b?signature=secret").unwrap();
    assert_eq!(source.to_string(), "https://127.0.0.1:1/a%20b");
    assert!(Source::url("ftp://127.0.0.1/a").is_err());
}
