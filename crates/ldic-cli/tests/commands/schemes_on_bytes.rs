//! Every scheme's codes carry real bytes to every receiver, over both fields of the codec.

use fastrand::Rng;
use ldic::ldic_construct::{Goal, Planner, Request};
use ldic_code::{Budget, Code, LinearCode};
use ldic_codec::{Decoder, Encoder, Layout};
use ldic_core::Search;
use ldic_field::Gf;

fn round_trip(code: &LinearCode, rng: &mut Rng) {
    let parts = code.subpackets();
    let message = |_| {
        let boundary = [0, parts, 32 * parts, 8192 * parts][rng.usize(..4)];
        let mut bytes = vec![0; (boundary + rng.usize(..3)).saturating_sub(1)];
        rng.fill(&mut bytes);
        bytes
    };
    let messages: Vec<_> = (0..code.problem().message_count()).map(message).collect();
    let layout =
        Layout::new(code.clone(), messages.iter().map(|bytes| bytes.len() as u64).collect())
            .unwrap();
    let symbols = Encoder::new(&layout).encode(&messages).unwrap();
    for (receiver, demand) in code.problem().receivers() {
        let decoder = Decoder::new(&layout, receiver, demand.wants()[0]).unwrap();
        assert!(
            decoder
                .symbols()
                .iter()
                .all(|symbol| code.queries()[receiver.index()].contains(symbol))
        );
        let read: Vec<_> =
            decoder.symbols().iter().map(|symbol| &symbols[symbol.index()]).collect();
        let known: Vec<_> =
            decoder.side_information().iter().map(|message| &messages[message.index()]).collect();
        assert!(
            decoder.decode(&read, &known).unwrap() == messages[demand.wants()[0].index()],
            "receiver {receiver}"
        );
    }
}

#[test]
fn every_scheme_round_trips() {
    let mut rng = Rng::with_seed(1);
    for field in [2, 256].map(|order| Gf::new(order).unwrap()) {
        let planner = Planner::new(field);
        for scheme in planner.schemes().map(|scheme| Some(scheme.name().to_owned())).chain([None]) {
            let mut request = Request::new(Goal::LeastRate(Budget::Unlimited));
            request.scheme = scheme;
            let design = |problem: &str| {
                planner.design(&problem.parse().unwrap(), &request, &Search::default()).ok()
            };
            let problems = [
                "cycle:5",
                "circulant:5:1,2",
                "undirected-cycle:5",
                "random:5:0.5:1",
                "(1,2|3,4),(3|1),(4,5|2),(1|3)",
            ];
            let codes: Vec<_> =
                problems.into_iter().filter_map(design).map(|design| design.code).collect();
            assert!(
                codes.iter().any(|code| code.rate() < 5.into()),
                "{:?} saves nothing",
                request.scheme
            );
            codes.iter().cycle().take(12).for_each(|code| round_trip(code, &mut rng));
        }
    }
}
