//! When a server is asked again, and when it is not.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::server::{Server, answer, error, packed, small_fleet, tls, update};

#[test]
fn a_busy_server_is_left_alone_for_as_long_as_it_asks() {
    let (fleet, bundle) = packed(small_fleet());
    let dates =
        "Date: Mon, 01 Jan 2001 00:00:00 GMT\r\nRetry-After: Mon, 01 Jan 2001 00:00:01 GMT\r\n";
    let server = Server::new(move |request| match request.number {
        0 => answer(429, "Retry-After: 1\r\n", b""),
        1 => answer(503, dates, b""),
        2 => answer(503, "Retry-After: soon\r\n", b""),
        _ => request.answer_from(&bundle),
    });
    update(&fleet, &server.url());
    for pair in server.requests()[..3].windows(2) {
        assert!(pair[1].time - pair[0].time >= Duration::from_secs(1));
    }
}

#[test]
fn a_server_that_asks_for_a_long_pause_is_given_up() {
    let server = Server::new(|_| answer(503, "Retry-After: 3600\r\n", b""));
    let error = error(&small_fleet(), &server.url());
    assert!(error.ends_with("answers 503 Service Unavailable, and asks to wait 3600 s"), "{error}");
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn an_untrusted_certificate_is_not_tried_twice() {
    static CONNECTIONS: AtomicUsize = AtomicUsize::new(0);
    let counted = |stream| {
        CONNECTIONS.fetch_add(1, Ordering::Relaxed);
        tls(stream)
    };
    let url = format!("https://{}/update", Server::greeting(counted, |_| Vec::new()).address);
    let error = error(&small_fleet(), &url);
    assert!(error.starts_with(&format!("{url}: the certificate is not trusted")), "{error}");
    assert_eq!(CONNECTIONS.load(Ordering::Relaxed), 1);
}
