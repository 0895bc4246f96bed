//! Codes with sizes and uneven parts, and receivers that decode all that they want at once.

use fastrand::Rng;
use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_codec::{Broadcast, Encoder, Error, JointDecoder, Layout};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::{Demand, Message, Problem, Receiver};

use crate::cases::{decode_jointly, encode, layout, noise, random_code, sized_cycle};

#[test]
fn sizes_are_scaled_to_fit_every_message() {
    for (lengths, symbols) in [
        ([3, 2, 1], [1, 1, 2, 1]),
        ([3000, 2000, 1000], [1000, 1000, 2000, 1000]),
        ([3000, 1200, 5], [1000, 1000, 2000, 200]),
        ([3, 2, 10], [3, 10, 0, 0]),
        ([100, 0, 0], [34, 0, 66, 0]),
        ([0, 0, 0], [0, 0, 0, 0]),
    ] {
        assert_eq!(Layout::new(sized_cycle(), lengths.to_vec()).unwrap().symbol_lengths(), symbols);
    }
}

#[test]
fn a_message_of_size_0_must_be_empty() {
    let problem = "(1|2)".parse::<Problem>().unwrap().with_sizes([2u64, 0]).unwrap();
    let symbols = vec![vec![Term::new(Message::new(0), 0, 1)]];
    let code = LinearCode::new(problem, Gf::BINARY, 1, symbols, vec![vec![Symbol::new(0)]]);
    let refusal = Layout::new(code.unwrap(), vec![2, 1]);
    assert!(matches!(refusal, Err(Error::NotEmpty(message)) if message.index() == 1));
}

/// The code with parts of random sizes, a last receiver twice, and a message that nobody wants.
fn resized(random: &mut Rng, code: &LinearCode) -> LinearCode {
    let sizes = ["0", "1", "2", "1/7", "5/11", "1/1000003", "1e30"];
    let mut size = || sizes[random.usize(..sizes.len())].parse::<Rational>().unwrap();
    let messages = code.problem().message_count() + 1;
    let mut parts: Vec<Vec<_>> =
        (0..messages).map(|_| (0..code.subpackets()).map(|_| size()).collect()).collect();
    parts[messages - 1].truncate(random.usize(..2));
    if random.u8(..4) == 0 {
        parts.iter_mut().for_each(|parts| *parts = vec![parts.iter().sum(); code.subpackets()]);
    }
    let (mut demands, mut queries) = (code.problem().demands().to_vec(), code.queries().to_vec());
    demands.extend_from_within(2..);
    queries.extend_from_within(2..);
    let sizes = parts.iter().map(|parts| parts.iter().sum::<Rational>());
    let problem = Problem::new(messages, demands).unwrap().with_sizes(sizes).unwrap();
    LinearCode::with_parts(problem, code.field().clone(), parts, code.symbols().to_vec(), queries)
        .unwrap()
}

#[test]
fn random_codes_give_every_receiver_all_that_it_wants() {
    let mut random = Rng::with_seed(12);
    for field in [Gf::BINARY, Gf::new(256).unwrap()].iter().cycle().take(200) {
        let (messages, parts) = (random.usize(1..=5), random.usize(1..=3));
        let even = random_code(&mut random, field, messages, parts);
        let code = resized(&mut random, &even);
        let length = |message| {
            let is_empty = code.problem().size(Message::new(message)).is_zero();
            if is_empty { 0 } else { [0, 1, 77, 8193, 30_000][random.usize(..5)] }
        };
        let messages = noise(&(0..=messages).map(length).collect::<Vec<_>>());
        let (layout, file) = (layout(&code, &messages), encode(&code, &messages));
        let symbols = Encoder::new(&layout).encode(&messages).unwrap();
        let broadcast = Broadcast::open(&file).unwrap();
        assert!(broadcast.layout() == &layout && file.ends_with(&symbols.concat()));
        for (receiver, demand) in code.problem().receivers() {
            let of =
                |list: &[Message]| Vec::from_iter(list.iter().map(|j| messages[j.index()].clone()));
            let decoder = JointDecoder::new(&layout, receiver, demand.wants()).unwrap();
            let read: Vec<_> = decoder.symbols().iter().map(|c| &symbols[c.index()]).collect();
            let wanted = of(demand.wants());
            assert!(decoder.decode(&read, &of(decoder.side_information())).unwrap() == wanted);
            assert!(decode_jointly(&broadcast, receiver, &messages) == wanted);
        }
    }
}

/// Known message 0 links all 3,000 outputs, far more than are held at once, and symbols link each
/// three of them.
#[test]
fn no_symbol_is_read_twice_for_the_sake_of_side_information() {
    let x = |message| Term::new(Message::new(message), 0, 1);
    let symbols = (1..=1000)
        .flat_map(|j| [vec![x(0), x(j)], vec![x(j), x(j + 1000)], vec![x(j + 1000), x(j + 2000)]]);
    let demand = Demand::new((1..=3000).map(Message::new), [Message::new(0)]);
    let problem = Problem::new(3001, vec![demand]).unwrap();
    let queries = vec![(0..3000).map(Symbol::new).collect()];
    let code = LinearCode::new(problem, Gf::BINARY, 1, symbols.collect(), queries).unwrap();
    let messages = noise(&[10; 3001]);
    let broadcast = Broadcast::open(encode(&code, &messages)).unwrap();
    assert!(decode_jointly(&broadcast, Receiver::new(0), &messages) == messages[1..]);
    assert_eq!(broadcast.bytes_read(), broadcast.size());
}
