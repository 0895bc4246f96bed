//! Ranges from an ordinary static web server.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use itertools::Itertools;
use ureq::Agent;
use ureq::http::{Response, StatusCode, Uri, header};
use ureq::tls::{RootCerts, TlsConfig};

use super::{CHANGED, PIECE, Sink, Transport};
use crate::Error;
use crate::bundle::header::PREAMBLE;
use crate::error::Result;
use crate::ranges::{length, overlaps};

/// Past this many ranges, the smallest gaps are fetched too, up to one byte in so many.
const FEW_RANGES: usize = 56;
const BRIDGED: u64 = 50;

/// The milliseconds after each attempt in a row that brought nothing. Then the server is given up.
const PAUSES: [u64; 6] = [100, 200, 500, 1000, 2000, 4000];

/// A server that is silent for this long is asked again.
const PATIENCE: Duration = Duration::from_secs(20);

const BUSY: [StatusCode; 2] = [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS];

pub(super) struct Server {
    agent: Agent,
    uri: Uri,
    pub(super) name: String,
    /// The first bytes of the bundle, which hold its hash.
    preamble: Vec<u8>,
    /// Its size, and what the server last said of its version.
    size: Option<u64>,
    version: Option<String>,
    bytes_read: u64,
}

enum Failure {
    /// Asking again may help.
    Passing(io::Error),
    Final(Error),
}

impl Server {
    pub(super) fn new(url: &str) -> Result<Self> {
        let invalid = || Error::Input(format!("{url} is not an HTTP or HTTPS address"));
        let uri: Uri = url.replace(' ', "%20").parse().map_err(|_| invalid())?;
        let (Some(scheme @ ("http" | "https")), Some(host)) = (uri.scheme_str(), uri.authority())
        else {
            return Err(invalid());
        };
        // Passwords and signatures stay out of messages.
        let name =
            format!("{scheme}://{}{}", host.as_str().rsplit('@').take(1).join(""), uri.path());
        #[allow(deprecated, reason = "the other provider takes minutes to build, and more tools")]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("ldic/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(PATIENCE));
        let (agent, preamble) = (config.build().new_agent(), Vec::new());
        Ok(Self { agent, uri, name, preamble, size: None, version: None, bytes_read: 0 })
    }

    /// Gets a range, going on from where each broken attempt ended.
    fn get(&mut self, mut range: Range<u64>, sink: &mut Sink) -> Result<()> {
        let mut pauses = PAUSES.iter();
        while range.start < range.end.min(self.size.unwrap_or(u64::MAX)) {
            let start = range.start;
            let cause = match self.attempt(&mut range, sink) {
                Err(Failure::Final(error)) => return Err(error),
                _ if range.start > start => {
                    pauses = PAUSES.iter();
                    continue;
                }
                Ok(()) => continue,
                Err(Failure::Passing(cause)) => cause,
            };
            let given_up = || Error::Io(format!("cannot fetch {}", self.name), cause);
            thread::sleep(Duration::from_millis(*pauses.next().ok_or_else(given_up)?));
        }
        Ok(())
    }

    /// One request. It moves the start of the range past what came, or else it fails or learns that
    /// the bundle ends before the range.
    fn attempt(&mut self, range: &mut Range<u64>, sink: &mut Sink) -> Result<(), Failure> {
        let request = self.agent.get(&self.uri).header(header::ACCEPT_ENCODING, "identity");
        let request =
            request.header(header::RANGE, format!("bytes={}-{}", range.start, range.end - 1));
        let response = request.call().map_err(|error| Failure::Passing(error.into_io()))?;
        let (end, size) = self.content_range(&response, range)?;
        if self.size.replace(size).is_some_and(|earlier| earlier != size) {
            return Err(Failure::Final(self.changed()));
        }
        let tag = text_of(&response, header::ETAG).or(text_of(&response, header::LAST_MODIFIED));
        let version = tag.map(String::from);
        let (mut body, mut buffer) = (response.into_body().into_reader(), vec![0; PIECE]);
        while range.start < end {
            let room = (end - range.start).min(PIECE as u64) as usize;
            let count = body.read(&mut buffer[..room]).map_err(Failure::Passing)?;
            if count == 0 {
                return Err(Failure::Passing(io::ErrorKind::UnexpectedEof.into()));
            }
            self.bytes_read += count as u64;
            sink(range.start, &buffer[..count]).map_err(Failure::Final)?;
            range.start += count as u64;
        }
        // Only a body that is read to its end leaves the connection open for the next request.
        let _ = body.read(&mut [0]);
        drop(body);
        self.check_version(version).map_err(Failure::Final)
    }

    /// Where the bytes of a response end, and the size of the whole bundle.
    fn content_range<T>(
        &self,
        response: &Response<T>,
        asked: &Range<u64>,
    ) -> Result<(u64, u64), Failure> {
        let refused =
            |what: &str| Failure::Final(Error::Input(format!("{}: the server {what}", self.name)));
        let text =
            text_of(response, header::CONTENT_RANGE).and_then(|own| own.strip_prefix("bytes "));
        let numbers = text.iter().flat_map(|text| text.split(['-', '/']));
        let numbers = numbers.filter_map(|number| number.parse::<u64>().ok()).collect_vec();
        match (response.status(), &numbers[..]) {
            (StatusCode::PARTIAL_CONTENT, &[first, last, size])
                if first == asked.start && asked.contains(&last) && last < size =>
            {
                Ok((last + 1, size))
            }
            (StatusCode::RANGE_NOT_SATISFIABLE, _) => Ok((0, asked.start)),
            (StatusCode::PARTIAL_CONTENT, _) => {
                Err(refused("sent another range than was asked for"))
            }
            (StatusCode::OK, _) => Err(refused(
                "ignores ranges: use one that honours them, or download the bundle and unpack the file",
            )),
            (status, _) if status.is_server_error() || BUSY.contains(&status) => {
                Err(Failure::Passing(io::Error::other(format!("the server answers {status}"))))
            }
            (status, _) => Err(refused(&format!("answers {status}"))),
        }
    }

    /// Mirrors may tag one bundle differently, so after a new tag the preamble decides.
    fn check_version(&mut self, version: Option<String>) -> Result<()> {
        let earlier = std::mem::replace(&mut self.version, version);
        if earlier == self.version || self.preamble.is_empty() {
            return Ok(());
        }
        let first = std::mem::take(&mut self.preamble);
        self.read_preamble()?;
        if self.preamble == first { Ok(()) } else { Err(self.changed()) }
    }

    fn changed(&self) -> Error {
        Error::Refused(format!("{} {CHANGED}", self.name))
    }

    fn read_preamble(&mut self) -> Result<()> {
        let mut preamble = Vec::new();
        self.preamble.clear();
        self.get(0..PREAMBLE, &mut |_, bytes| {
            preamble.extend(bytes);
            Ok(())
        })?;
        self.preamble = preamble;
        Ok(())
    }
}

impl Transport for Server {
    fn fetch(&mut self, ranges: &[Range<u64>], sink: &mut Sink) -> Result<()> {
        if ranges.first() == Some(&(0..PREAMBLE)) && ranges.len() == 1 {
            self.read_preamble()?;
            return sink(0, &self.preamble);
        }
        let mut wanted = |offset: u64, bytes: &[u8]| {
            overlaps(ranges, offset..offset + bytes.len() as u64).try_for_each(|own| {
                sink(own.start, &bytes[(own.start - offset) as usize..(own.end - offset) as usize])
            })
        };
        bridged(ranges).into_iter().try_for_each(|range| self.get(range, &mut wanted))
    }

    fn bytes_read(&self) -> u64 {
        self.bytes_read
    }
}

fn text_of<T>(response: &Response<T>, name: header::HeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok()
}

/// The ranges to ask for: where they are many, a few bytes more cost less than a request.
fn bridged(ranges: &[Range<u64>]) -> Vec<Range<u64>> {
    let mut allowance = ranges.iter().map(length).sum::<u64>() / BRIDGED;
    let gaps = ranges.iter().tuple_windows().map(|(a, b)| a.end..b.start).sorted_by_key(length);
    let affordable = gaps.take(ranges.len().saturating_sub(FEW_RANGES)).map_while(|gap| {
        allowance = allowance.checked_sub(length(&gap))?;
        Some(gap)
    });
    crate::ranges::merged(affordable.chain(ranges.iter().cloned()))
}
