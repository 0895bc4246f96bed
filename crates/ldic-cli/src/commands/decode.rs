use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ldic_code::{Code, Symbol};
use ldic_codec::{Decoder, Error};
use ldic_graph::{Message, Problem, Receiver};
use ldic_render::counted;
use serde::Serialize;

use crate::broadcast::{self, Paths};
use crate::message_files;
use crate::session::Session;

/// Recover a receiver's message, reading only its share of a broadcast file
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ldic decode broadcast.ldic --receiver 1 --have 2=b.bin -o a.bin"
)]
pub(crate) struct Decode {
    /// A file that `ldic encode` wrote
    broadcast: PathBuf,
    /// The receiver to decode for, from 1
    #[arg(long, value_name = "I", value_parser = position)]
    receiver: usize,
    /// Side information: message J is in FILE. Files that the decoder does not use are not opened
    #[arg(long, value_name = "J=FILE", value_parser = side_information, num_args = 1..)]
    have: Vec<(Message, PathBuf)>,
    /// The message to recover, if the receiver wants several
    #[arg(long, value_name = "J", value_parser = position)]
    want: Option<usize>,
    /// The file to write the message to
    #[arg(short, long)]
    output: PathBuf,
}

fn position(text: &str) -> Result<usize> {
    let position = text.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
    Ok(position.context("expected a number from 1")? as usize)
}

fn side_information(text: &str) -> Result<(Message, PathBuf)> {
    let halves = text.split_once('=').filter(|halves| !halves.1.is_empty());
    let (number, path) = halves.context("expected J=FILE, such as 2=b.bin")?;
    Ok((Message::new(position(number)?), path.into()))
}

#[derive(Serialize)]
struct Report<'a> {
    format: &'static str,
    version: u32,
    receiver: Receiver,
    message: Message,
    message_bytes: u64,
    bytes_read: u64,
    broadcast_bytes: u64,
    symbols: &'a [Symbol],
    side_information: &'a [Message],
}

impl Decode {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let inputs = self.have.iter().map(|given| &given.1).chain([&self.broadcast]);
        let inputs: Vec<_> = inputs.map(PathBuf::as_path).collect();
        let output = session.output_beside_json(&self.output, &inputs)?;
        let file = broadcast::open(&self.broadcast)?;
        let (layout, receiver) = (file.layout(), Receiver::new(self.receiver));
        let message = self.wanted(layout.code().problem(), receiver)?;
        let decoder = Decoder::new(layout, receiver, message)
            .map_err(|error| broadcast::about(&self.broadcast, &error))?;
        let messages = self.used(layout.code().problem(), receiver, &decoder)?;
        let paths = Paths { broadcast: &self.broadcast, messages: &messages, output: &self.output };
        let known = message_files::open_all(&messages)?;
        output.write_at_offsets(|output| {
            file.decode(&decoder, &known, output, broadcast::threads(session))
                .map_err(|error| paths.blame(error))
        })?;
        let report = Report {
            format: "ldic-decode",
            version: 1,
            receiver,
            message,
            message_bytes: layout.message_lengths()[message.index()],
            bytes_read: file.bytes_read(),
            broadcast_bytes: file.size(),
            symbols: decoder.symbols(),
            side_information: decoder.side_information(),
        };
        session.print(&report, || report.text(&self.output))
    }

    fn wanted(&self, problem: &Problem, receiver: Receiver) -> Result<Message> {
        let demand = problem.demands().get(receiver.index());
        let demand = demand.ok_or(Error::NoSuchReceiver(receiver, problem.receiver_count()))?;
        match (self.want, demand.wants()) {
            (Some(position), _) => Ok(Message::new(position)),
            (None, &[only]) => Ok(only),
            (None, all) => {
                bail!("receiver {receiver} wants {}: choose one with --want", named(all))
            }
        }
    }

    /// The file for each message that the decoder uses.
    fn used(
        &self,
        problem: &Problem,
        receiver: Receiver,
        decoder: &Decoder,
    ) -> Result<Vec<(Message, &Path)>> {
        let mut given = BTreeMap::new();
        for (message, path) in &self.have {
            let count = problem.message_count();
            ensure!(
                message.index() < count,
                "--have names message {message}, but there are {count}"
            );
            let earlier = given.insert(*message, path.as_path());
            ensure!(earlier.is_none(), "--have names message {message} twice");
        }
        let needed = decoder.side_information().iter().copied();
        let missing: Vec<_> =
            needed.clone().filter(|message| !given.contains_key(message)).collect();
        if let Some(first) = missing.first() {
            bail!(
                "side information is missing: receiver {receiver} needs {}; add --have {first}=FILE{}",
                named(&missing),
                if missing.len() > 1 { " and so on" } else { "" }
            );
        }
        Ok(needed.map(|message| (message, given[&message])).collect())
    }
}

fn named(messages: &[Message]) -> String {
    let numbers: Vec<_> = messages.iter().map(Message::to_string).collect();
    format!("message{} {}", if numbers.len() == 1 { "" } else { "s" }, numbers.join(", "))
}

impl Report<'_> {
    fn text(&self, output: &Path) -> String {
        format!(
            "Decoded message {} as {}: {}\nRead {} of the broadcast's {} bytes ({:.1}%): the header and {}\n",
            self.message,
            output.display(),
            counted(self.message_bytes, "byte"),
            self.bytes_read,
            self.broadcast_bytes,
            100.0 * self.bytes_read as f64 / self.broadcast_bytes as f64,
            counted(self.symbols.len(), "symbol"),
        )
    }
}
