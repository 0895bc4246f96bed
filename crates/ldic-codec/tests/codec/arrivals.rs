//! Decoding from whichever symbols arrived.

use ldic_code::{LinearCode, Symbol};
use ldic_codec::{Decoder, Encoder, Error, Layout};
use ldic_field::Gf;
use ldic_graph::{Message, Receiver};

const MESSAGES: [&[u8]; 3] = [b"ann", b"bob", b"cat"];

/// The first receiver knows `x2`. It needs the first symbol, or else both of the others.
fn layout() -> Layout {
    let code =
        LinearCode::from_notation("cycle:3".parse().unwrap(), Gf::BINARY, "x1+x2, x2+x3, x1+x3");
    Layout::new(code.unwrap(), vec![3; 3]).unwrap()
}

fn decoder(arrived: &[usize]) -> Result<Decoder<'static>, Error> {
    let arrived: Vec<_> = arrived.iter().copied().map(Symbol::new).collect();
    Decoder::from_symbols(&layout(), Receiver::new(0), Message::new(0), &arrived)
        .map(Decoder::into_owned)
}

#[test]
fn any_symbols_that_determine_the_message_will_do() {
    let symbols = Encoder::new(&layout()).encode(&MESSAGES).unwrap();
    for arrived in [&[0][..], &[2, 1], &[1, 0, 1], &[2, 1, 0]] {
        let decoder = decoder(arrived).unwrap();
        assert!(decoder.symbols().iter().all(|used| arrived.contains(&used.index())));
        let given: Vec<_> =
            decoder.symbols().iter().map(|used| symbols[used.index()].clone()).collect();
        let decoded = std::thread::spawn(move || decoder.decode(&given, &MESSAGES[1..2]).unwrap());
        assert_eq!(decoded.join().unwrap(), MESSAGES[0]);
    }
}

#[test]
fn too_few_or_unknown_symbols_are_refused() {
    for arrived in [&[][..], &[1], &[2, 2]] {
        assert!(matches!(decoder(arrived), Err(Error::TooFewSymbols(..))));
    }
    assert_eq!(
        decoder(&[3]).unwrap_err().to_string(),
        "there is no symbol 4: the code has 3 symbols"
    );
}
