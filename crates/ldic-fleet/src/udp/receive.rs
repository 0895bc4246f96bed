//! Choosing, among the sessions that are heard, the bundle that a site is to take.
//!
//! A site waits for no session before it has a header that it trusts. Meanwhile all are kept in
//! memory, so a stranger's costs it neither time nor a packet of its own server's.

use std::net::SocketAddr;
use std::sync::MutexGuard;
use std::thread;
use std::time::{Duration, Instant};

use super::ear::Ear;
use super::memory::{Fate, Memory, Session};
use super::transport::{Broadcast, Repair};
use super::{TICK, session_of, socket};
use crate::bundle::header::PREAMBLE;
use crate::error::{Context, Result};
use crate::work::lock;
use crate::{Error, Hash, PublicKey, Source, Unpacked, Update, Work, bundle};

/// How long a session is left alone after the disk, or the copy that should vouch for it, has failed.
const REST: Duration = Duration::from_secs(30);

/// Where to listen, and for which bundles.
#[non_exhaustive]
pub struct Listening {
    /// A multicast group, or an address of this host.
    pub address: SocketAddr,
    /// The name or an address of the interface for a multicast. By default the system chooses.
    pub interface: Option<String>,
    /// How long a silence ends the wait. It is a minute by default.
    pub timeout: Duration,
    /// Where the same bundle is, for whatever the broadcast does not bring. Without keys or a hash,
    /// a copy in a file or behind HTTPS also says which bundle to take.
    pub repair: Option<Repair>,
    /// The keys of which one must have signed a bundle, if there are any.
    pub trusted: Vec<PublicKey>,
    /// The hash of the only bundle to take.
    pub expected: Option<Hash>,
    /// Whether to take anyone's bundle, where none of the above tells whose it is.
    pub takes_unsigned: bool,
}

impl Listening {
    /// At this address, with the defaults. It has yet to be told what to trust.
    pub fn new(address: SocketAddr) -> Self {
        Self {
            address,
            interface: None,
            timeout: Duration::from_secs(60),
            repair: None,
            trusted: Vec::new(),
            expected: None,
            takes_unsigned: false,
        }
    }

    /// Starts to listen, unless nothing says which bundles to take.
    pub fn start(mut self) -> Result<Receiver> {
        let copy = self.repair.as_ref().map(|open| open()).transpose()?;
        if self.needs_voucher() && !copy.is_some_and(|copy| copy.is_authentic()) {
            return Err(Error::Input(
                "anyone could send a bundle: give --trust, --expect, a --repair file or HTTPS URL, or else --unsigned".into(),
            ));
        }
        let started = socket::listening(self.address, self.interface.as_deref())
            .and_then(|socket| Ok((socket.local_addr()?, Ear::new(socket)?)));
        let ear;
        (self.address, ear) = started.cannot("listen at", self.address)?;
        Ok(Receiver { listening: self, ear })
    }

    fn needs_voucher(&self) -> bool {
        self.trusted.is_empty() && self.expected.is_none() && !self.takes_unsigned
    }
}

/// A site that listens, from when it is made until it is dropped.
pub struct Receiver {
    listening: Listening,
    ear: Ear,
}

impl Receiver {
    /// Its address, with the port that the system chose for 0.
    pub fn address(&self) -> SocketAddr {
        self.listening.address
    }

    /// Waits for a bundle that is trusted, and runs the update with it. It can be called again for
    /// the next, and takes none twice.
    ///
    /// Other bundles are passed over with a warning. After a silence it tries the copy for repairs,
    /// and else gives the reason why a trusted bundle failed, or [`Error::Silence`].
    pub fn update(&mut self, update: &Update, work: &Work) -> Result<Unpacked> {
        let (mut hopeful, mut failure, mut headless) = (Instant::now(), None::<Error>, None);
        let mut is_last = false;
        while !is_last {
            let is_silent = hopeful.elapsed() >= self.listening.timeout;
            let hash = match self.news() {
                // A stranger who never pauses must not put off the end.
                Some((id, heard, is_new)) if !is_silent || !self.is_doubted(id) => {
                    let hash = self.look(id, is_new, work);
                    if hash.is_none() && !self.is_doubted(id) {
                        (hopeful, headless) = (hopeful.max(heard), Some(id));
                    }
                    hash
                }
                _ if is_silent => {
                    is_last = true;
                    self.published(work)
                }
                _ => None,
            };
            match hash.and_then(|hash| Some((hash, self.take(hash, update, work)?))) {
                Some((hash, Err(error))) if !self.ends_wait(&error) => {
                    work.warn(format!("passed over the bundle {hash:.12}: {error}"));
                    failure = failure
                        .filter(|earlier| earlier.is_damage() && !error.is_damage())
                        .or(Some(error));
                }
                Some((_, outcome)) => return outcome,
                None => thread::sleep(TICK),
            }
        }
        let header = Error::Damaged(format!("{}: the header", self.name()), 0..PREAMBLE);
        let header = headless.filter(|&id| !self.is_doubted(id)).map(|_| header);
        Err(failure.or(header).unwrap_or(Error::Silence(self.address())))
    }

    fn name(&self) -> String {
        format!("the broadcast at {}", self.address())
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        lock(&self.ear.memory)
    }

    fn with<T>(&self, id: u64, act: impl FnOnce(&mut Session) -> T) -> Option<T> {
        self.memory().sessions.get_mut(&id).map(act)
    }

    fn is_doubted(&self, id: u64) -> bool {
        self.with(id, |session| session.is_doubted).unwrap_or(true)
    }

    /// The session whose turn it is for a look, when it was heard, and whether the look is its first.
    fn news(&self) -> Option<(u64, Instant, bool)> {
        let mut memory = self.memory();
        let news =
            memory.sessions.iter_mut().filter(|(_, session)| Some(session.heard) > session.due);
        let (&id, session) =
            news.min_by_key(|(_, session)| (session.is_doubted, session.due, session.heard))?;
        Some((id, session.heard, session.due.replace(session.heard).is_none()))
    }

    fn source(&self, broadcast: Broadcast) -> Source {
        Source::new(self.name(), broadcast).trusting(self.listening.trusted.clone())
    }

    /// The hash of the copy for repairs, if there is one and it answers.
    fn published(&self, work: &Work) -> Option<Hash> {
        let preamble = self.listening.repair.as_ref()?().and_then(|mut copy| copy.preamble());
        preamble.map(|preamble| preamble.hash).map_err(|error| work.warn(error.to_string())).ok()
    }

    /// The hash of a session's bundle, if it is one to take. A stranger's draws one warning.
    fn look(&self, id: u64, is_new: bool, work: &Work) -> Option<Hash> {
        self.judge(id, is_new, work).unwrap_or_else(|reason| {
            if self.with(id, |session| std::mem::replace(&mut session.is_doubted, true))
                == Some(false)
            {
                work.warn(format!("passed over the bundle {id:012x}: {reason}"));
            }
            None
        })
    }

    /// Judges by what has come, or else by the copy for repairs. `None` is too early to tell.
    fn judge(&self, id: u64, is_new: bool, work: &Work) -> Result<Option<Hash>> {
        let is_own = |hash: &Hash| session_of(*hash) == id;
        let published = || self.published(work).filter(is_own);
        let refusal = |which| Error::Refused(format!("{} is not the bundle {which}", self.name()));
        if let Some(hash) = self.listening.expected {
            return is_own(&hash).then_some(Some(hash)).ok_or_else(|| refusal("that is expected"));
        } else if self.listening.needs_voucher() {
            return published().map(Some).ok_or_else(|| {
                self.with(id, |session| session.due = Some(Instant::now() + REST));
                refusal("that --repair has")
            });
        }
        let mut source = self.source(Broadcast::new(self.ear.memory.clone(), id));
        match bundle::open(&mut source).inspect_err(|_| source.forget()) {
            Err(Error::Damaged(..)) => Ok(is_new.then(published).flatten()),
            header => Ok(Some(header?.hash())),
        }
    }

    /// Runs the update, unless the bundle is of no interest, and notes whether to try it again.
    fn take(&self, hash: Hash, update: &Update, work: &Work) -> Option<Result<Unpacked>> {
        let (id, Listening { timeout, repair, expected, .. }) = (session_of(hash), &self.listening);
        if self.memory().is_settled(id) || expected.is_some_and(|expected| expected != hash) {
            return None;
        }
        self.with(id, |session| session.is_doubted = false);
        let mut broadcast = Broadcast::new(self.ear.memory.clone(), id);
        broadcast.timeout = *timeout;
        broadcast.repair = repair.clone().map(|repair| (repair, work.clone()));
        let source = self.source(broadcast).expecting(hash);
        let outcome = source.and_then(|mut source| update.run(&mut source, work));
        let now = Instant::now();
        match &outcome {
            Ok(done) => {
                if done.has_changed() && !update.is_dry_run {
                    self.memory().reconsider();
                }
                self.memory().settle(id, Fate::Taken);
            }
            Err(Error::Io(..)) => _ = self.with(id, |session| session.due = Some(now + REST)),
            // What came before the silence that ended this try is no reason for another.
            Err(error) if error.is_damage() => {
                _ = self
                    .with(id, |session| session.due = session.due.max(now.checked_sub(*timeout)))
            }
            Err(_) => self.memory().settle(id, Fate::Refused),
        }
        Some(outcome)
    }

    /// Whether the caller should hear of a failure at once: no other bundle would fare better, or
    /// the folder has changed.
    fn ends_wait(&self, error: &Error) -> bool {
        self.listening.expected.is_some()
            || matches!(error, Error::Io(..))
            || matches!(error, Error::Incomplete(shortfall) if shortfall.done.has_changed())
    }
}
