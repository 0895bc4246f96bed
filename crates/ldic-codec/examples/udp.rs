//! Sends the symbols of a code as UDP datagrams on the loopback address. Each receiver has a port
//! for each symbol that it reads, and hears no other symbol.
//!
//! Run it with `cargo run -p ldic-codec --example udp`.

use std::error::Error;
use std::net::{Ipv4Addr, UdpSocket};
use std::time::Duration;
use std::{io, thread};

use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_codec::{Decoder, Encoder, Layout};
use ldic_field::Gf;
use ldic_graph::{Digraph, Message, Receiver};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const MESSAGES: [&str; 4] = ["high water at noon", "fog", "wind north-west, force 4", "gulls"];

/// The 4-cycle, coded as `x1 + x2`, `x1 + x3` and `x1 + x4`.
fn code() -> Outcome<LinearCode> {
    let problem = Digraph::from_arcs(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?.to_problem();
    let x = |message| Term::new(Message::new(message), 0, 1);
    let c = Symbol::new;
    let symbols = (1..4).map(|other| vec![x(0), x(other)]).collect();
    let queries = vec![vec![c(0)], vec![c(0), c(1)], vec![c(1), c(2)], vec![c(2)]];
    Ok(LinearCode::new(problem, Gf::BINARY, 1, symbols, queries)?)
}

fn open_port() -> io::Result<UdpSocket> {
    let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
    socket.set_read_timeout(Some(Duration::from_secs(5)))?;
    Ok(socket)
}

fn receive(decoder: &Decoder, ports: &[UdpSocket]) -> Outcome<String> {
    let mut symbols = Vec::new();
    for port in ports {
        let mut datagram = [0; 1500];
        let length = port.recv(&mut datagram)?;
        symbols.push(datagram[..length].to_vec());
    }
    let known: Vec<_> = decoder.side_information().iter().map(|j| MESSAGES[j.index()]).collect();
    Ok(String::from_utf8(decoder.decode(&symbols, &known)?)?)
}

fn main() -> Outcome<()> {
    let layout = Layout::new(code()?, MESSAGES.map(|message| message.len() as u64).to_vec())?;
    let mut receivers = Vec::new();
    let mut listeners = vec![Vec::new(); layout.code().length()];
    for index in 0..MESSAGES.len() {
        let decoder = Decoder::new(&layout, Receiver::new(index), Message::new(index))?;
        let mut ports = Vec::new();
        for symbol in decoder.symbols() {
            let port = open_port()?;
            listeners[symbol.index()].push(port.local_addr()?);
            ports.push(port);
        }
        receivers.push((decoder, ports));
    }
    thread::scope(|scope| {
        let running: Vec<_> = receivers
            .iter()
            .map(|(decoder, ports)| scope.spawn(|| receive(decoder, ports)))
            .collect();
        // On a real network each symbol would be sent once, to a multicast group of its own.
        let sender = open_port()?;
        for (symbol, addresses) in Encoder::new(&layout).encode(&MESSAGES)?.iter().zip(&listeners) {
            addresses.iter().try_for_each(|address| sender.send_to(symbol, address).map(drop))?;
        }
        for (index, thread) in running.into_iter().enumerate() {
            let message = thread.join().map_err(|_| "a receiver panicked")??;
            assert_eq!(message, MESSAGES[index]);
            let (heard, sent) = (receivers[index].1.len(), listeners.len());
            println!("receiver {} heard {heard} of {sent} symbols: {message}", index + 1);
        }
        Ok(())
    })
}

#[test]
fn every_receiver_decodes() -> Outcome<()> {
    main()
}
