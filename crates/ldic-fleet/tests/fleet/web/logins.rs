//! Logins and signatures reach the server that they are for, and no other server or message.

use ldic_fleet::Source;

use super::server::{Server, answer, error, packed, plain, redirect, small_fleet, update};

#[test]
fn a_login_is_decoded() {
    let (fleet, bundle) = packed(small_fleet());
    for (login, expected) in [
        ("a%40b:p%3A%2F+@", Some("Basic YUBiOnA6Lys=")),
        ("ann:%E9@", Some("Basic YW5uOuk=")),
        ("token@", Some("Basic dG9rZW46")),
        ("", None),
    ] {
        let server = Server::of(&bundle, plain);
        update(&fleet, &format!("http://{login}{}/update", server.address));
        server.check_field("authorization", expected);
    }
}

#[test]
fn a_login_follows_redirects_only_within_its_server() {
    let (fleet, bundle) = packed(small_fleet());
    for (login, expected) in [("", None), ("c:d@", Some("Basic Yzpk"))] {
        let bundle = bundle.clone();
        let other = Server::new(move |request| match request.target() {
            "/first" => redirect("second"),
            _ => request.answer_from(&bundle),
        });
        let elsewhere = format!("http://{login}{}/first", other.address);
        let server = Server::new(move |request| match request.target() {
            "/update?signature" => redirect("relative"),
            "/relative" => {
                redirect(&format!("http://{}/absolute", request.header("host").unwrap()))
            }
            _ => redirect(&elsewhere),
        });
        update(&fleet, &format!("http://a:b@{}/update?signature", server.address));
        server.check_field("authorization", Some("Basic YTpi"));
        other.check_field("authorization", expected);
        other.check_field("referer", None);
    }
}

#[test]
fn a_malformed_url_shows_no_secret() {
    let fleet = small_fleet();
    for (url, fault) in [
        ("http://ann:secret@127.0.0.1:port/a?secret", "invalid port number"),
        ("http://ann:secret/secret@127.0.0.1/a", "invalid port number"),
        ("http://ann:secret@[::1/a?secret", "invalid IPv6 address"),
        ("http://ann:secret@/a?secret", "empty host"),
        ("ftp://ann:secret@127.0.0.1/a", "it starts with neither http:// nor https://"),
        ("secret:secret@127.0.0.1/a", "it starts with neither http:// nor https://"),
    ] {
        assert_eq!(error(&fleet, url), format!("the bundle's URL cannot be used: {fault}"));
    }
}

#[test]
fn a_name_shows_no_password_that_was_taken_for_something_else() {
    for (url, name) in [
        ("http://ann:12/secret@127.0.0.1/a", "http://..."),
        ("http://ann:12#secret@127.0.0.1/a", "http://..."),
        ("http://ann:se@cr/et@127.0.0.1/a", "http://..."),
        ("http://ann:se@cret@127.0.0.1/a#secret", "http://127.0.0.1/a"),
        ("HTTP://127.0.0.1/maps@2/a?to=ann@home&secret", "http://127.0.0.1/maps@2/a"),
    ] {
        assert_eq!(Source::url(url).unwrap().to_string(), name);
    }
}

#[test]
fn a_redirect_that_fails_shows_no_secret() {
    let (fleet, other) = (small_fleet(), Server::new(|_| answer(403, "", b"")).address);
    let unusable = "the server redirects to a URL that cannot be used";
    for (location, cause) in [
        (
            format!("http://ann:secret@{other}/secret?secret"),
            format!("after a redirect to http://{other}, the server answers 403 Forbidden"),
        ),
        (
            "http://ann:secret@127.0.0.1:port/?secret".into(),
            format!("{unusable}: invalid port number"),
        ),
        ("?secret".into(), "the server redirects more than 10 times".into()),
    ] {
        let url = Server::new(move |_| redirect(&location)).url();
        assert_eq!(error(&fleet, &format!("{url}?secret")), format!("{url}: {cause}"));
    }
}
