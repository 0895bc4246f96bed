use std::fmt;
use std::sync::{Arc, OnceLock};

use ldic_core::{Rational, Whole};
use serde::{Deserialize, Serialize};

use crate::{Message, Receiver, vertex_set};

/// The most receivers that a problem may have.
pub const MAX_RECEIVERS: usize = 10_000;

/// The most messages that a problem may have.
pub const MAX_MESSAGES: usize = 1_000_000;

/// The most pairs of a receiver and a message that it knows or wants.
pub const MAX_ARCS: usize = 10_000_000;

/// An index coding problem: messages, and receivers that each want some and know some.
///
/// Cloning is cheap. Sizes take part in equality; labels name the messages for display and do not.
/// The `Display` form is bar notation with numbers and without sizes, such as `(1|2),(2|-)`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Problem {
    messages: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    sizes: Option<Arc<[Rational]>>,
    receivers: Arc<[Demand]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Arc<[String]>>,
    #[serde(skip)]
    totals: Arc<OnceLock<Totals>>,
}

/// Sums that take a pass over all wants, and so are worked out once.
#[derive(Debug)]
struct Totals {
    wanted: Vec<Rational>,
    uncoded: Rational,
}

/// What one receiver wants and what it knows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Demand {
    wants: Vec<Message>,
    knows: Vec<Message>,
}

/// Why a problem is malformed, or has no digraph.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// There is no receiver.
    #[error("the problem has no receivers")]
    Empty,
    /// The problem is past [`MAX_RECEIVERS`], [`MAX_MESSAGES`] or [`MAX_ARCS`].
    #[error("the problem has {count} {things}, but the limit is {limit}")]
    TooLarge {
        /// What there are too many of.
        things: &'static str,
        /// How many there are.
        count: usize,
        /// How many are allowed.
        limit: usize,
    },
    /// The same, where counting stopped at the limit.
    #[error("the problem has more {things} than the limit of {limit}")]
    TooMany {
        /// What there are too many of.
        things: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// The text of a family, or bar notation, is at fault.
    #[error("{0}")]
    Notation(String),
    /// Every receiver was left out.
    #[error("no receiver wants anything, so there is nothing to send")]
    NothingWanted,
    /// A receiver wants nothing.
    #[error("receiver {0} wants no message")]
    WantsNothing(Receiver),
    /// A receiver names a message that does not exist.
    #[error("receiver {receiver} {verb} message {message}, but there are {messages} messages")]
    NoSuchMessage {
        /// The receiver.
        receiver: Receiver,
        /// "wants" or "knows".
        verb: &'static str,
        /// The message.
        message: Message,
        /// The number of messages.
        messages: usize,
    },
    /// An arc starts at a vertex that does not exist.
    #[error("there is no receiver {0}")]
    NoSuchReceiver(Receiver),
    /// A receiver already knows a message that it wants.
    #[error("receiver {0} knows message {1}, which it wants")]
    KnowsWanted(Receiver, Message),
    /// The labels are not one for each message.
    #[error("there are {0} labels for {1} messages")]
    Labels(usize, usize),
    /// The problem is a general one.
    #[error("this needs a problem in which receiver i wants exactly message i, but {0}")]
    NoDigraph(String),
    /// The sizes are not one for each message.
    #[error("there are {0} sizes for {1} messages")]
    Sizes(usize, usize),
    /// A message's size is negative, or no number.
    #[error("the size of message {0}: {1}")]
    Size(Message, String),
    /// The sizes are past [`Rational::MAX_COMMON_DIGITS`].
    #[error(
        "a size or the sizes' common denominator has more than {} digits: round them",
        Rational::MAX_COMMON_DIGITS
    )]
    SizeDigits,
}

impl Demand {
    /// A receiver that wants and knows these messages. Order and repeats do not matter.
    pub fn new(
        wants: impl IntoIterator<Item = Message>,
        knows: impl IntoIterator<Item = Message>,
    ) -> Self {
        Self { wants: wants.into_iter().collect(), knows: knows.into_iter().collect() }.sorted()
    }

    fn sorted(mut self) -> Self {
        for list in [&mut self.wants, &mut self.knows] {
            list.sort_unstable();
            list.dedup();
        }
        self
    }

    /// The wanted messages, in increasing order.
    pub fn wants(&self) -> &[Message] {
        &self.wants
    }

    /// The side information, in increasing order.
    pub fn knows(&self) -> &[Message] {
        &self.knows
    }

    /// Whether the receiver knows this message.
    pub fn holds(&self, message: Message) -> bool {
        self.knows.binary_search(&message).is_ok()
    }

    fn check(&self, receiver: Receiver, messages: usize) -> Result<(), ProblemError> {
        for (verb, list) in [("wants", &self.wants), ("knows", &self.knows)] {
            if let Some(&message) = list.last().filter(|last| last.index() >= messages) {
                return Err(ProblemError::NoSuchMessage { receiver, verb, message, messages });
            }
        }
        match self.wants.iter().find(|&&wanted| self.holds(wanted)) {
            Some(&message) => Err(ProblemError::KnowsWanted(receiver, message)),
            None if self.wants.is_empty() => Err(ProblemError::WantsNothing(receiver)),
            None => Ok(()),
        }
    }
}

/// Refuses a count of some things that is past its limit.
pub fn within_limit(things: &'static str, count: usize, limit: usize) -> Result<(), ProblemError> {
    if count > limit { Err(ProblemError::TooLarge { things, count, limit }) } else { Ok(()) }
}

impl Problem {
    /// The problem with this many messages and these receivers.
    pub fn new(messages: usize, receivers: Vec<Demand>) -> Result<Self, ProblemError> {
        if receivers.is_empty() {
            return Err(ProblemError::Empty);
        }
        within_limit("receivers", receivers.len(), MAX_RECEIVERS)?;
        within_limit("messages", messages, MAX_MESSAGES)?;
        let arcs = receivers.iter().map(|demand| demand.wants.len() + demand.knows.len()).sum();
        within_limit("wanted and known messages", arcs, MAX_ARCS)?;
        for (index, demand) in receivers.iter().enumerate() {
            demand.check(Receiver::new(index), messages)?;
        }
        Ok(Self::unchecked(messages, receivers))
    }

    pub(crate) fn unchecked(messages: usize, receivers: Vec<Demand>) -> Self {
        Self {
            messages,
            sizes: None,
            receivers: receivers.into(),
            labels: None,
            totals: Arc::default(),
        }
    }

    /// The same problem with a name for each message. The names `1..N` are the default.
    pub fn with_labels(mut self, labels: Vec<String>) -> Result<Self, ProblemError> {
        if labels.len() != self.messages {
            return Err(ProblemError::Labels(labels.len(), self.messages));
        }
        let plain = labels.iter().zip(1..).all(|(label, number)| *label == number.to_string());
        self.labels = (!plain).then(|| labels.into());
        Ok(self)
    }

    /// The user's names for the messages, unless they are `1..N`.
    pub fn labels(&self) -> Option<&[String]> {
        self.labels.as_deref()
    }

    /// The same problem with a size for each message, in a unit of the user's choice. Sizes that are
    /// all 1 are the same as none.
    pub fn with_sizes(
        self,
        sizes: impl IntoIterator<Item: Into<Rational>>,
    ) -> Result<Self, ProblemError> {
        let sizes: Vec<Rational> = sizes.into_iter().map(Into::into).collect();
        if let Some(index) = sizes.iter().position(Rational::is_negative) {
            let cause = format!("{} is negative, but a size is at least 0", sizes[index]);
            return Err(ProblemError::Size(Message::new(index), cause));
        } else if sizes.len() != self.messages {
            return Err(ProblemError::Sizes(sizes.len(), self.messages));
        } else if !Rational::are_summable(&sizes) {
            return Err(ProblemError::SizeDigits);
        }
        Ok(self.with_unchecked_sizes(sizes))
    }

    /// The same with sizes such as `4/3` or `1.5`.
    pub fn with_spelt_sizes(
        self,
        sizes: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProblemError> {
        let mut numbers = Vec::<Rational>::new();
        for (message, size) in (0..).map(Message::new).zip(sizes) {
            numbers.push(
                size.as_ref()
                    .parse()
                    .map_err(|error| ProblemError::Size(message, format!("{error}")))?,
            );
        }
        self.with_sizes(numbers)
    }

    pub(crate) fn with_unchecked_sizes(self, sizes: Vec<Rational>) -> Self {
        let sizes = sizes.iter().any(|size| *size != Rational::ONE).then(|| sizes.into());
        Self { sizes, totals: Arc::default(), ..self }
    }

    /// The size of each message, unless they are all 1.
    pub fn sizes(&self) -> Option<&[Rational]> {
        self.sizes.as_deref()
    }

    /// The size of one message.
    pub fn size(&self, message: Message) -> &Rational {
        static ONE: Rational = Rational::ONE;
        self.sizes().map_or(&ONE, |sizes| &sizes[message.index()])
    }

    /// The total size of these messages.
    pub fn size_of(&self, messages: &[Message]) -> Rational {
        match self.sizes() {
            Some(sizes) => messages.iter().map(|message| &sizes[message.index()]).sum(),
            None => Rational::from(messages.len() as u64),
        }
    }

    /// For each receiver, the total size of what it wants.
    pub fn wanted_sizes(&self) -> &[Rational] {
        &self.totals().wanted
    }

    /// The most that one receiver wants. No broadcast is shorter.
    pub fn largest_demand(&self) -> Rational {
        self.wanted_sizes().iter().max().cloned().unwrap_or_default()
    }

    /// The total size of the messages that someone wants: the rate without coding.
    pub fn uncoded_size(&self) -> Rational {
        self.totals().uncoded.clone()
    }

    fn totals(&self) -> &Totals {
        self.totals.get_or_init(|| {
            let wants = self.receivers.iter().flat_map(Demand::wants);
            let any = vertex_set(self.messages, wants.map(|message| message.index()));
            Totals {
                wanted: self.receivers.iter().map(|demand| self.size_of(&demand.wants)).collect(),
                uncoded: any.ones().map(|message| self.size(Message::new(message))).sum(),
            }
        })
    }

    /// The number of messages.
    pub fn message_count(&self) -> usize {
        self.messages
    }

    /// The number of receivers.
    pub fn receiver_count(&self) -> usize {
        self.receivers.len()
    }

    /// The number of pairs of a receiver and a message that it wants.
    pub fn want_count(&self) -> usize {
        self.receivers.iter().map(|demand| demand.wants.len()).sum()
    }

    /// What each receiver wants and knows, in order.
    pub fn demands(&self) -> &[Demand] {
        &self.receivers
    }

    /// Each receiver with what it wants and knows.
    pub fn receivers(&self) -> impl ExactSizeIterator<Item = (Receiver, &Demand)> {
        self.receivers.iter().enumerate().map(|(index, demand)| (Receiver::new(index), demand))
    }

    /// Checks that receiver `i` wants exactly message `i` and that there are no sizes, as
    /// [`digraph`](Self::digraph) needs.
    pub fn check_unicast(&self) -> Result<(), ProblemError> {
        let strays = |(receiver, demand): &(Receiver, &Demand)| {
            demand.wants != [Message::new(receiver.index())]
        };
        let reason = match self.receivers().find(strays) {
            Some((receiver, demand)) => {
                let (named, rest) = demand.wants.split_at(demand.wants.len().min(20));
                let more = if rest.is_empty() { "" } else { ",…" };
                format!("receiver {receiver} wants {}{more}", List(named))
            }
            None if self.messages != self.receivers.len() => {
                format!("nobody wants message {}", self.messages)
            }
            None if self.sizes.is_some() => "the messages have sizes other than 1".into(),
            None => return Ok(()),
        };
        Err(ProblemError::NoDigraph(reason))
    }
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        fn same<T: PartialEq>(a: &[T], b: &[T]) -> bool {
            std::ptr::eq(a, b) || a == b
        }

        self.messages == other.messages
            && same(self.sizes().unwrap_or_default(), other.sizes().unwrap_or_default())
            && same(&self.receivers, &other.receivers)
    }
}

impl Eq for Problem {}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, demand) in self.receivers.iter().enumerate() {
            let separator = if index == 0 { "" } else { "," };
            write!(f, "{separator}({}|{})", List(&demand.wants), List(&demand.knows))?;
        }
        Ok(())
    }
}

struct List<'a>(&'a [Message]);

impl fmt::Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return f.write_str("-") };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|message| write!(f, ",{message}"))
    }
}

#[derive(Deserialize)]
struct Unchecked {
    messages: Whole<usize>,
    sizes: Option<Vec<serde_json::Value>>,
    receivers: Vec<Demand>,
    labels: Option<Vec<String>>,
}

impl TryFrom<Unchecked> for Problem {
    type Error = ProblemError;

    fn try_from(raw: Unchecked) -> Result<Self, ProblemError> {
        let mut problem =
            Self::new(raw.messages.0, raw.receivers.into_iter().map(Demand::sorted).collect())?;
        if let Some(sizes) = raw.sizes {
            let spelt =
                |size: serde_json::Value| size.as_str().map_or(size.to_string(), Into::into);
            problem = problem.with_spelt_sizes(sizes.into_iter().map(spelt))?;
        }
        match raw.labels {
            Some(labels) => problem.with_labels(labels),
            None => Ok(problem),
        }
    }
}
